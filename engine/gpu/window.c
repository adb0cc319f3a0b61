#include "gpu/window.h"

#include "base/clock.h"
#include "base/maths.h"
#include "base/memory.h"
#include "gpu/context.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <dlfcn.h>
#include <stdio.h>

/* From GLFW 3.4, which the program may run with although it was built with 3.3. */
enum { HINT_WAYLAND_APP_ID = 0x00026001, PLATFORM_WAYLAND = 0x00060003 };

static GLFWwindow *window;
static ARRAY(Event) events;
static double pointer_x, pointer_y;
static int modifiers;
static int asked_pixels[2];  /* until a Wayland compositor has told its scale */
static double last_gathered; /* when events were last gathered */

WindowSize window_size(void) {
    WindowSize size;
    glfwGetFramebufferSize(window, &size.width, &size.height);
    glfwGetWindowContentScale(window, &size.scale, NULL);
    size.scale = glm_clamp(size.scale, 1, 4);
    if (size.width < 1 || size.height < 1 || glfwGetWindowAttrib(window, GLFW_ICONIFIED)) size.width = size.height = 0;
    return size;
}

static void add_event(Event event, const char *name) {
    event.x = pointer_x;
    event.y = pointer_y;
    event.shift = modifiers & GLFW_MOD_SHIFT;
    event.control = modifiers & GLFW_MOD_CONTROL;
    event.alt = modifiers & GLFW_MOD_ALT;
    /* Only the last of a run of moves matters, so that a slow scene does not fall behind the pointer. */
    if (event.kind == EVENT_MOVE && events.count && events.items[events.count - 1].kind == EVENT_MOVE)
        free(events.items[--events.count].name);
    Error ignored;
    if ((event.name = strdup(name)) && !ARRAY_PUSH(events, event, &ignored)) free(event.name);
}

static const char *key_name(int key, int scancode, char room[8]) {
    static const char *const names[GLFW_KEY_LAST + 1] = {
        [GLFW_KEY_SPACE] = "space",     [GLFW_KEY_ESCAPE] = "escape",
        [GLFW_KEY_ENTER] = "enter",     [GLFW_KEY_KP_ENTER] = "enter",
        [GLFW_KEY_TAB] = "tab",         [GLFW_KEY_BACKSPACE] = "backspace",
        [GLFW_KEY_INSERT] = "insert",   [GLFW_KEY_DELETE] = "delete",
        [GLFW_KEY_RIGHT] = "right",     [GLFW_KEY_LEFT] = "left",
        [GLFW_KEY_DOWN] = "down",       [GLFW_KEY_UP] = "up",
        [GLFW_KEY_PAGE_UP] = "page_up", [GLFW_KEY_PAGE_DOWN] = "page_down",
        [GLFW_KEY_HOME] = "home",       [GLFW_KEY_END] = "end",
    };
    if (key < 0 || key > GLFW_KEY_LAST) return NULL;
    if (names[key]) return names[key];
    if (key >= GLFW_KEY_F1 && key <= GLFW_KEY_F25) {
        snprintf(room, 8, "f%d", key - GLFW_KEY_F1 + 1);
        return room;
    }
    /* Letters follow the layout if it is a Latin one. Digits go by their place, since some layouts shift them. */
    const char *printed = glfwGetKeyName(key, scancode);
    if (printed && printed[0] && !printed[1] && !(key >= GLFW_KEY_0 && key <= GLFW_KEY_9)) return printed;
    snprintf(room, 8, "%c", key >= GLFW_KEY_A && key <= GLFW_KEY_Z ? key - GLFW_KEY_A + 'a' : key);
    return key < 128 ? room : NULL;
}

