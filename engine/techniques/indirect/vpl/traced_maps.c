#include "techniques/indirect/vpl/traced_maps.h"

#include "base/parallel.h"
#include "techniques/indirect/vpl/vpl_maps.h"

enum { TILE = 4 };
_Static_assert(TILE *TILE == PACKET_RAYS, "a tile of a map is one packet");

typedef struct {
    const Rays *rays;
    const Vpl *vpls;
    int size;
    float *depths; /* of the page, from its bottom row */
} PageTracing;

static void trace_map(void *context, size_t index) {
    const PageTracing *page = context;
    const Vpl *vpl = &page->vpls[index];
    if (vpl->unseen) return;
    int size = page->size;
    size_t width = (size_t)VPLS_A_ROW * (size_t)size;
    float *map = page->depths + (index / VPLS_A_ROW * width + index % VPLS_A_ROW) * (size_t)size;
    vec3s across, up;
    basis_around(vpl->normal, &across, &up);
    for (int bottom = 0; bottom < size; bottom += TILE) {
        for (int left = 0; left < size; left += TILE) {
            Packet packet;
            size_t places[PACKET_RAYS];
            for (int i = 0; i < PACKET_RAYS; i++) {
                int column = MIN(left + i % TILE, size - 1), row = MIN(bottom + i / TILE, size - 1);
                float x = (float)(column + row + 1) / (float)size - 1, y = (float)(row - column) / (float)size;
                vec3s way = along(along(glms_vec3_scale(vpl->normal, 1 - fabsf(x) - fabsf(y)), across, x), up, y);
                packet.x[i] = way.x, packet.y[i] = way.y, packet.z[i] = way.z;
                places[i] = (size_t)row * width + (size_t)column;
            }
            float distances[PACKET_RAYS];
            rays_measure_packet(page->rays, vpl->eye, &packet, distances);
            for (int i = 0; i < PACKET_RAYS; i++) map[places[i]] = MAX(1 - VPL_NEAR * vpl->radius / distances[i], 0);
        }
    }
}

bool maps_trace(const Rays *rays, const Vpl *vpls, int count, int size, const Texture *page, Error *error) {
    PageTracing tracing = {rays, vpls, size,
                           allocate((size_t)page->width * (size_t)page->height, sizeof(float), error)};
    if (!tracing.depths) return false;
    parallel_for((size_t)count, trace_map, &tracing);
    texture_upload(page, 0, tracing.depths);
    free(tracing.depths);
    return true;
}
