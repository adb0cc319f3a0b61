#include "techniques/post/user_pass.h"

#include "render/targets.h"
#include "techniques/post/user_pass_draw.h"
#include "techniques/shading/shading_pass.h"

#include <ctype.h>

enum { MOST_READS = 64, MOST_WRITES = 8, MOST_USER_PASSES = 64, LONGEST_NAME = 31 };

static Names names_of(const List *list) {
    Names names = {0};
    for (size_t i = 0; list && i < list->count; i++) names_add(&names, list->items[i]);
    return names;
}

Names user_pass_writes(const UserPass *pass) { return pass->writes ? names_of(pass->writes) : NAMES("color"); }

static const char *file_name(const UserPass *pass) {
    const char *slash = strrchr(pass->fragment, '/');
    return slash ? slash + 1 : pass->fragment;
}

static Pass pass_of(Frame *frame, const UserPass *user) {
    Pass pass = {file_name(user),
                 names_of(user->reads),
                 user_pass_writes(user),
                 &user->thing,
                 .samplers = user_uniforms_samplers(&user->uniforms),
                 .samplers_a_read = 1,
                 .always = frame->output == OUTPUT_COLOR,
                 .prepare = user_pass_prepare,
                 .draw = user_pass_draw};
    frame->requests.all_shadows |= user->draws != NULL;
    if (frame->output == OUTPUT_COLOR)
        frame->requests.reads_color |= names_have(&pass.reads, "color") || names_have(&pass.reads, "previous_color");
    return pass;
}

static bool check_stage(const Pass *pass, const char *first_reader, Error *error) {
    for (int i = 0; first_reader && i < pass->writes.count; i++)
        if (shading_reads_target(pass->writes.items[i]))
            return FAIL(error,
                        "%s writes '%s', which the shading reads, but it runs after the shading, since %s reads "
                        "'color': that makes a cycle. Move it earlier, or read 'previous_color'",
                        pass->name, pass->writes.items[i], first_reader);
    return true;
}

bool user_passes_declare(Frame *frame, PassList *list, Stage stage, Error *error) {
    const List *passes = frame->scene->scene->passes;
    const char *first_reader = NULL; /* of "color" */
    if (passes && passes->count > MOST_USER_PASSES)
        return FAIL(error, "scene.passes is limited to %d passes", MOST_USER_PASSES);
    for (size_t i = 0; passes && i < passes->count; i++) {
        const UserPass *user = passes->items[i];
        if (!thing_check(&user->thing, error)) return false;
        if (!user->fragment) {
            frame_warn(frame, "an ms.pass has no 'fragment', so it does nothing");
            continue;
        }
        Pass pass = pass_of(frame, user);
        if (!first_reader && names_have(&pass.reads, "color")) first_reader = pass.name;
        if (!check_stage(&pass, first_reader, error)) return false;
        /* Only the picture is replaced: in any other output, "color" is a term of the light and must stay as it is. */
        bool after = first_reader || names_have(&pass.writes, "color");
        if (after ? stage == AFTER_SHADING && frame->output == OUTPUT_COLOR : stage == BEFORE_SHADING)
            pass_list_add(list, pass);
    }
    return true;
}

static bool check_names(const List *names, const char *field, size_t most, Error *error) {
    if (names && names->count > most)
        return FAIL(error, "'%s' is limited to %zu names, since there are only so many %s", field, most,
                    most == MOST_READS ? "samplers" : "outputs");
    for (size_t i = 0; names && i < names->count; i++) {
        const char *name = names->items[i], *own = target_of_last_frame(name) ? target_of_last_frame(name) : name;
        bool fits =
            own[0] && !isdigit((unsigned char)own[0]) && strlen(own) <= LONGEST_NAME && strncmp(own, "gl_", 3) != 0;
        for (const char *c = own; *c; c++) fits &= (unsigned char)*c < 128 && (isalnum((unsigned char)*c) || *c == '_');
        if (!fits)
            return FAIL(error,
                        "'%s' has \"%.60s\", but a target is named as a GLSL variable is, in at most %d letters, "
                        "digits and '_'",
                        field, name, LONGEST_NAME);
        for (size_t earlier = 0; earlier < i; earlier++)
            if (strcmp(names->items[earlier], name) == 0) return FAIL(error, "'%s' has '%s' twice", field, name);
    }
    return true;
}

static bool check(const Thing *thing, Error *error) {
    static const char *const taken[] = {"depth",       "normal", "albedo",  "direct", "indirect",
                                        "environment", "texels", "ambient", "time",   "resolution"};
    const UserPass *pass = (const UserPass *)thing;
    if (!check_names(pass->reads, "reads", MOST_READS, error) ||
        !check_names(pass->writes, "writes", MOST_WRITES, error))
        return false;
    Names writes = user_pass_writes(pass);
    if (writes.count == 0) return FAIL(error, "'writes' needs at least one name");
    for (int i = 0; i < writes.count; i++) {
        bool is_taken = target_of_last_frame(writes.items[i]) != NULL;
        for (size_t k = 0; k < COUNT_OF(taken); k++) is_taken |= strcmp(writes.items[i], taken[k]) == 0;
        if (is_taken)
            return FAIL(error, "'writes' cannot have '%s', since that name is the engine's own", writes.items[i]);
    }
    if (!isnan(pass->size) && thing_given(thing, &pass->scale)) return FAIL(error, "give 'size' or 'scale', not both");
    if (pass->size != floor(pass->size) && !isnan(pass->size)) return FAIL(error, "'size' must be a whole number");
    return !pass->draws || pass->draws->type != &point_type ||
           FAIL(error,
                "'draws' cannot be a point light, which shines all around and so has no one view; use spot lights");
}

#define NAMES_FIELD(member, ...)                                                                                       \
    FIELD(LIST, UserPass, member, .family = "name", .none = "nil", .signature = "string|string[]", __VA_ARGS__)

const Type user_pass_type = {
    .name = "pass",
    .family = "pass",
    .size = sizeof(UserPass),
    .check = check,
    .help = "Your own fragment shader over the picture, for `scene.passes`.",
    .fields = FIELDS(
        FIELD(PATH, UserPass, fragment, .none = "nil", .help = "a GLSL file"),
        NAMES_FIELD(reads, .help = "the targets that it reads, each as a `sampler2D` of that name"),
        NAMES_FIELD(writes, .help = "the targets that it writes, an `out vec4` for each; \"color\" when absent"),
        FIELD(NUMBER, UserPass, scale, .initial = 1, .min = 0, .above_min = true, .max = 4,
              .help = "the size of its targets as a fraction of the picture's; 0.5 is half as wide and half as high"),
        UNIFORMS_FIELD,
        FIELD(THING, UserPass, draws, .family = "light", .other_family = "camera", .none = "nil",
              .signature = "ms.Light|ms.Camera",
              .help = "draws the scene as this sun, spot light or camera sees it, in place of covering the picture"),
        FIELD(NUMBER, UserPass, size, OPTIONAL, .min = 1, .max = LIMIT_MAP_SIDE,
              .help = "the side of square targets, in place of `scale`; 512 by default if it draws from a light"), ),
};