static void on_key(GLFWwindow *source, int key, int scancode, int action, int held) {
    char room[8];
    const char *name = key_name(key, scancode, room);
    /* X11 gives the modifiers as they were before the key, which matters when the key is one of them. */
    int own = key == GLFW_KEY_LEFT_SHIFT || key == GLFW_KEY_RIGHT_SHIFT       ? GLFW_MOD_SHIFT
              : key == GLFW_KEY_LEFT_CONTROL || key == GLFW_KEY_RIGHT_CONTROL ? GLFW_MOD_CONTROL
              : key == GLFW_KEY_LEFT_ALT || key == GLFW_KEY_RIGHT_ALT         ? GLFW_MOD_ALT
                                                                              : 0;
    modifiers = action == GLFW_RELEASE ? held & ~own : held | own;
    if (own) add_event((Event){.kind = EVENT_MODIFIER}, "");
    else if (name && strcmp(name, "q") == 0 && held & GLFW_MOD_CONTROL) glfwSetWindowShouldClose(source, GLFW_TRUE);
    else if (name)
        add_event((Event){.kind = EVENT_KEY, .down = action != GLFW_RELEASE, .repeated = action == GLFW_REPEAT}, name);
}

static void on_character(GLFWwindow *source, unsigned code) {
    (void)source;
    char text[5] = "";
    unsigned more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (unsigned i = more; i > 0; i--, code >>= 6U) text[i] = (char)(0x80U | (code & 0x3FU));
    text[0] = (char)(code | (const unsigned[]){0, 0xC0, 0xE0, 0xF0}[more]);
    add_event((Event){.kind = EVENT_TEXT}, text);
}

/* GLFW does not say when a press happened, only that it was after events were last gathered. Taking that earliest time
 * for the second press lets a double click count although a slow frame has come between its presses. */
static bool completes_double_click(int button) {
    const double most_seconds = 0.4, most_points = 5;
    static struct {
        int button;
        double time, x, y;
    } first = {.button = -1};
    bool completes = button == first.button && last_gathered - first.time < most_seconds &&
                     hypot(pointer_x - first.x, pointer_y - first.y) <= most_points;
    first.button = completes ? -1 : button;
    first.time = clock_seconds();
    first.x = pointer_x;
    first.y = pointer_y;
    return completes;
}

static void on_button(GLFWwindow *source, int button, int action, int held) {
    (void)source;
    modifiers = held;
    bool down = action == GLFW_PRESS;
    if (button >= 0 && button < 3)
        add_event((Event){.kind = EVENT_BUTTON, .down = down, .twice = down && completes_double_click(button)},
                  (const char *[]){"left", "right", "middle"}[button]);
}

/* GLFW's unit is a pixel on X11 and a point on Wayland. */
static void on_move(GLFWwindow *source, double x, double y) {
    int units;
    glfwGetWindowSize(source, &units, NULL);
    WindowSize size = window_size();
    double points = (double)size.width / MAX(units, 1) / size.scale;
    pointer_x = x * points;
    pointer_y = y * points;
    add_event((Event){.kind = EVENT_MOVE}, "");
}

static void on_scroll(GLFWwindow *source, double across, double amount) {
    (void)source;
    (void)across;
    add_event((Event){.kind = EVENT_SCROLL, .amount = amount}, "");
}

static void on_drop(GLFWwindow *source, int count, const char **paths) {
    (void)source;
    if (count > 0) add_event((Event){.kind = EVENT_DROP}, paths[0]);
}

static void on_refresh(GLFWwindow *source) {
    (void)source;
    add_event((Event){.kind = EVENT_EXPOSE}, "");
}

static const char *last_complaint(void) {
    const char *text;
    glfwGetError(&text);
    return text ? text : "no reason is given";
}

static bool glfw_has(const char *platform) { return strstr(glfwGetVersionString(), platform) != NULL; }

/* GLFW 3.3 is built for one platform. 3.4 may have both, and says which it has taken. */
static bool is_on_wayland(void) {
    int (*platform)(void);
    *(void **)&platform = dlsym(RTLD_DEFAULT, "glfwGetPlatform");
    return platform ? platform() == PLATFORM_WAYLAND : glfw_has("Wayland");
}

static bool is_set(const char *variable) {
    const char *value = getenv(variable);
    return value && value[0];
}

