/* renderer:flicker */
#include "render/renderer.h"
#include "script/binding.h"
#include "techniques/techniques.h"
#include "trace/flicker.h"

typedef struct {
    Thing thing;
    int output, frames;
    double time;
} FlickerOptions;

static const Output outputs[] = {OUTPUT_COLOR, OUTPUT_SHADOW, OUTPUT_DIRECT, OUTPUT_INDIRECT, OUTPUT_ENVIRONMENT};

static const Type flicker_type = {
    .name = "renderer:flicker",
    .family = "options",
    .size = sizeof(FlickerOptions),
    .fields = FIELDS(
        FIELD(CHOICE, FlickerOptions, output,
              .choices = CHOICES("color", "shadow", "direct", "indirect", "environment"),
              .help = "whose changes are measured"),
        FIELD(INTEGER, FlickerOptions, frames, .initial = 8, .min = 2, .max = 100000,
              .help = "how many to draw, 1/60 s apart"),
        FIELD(NUMBER, FlickerOptions, time, OPTIONAL, .help = "of the first; the scene's last time when absent"), ),
};

static int collect(lua_State *L) {
    flicker_free(lua_touserdata(L, 1));
    return 0;
}

/* Draws the scene at index 2 with the renderer at 1. */
static void add_frame(lua_State *L, Flicker *flicker, double time) {
    renderer_draw_at(L, time, (int)flicker->output, DRAW_TO_READ);
    Renderer *renderer = lua_touserdata(L, 1);
    Frame *frame = renderer->frame;
    Error error;
    ImageKind kind = output_image_kind(flicker->output);
    Image *image = texture_read(frame->picture, kind, &error), *from_before = NULL;
    DrawRequest again = {flicker->output, .purpose = DRAW_TO_READ, .plan = techniques_plan,
                         .through = flicker_earlier_view(flicker, frame->scene)};
    bool ok = image != NULL;
    if (ok && again.through)
        ok = renderer_draw(renderer, lua_touserdata(L, 2), again, &error) &&
             (from_before = texture_read(frame->picture, kind, &error));
    ok = ok && flicker_add(flicker, &frame->snapshot, image, from_before, &error);
    shared_release(image);
    shared_release(from_before);
    if (!ok) script_raise(L, &error);
}

static int measure(lua_State *L) {
    lua_settop(L, 3);
    const Renderer *renderer = thing_argument(L, 1, "renderer", "what a renderer's method is called on");
    const Scene *scene = thing_argument(L, 2, "scene", "the first argument of renderer:flicker");
    const FlickerOptions *options = thing_push(L, &flicker_type, 3);
    double start = isnan(options->time) ? scene->time : options->time;
    Flicker *flicker = lua_newuserdatauv(L, sizeof *flicker, 0);
    *flicker = (Flicker){.output = outputs[options->output], .antialias = renderer->antialias};
    if (luaL_newmetatable(L, "flicker")) luaL_setfuncs(L, (const luaL_Reg[]){{"__gc", collect}, {0}}, 0);
    lua_setmetatable(L, -2);
    for (int i = 0; i < options->frames;) {
        add_frame(L, flicker, start + i++ / 60.0);
        if (!flicker->must_restart) continue;
        flicker_free(flicker);
        *flicker = (Flicker){.output = flicker->output, .antialias = flicker->antialias, .expects_change = true};
        i = 0;
    }
    flicker_free(flicker);
    if (flicker->points == 0)
        warn_once("renderer:flicker: no scored point of a surface is in two frames in a row, so there is no figure");
    lua_pushnumber(L, flicker_mean(flicker));
    return 1;
}

const Binding flicker_binding = {
    .types = TYPES(&flicker_type),
    .classes = CLASSES({"renderer",
                        METHODS({"flicker", measure,
                                 "fun(self: ms.Renderer, scene: ms.Scene, fields?: ms.RendererFlickerFields): number",
                                 "the mean change from one frame to the next, at points of surfaces that both show, "
                                 "which the truth does not have"}, ),
                        NULL, NULL}, ),
};
