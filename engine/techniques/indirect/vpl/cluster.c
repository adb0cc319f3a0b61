#include "techniques/indirect/vpl/cluster.h"

/* Fills at most `most` patches, and returns their number. */
static size_t subdivide(const Clustering *clustering, Patch *patches, size_t most) {
    size_t count = 1;
    patches[0] = (Patch){.count = (uint32_t)clustering->set->texels.count};
    clustering->measure(clustering, patches);
    while (count < most) {
        Patch *parent = patches, children[MOST_CHILDREN] = {0};
        for (size_t i = 1; i < count; i++)
            if (patches[i].priority > parent->priority) parent = &patches[i];
        if (!(parent->priority >= 0)) break;
        clustering->split(clustering, *parent, children);
        size_t filled = 0;
        for (int i = 0; i < MOST_CHILDREN; i++)
            if (children[i].count) children[filled++] = children[i];
        parent->priority = NEVER_SPLIT;
        if (filled == 0 || count + filled - 1 > most) continue;
        for (size_t i = 0; i < filled; i++) {
            clustering->measure(clustering, &children[i]);
            *(i == 0 ? parent : &patches[count++]) = children[i];
        }
    }
    return count;
}

void vpl_place_eye(const VplSet *set, Vpl *vpl) {
    const Texel *centre = &set->texels.items[vpl->centre];
    float lift = VPL_LIFT * vpl->radius;
    /* The eye of a wide patch must not rise through a ceiling. */
    Hit above;
    if (set->seen &&
        rays_hit(set->seen->rays, RAY_LIGHT, centre->position, centre->normal, lift / 64, 2 * lift, &above))
        lift = above.distance / 2;
    vpl->eye = along(centre->position, centre->normal, lift);
}

static void add_vpl(const Clustering *clustering, const Patch *patch) {
    VplSet *set = clustering->set;
    Vpl vpl = clustering->make_vpl(clustering, patch);
    vpl_place_eye(set, &vpl);
    for (uint32_t i = 0; i < patch->count; i++) set->texels.items[patch->first + i].vpl = (uint16_t)set->vpls.count;
    set->vpls.items[set->vpls.count++] = vpl;
}

bool cluster_texels(const Clustering *clustering, Error *error) {
    VplSet *set = clustering->set;
    size_t most = (size_t)(clustering->moving ? clustering->settings->moving_count : clustering->settings->count);
    set->vpls.count = 0;
    if (most == 0 || set->texels.count == 0) return true;
    Patch *patches = allocate(most, sizeof *patches, error);
    if (!patches) return false;
    size_t count = subdivide(clustering, patches, most);
    bool ok = ARRAY_RESERVE(set->vpls, count, error);
    for (size_t i = 0; ok && i < count; i++) add_vpl(clustering, &patches[i]);
    free(patches);
    return ok;
}
