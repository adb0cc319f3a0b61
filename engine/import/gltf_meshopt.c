/* EXT_meshopt_compression, as gltfpack writes it. The library asserts on sizes that it does not expect, so those are
 * checked first. */
#include "import/gltf.h"

#include "base/isolate.h"

#include <meshoptimizer.h>

typedef int Decoder(void *, size_t, size_t, const unsigned char *, size_t);
typedef void Filter(void *, size_t, size_t);

static Decoder *decoder_of(Json compression, size_t count, size_t stride) {
    if (json_text_is(compression, "mode", "ATTRIBUTES"))
        return stride > 0 && stride <= 256 && stride % 4 == 0 ? meshopt_decodeVertexBuffer : NULL;
    if (stride != 2 && stride != 4) return NULL;
    if (json_text_is(compression, "mode", "TRIANGLES")) return count % 3 == 0 ? meshopt_decodeIndexBuffer : NULL;
    return json_text_is(compression, "mode", "INDICES") ? meshopt_decodeIndexSequence : NULL;
}

static Filter *filter_of(Json compression, size_t stride) {
    if (json_text_is(compression, "filter", "OCTAHEDRAL") && (stride == 4 || stride == 8))
        return meshopt_decodeFilterOct;
    if (json_text_is(compression, "filter", "QUATERNION") && stride == 8) return meshopt_decodeFilterQuat;
    return json_text_is(compression, "filter", "EXPONENTIAL") && stride % 4 == 0 ? meshopt_decodeFilterExp : NULL;
}

Span gltf_meshopt(Gltf *gltf, Json compression, Span packed, int view) {
    enum { GREATEST_RATIO = 64 }; /* a run of 16 equal bytes takes two bits */
    size_t count = gltf_size(gltf, compression, "count"), stride = gltf_size(gltf, compression, "byteStride");
    Decoder *decode = decoder_of(compression, count, stride);
    Filter *filter = filter_of(compression, stride);
    if (!decode || (!filter && json_member(compression, "filter") && !json_text_is(compression, "filter", "NONE")))
        gltf_fail(gltf, "buffer view %d has a meshopt mode or filter that is unknown, or does not suit its stride",
                  view);
    else if (count * stride > GREATEST_RATIO * packed.size)
        gltf_fail(gltf, "buffer view %d has too few bytes for its %zu compressed elements", view, count);
    if (!decode || gltf->failed) return (Span){0};
    isolate_allow(count * stride);
    unsigned char *data = gltf_allocate(gltf, count, stride);
    int status = data ? decode(data, count, stride, packed.data, packed.size) : 0;
    if (status == -1)
        gltf_fail(gltf, "buffer view %d is not in version 0 of meshopt's format, which alone is read", view);
    else if (status != 0) gltf_fail(gltf, "the compressed data of buffer view %d is damaged", view);
    if (gltf->failed) return (Span){0};
    if (filter) filter(data, count, stride);
    return (Span){data, count * stride};
}