static const char *advice_on_display(void) {
    if (is_set("WAYLAND_DISPLAY") && !glfw_has("Wayland"))
        return "This GLFW cannot use Wayland: install one that can (on Debian 12: apt install libglfw3-wayland), or "
               "Xwayland (apt install xwayland)";
    if (is_set("DISPLAY") && !glfw_has("X11"))
        return "This GLFW cannot use X11: install one that can (on Debian 12: apt install libglfw3)";
    return glfw_has("X11") ? "Set DISPLAY" : "Set WAYLAND_DISPLAY";
}

bool window_open(int width, int height, bool in_points, Error *error) {
    if (!glfwInit())
        return FAIL(error,
                    "there is no display to open a window on (%s). %s; or write the picture to a file with "
                    "'moonshadow render SCENE -o FILE.png'; --watch writes it again on every save",
                    last_complaint(), advice_on_display());
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    glfwWindowHint(GLFW_ALPHA_BITS, 0);
    glfwWindowHint(GLFW_DEPTH_BITS, 0);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, in_points);
    glfwWindowHintString(GLFW_X11_CLASS_NAME, "Moonshadow");
    glfwWindowHintString(GLFW_X11_INSTANCE_NAME, "moonshadow");
    glfwWindowHintString(HINT_WAYLAND_APP_ID, "moonshadow");
    last_complaint(); /* GLFW 3.3 refuses that hint, and has no other way to set the id */
    if (!(window = glfwCreateWindow(width, height, "Moonshadow", NULL, NULL)))
        return FAIL(error,
                    "found no OpenGL 3.3 driver for a window (%s). No GPU is needed: install Mesa's software driver "
                    "(on Debian: apt install libgl1 libglx-mesa0 libgl1-mesa-dri)",
                    last_complaint());
    glfwMakeContextCurrent(window);
    /* On Wayland a swap that waits for the screen never returns while the window is hidden. The compositor does not
     * tear, and the window's loop keeps its own pace. */
    glfwSwapInterval(is_on_wayland() ? 0 : 1);
    if (is_on_wayland() && !in_points) asked_pixels[0] = width, asked_pixels[1] = height;
    glfwSetKeyCallback(window, on_key);
    glfwSetCharCallback(window, on_character);
    glfwSetMouseButtonCallback(window, on_button);
    glfwSetCursorPosCallback(window, on_move);
    glfwSetScrollCallback(window, on_scroll);
    glfwSetDropCallback(window, on_drop);
    glfwSetWindowRefreshCallback(window, on_refresh);
    return gpu_adopt(glfwGetProcAddress, error);
}

void window_set_title(const char *title) { glfwSetWindowTitle(window, title); }

/* A Wayland window's size is in points, and its scale is known only once it is on a screen. So a size that was asked
 * for in pixels is corrected then, unless the user or the compositor has chosen another. */
static void keep_asked_pixels(void) {
    if (!asked_pixels[0]) return;
    int width, height, pixels;
    glfwGetWindowSize(window, &width, &height);
    glfwGetFramebufferSize(window, &pixels, NULL);
    bool untouched = width == asked_pixels[0] && height == asked_pixels[1];
    if (untouched && pixels <= width) return;
    asked_pixels[0] = 0;
    if (!untouched) return;
    double scale = (double)pixels / width;
    glfwSetWindowSize(window, (int)ceil(width / scale), (int)ceil(height / scale));
}

void window_wait(double seconds) {
    if (seconds > 0 && events.count == 0) glfwWaitEventsTimeout(seconds);
    else glfwPollEvents();
    keep_asked_pixels();
    last_gathered = clock_seconds();
}

static Event take_out(size_t index) {
    Event event = events.items[index];
    memmove(&events.items[index], &events.items[index + 1], (--events.count - index) * sizeof event);
    return event;
}

const Event *window_next_event(void) {
    static Event current;
    if (events.count == 0) return NULL;
    free(current.name);
    current = take_out(0);
    return &current;
}

bool window_take_key(const char *name) {
    for (size_t i = 0; i < events.count; i++) {
        const Event *event = &events.items[i];
        if (event->kind != EVENT_KEY || !event->down || strcmp(event->name, name) != 0) continue;
        free(take_out(i).name);
        return true;
    }
    return false;
}

bool window_is_closing(void) { return window && glfwWindowShouldClose(window); }

void window_swap(void) { glfwSwapBuffers(window); }
