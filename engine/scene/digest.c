#include "scene/digest.h"

#include "base/hash.h"

#include <stddef.h>

uint64_t mesh_digest(Mesh *mesh) {
    if (mesh->shared.digest) return mesh->shared.digest;
    uint64_t hash = hash_bytes(0, mesh->vertices.items, mesh->vertices.count * sizeof(Vertex));
    hash = hash_bytes(hash, mesh->indices.items, mesh->indices.count * sizeof(uint32_t));
    if (mesh->tangents.count) hash = hash_bytes(hash, mesh->tangents.items, mesh->tangents.count * sizeof(vec4s));
    return mesh->shared.digest = hash;
}

uint64_t image_digest(Image *image) {
    if (image && !image->shared.digest)
        image->shared.digest = hash_bytes(hash_word((uint64_t)image->width << 32U, image->kind),
                                          image->floats ? (const void *)image->floats : image->bytes,
                                          image_area(image) * (image->floats ? sizeof(vec4s) : 4));
    return image ? image->shared.digest : 0;
}

uint64_t surface_digest(const Surface *surface) {
    uint64_t hash = hash_bytes(0, surface, offsetof(Surface, occlusion_strength) + sizeof(float));
    for (int i = 0; i < MAP_COUNT; i++) hash = hash_word(hash, image_digest(surface->maps[i]));
    const bool switches[] = {surface->blocky, surface->one_sided, surface->microfacet, surface->unlit};
    return HASH(HASH(hash, surface->wrap), switches);
}
