/* The table of filters. */
#include "techniques/filter/user_filter.h"
#include "techniques/shadow/shadow.h"

#include <stdio.h>

/* The row X(name) offers `name_filter` to scripts as "name". */
/* clang-format off */
#define EACH_FILTER(X) \
    X(hard) \
    X(pcf) \
    X(pcss) \
    X(geometric) \
    X(vsm) \
    X(evsm) \
    X(moments) \
    X(traced) \
    /* end of the table */
/* clang-format on */

#define DECLARE(name) extern const Filter name##_filter;
#define ADDRESS(name) &name##_filter,
#define NAME(name) #name,
EACH_FILTER(DECLARE)
static const Filter *const filters[] = {EACH_FILTER(ADDRESS)};
const char *const filter_names[] = {EACH_FILTER(NAME) NULL};

const Filter *filter_row(const Shadow *shadow) {
    return shadow->filter.thing ? &user_filter : filters[shadow->filter.index];
}

Filter filter_of(const Shadow *shadow) {
    Filter filter = *filter_row(shadow);
    if (filter.adapt) filter.adapt(&filter, shadow);
    return filter;
}

void filter_add_texture(const ShadowMap *map, Inputs *inputs, const char *stem, GLuint texture, Sampling sampling) {
    char name[48];
    snprintf(name, sizeof name, "%s%d", stem, map->light);
    input_texture(inputs, name, texture, sampling);
}
