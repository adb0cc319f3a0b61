/* Embree 3 or 4, whichever premake5.lua has found. */
#pragma once

#if EMBREE_MAJOR == 4
#include <embree4/rtcore.h>

typedef struct RTCRayQueryContext QueryContext;
#define query_context_start rtcInitRayQueryContext
#define embree_intersect(scene, query, ray)                                                                            \
    rtcIntersect1(scene, ray, &(struct RTCIntersectArguments){.feature_mask = RTC_FEATURE_FLAG_ALL, .context = (query)})
#define embree_occluded(scene, query, ray)                                                                             \
    rtcOccluded1(scene, ray, &(struct RTCOccludedArguments){.feature_mask = RTC_FEATURE_FLAG_ALL, .context = (query)})
#define embree_occluded_packet(valid, scene, query, rays)                                                              \
    rtcOccluded16(valid, scene, rays,                                                                                  \
                  &(struct RTCOccludedArguments){.feature_mask = RTC_FEATURE_FLAG_ALL, .context = (query)})
#define embree_intersect_packet(valid, scene, query, rays)                                                             \
    rtcIntersect16(valid, scene, rays,                                                                                 \
                   &(struct RTCIntersectArguments){.flags = RTC_RAY_QUERY_FLAG_COHERENT,                               \
                                                   .feature_mask = RTC_FEATURE_FLAG_ALL,                               \
                                                   .context = (query)})
#else
#include <embree3/rtcore.h>

typedef struct RTCIntersectContext QueryContext;
#define query_context_start rtcInitIntersectContext
#define embree_intersect rtcIntersect1
#define embree_occluded rtcOccluded1
#define embree_occluded_packet rtcOccluded16
#define embree_intersect_packet(valid, scene, query, rays)                                                             \
    ((query)->flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT, rtcIntersect16(valid, scene, query, rays))
#endif
