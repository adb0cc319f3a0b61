/* Drops a file on an X11 window, as a file manager does, which xdotool cannot: drop_file WINDOW URI */
#include <X11/Xlib.h>
#include <stdlib.h>
#include <string.h>

static Display *display;

static Atom atom(const char *name) { return XInternAtom(display, name, False); }

static void tell(Window target, Window source, const char *name, long flags, long item, long action) {
    XEvent event = {.xclient = {.type = ClientMessage,
                                .window = target,
                                .message_type = atom(name),
                                .format = 32,
                                .data.l = {(long)source, flags, item, 0, action}}};
    XSendEvent(display, target, False, NoEventMask, &event);
}

int main(int count, char **arguments) {
    if (count != 3 || !(display = XOpenDisplay(NULL))) return 2;
    Window target = strtoul(arguments[1], NULL, 10),
           source = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, 1, 1, 0, 0, 0);
    XSetSelectionOwner(display, atom("XdndSelection"), source, CurrentTime);
    tell(target, source, "XdndEnter", 5L << 24U, (long)atom("text/uri-list"), 0);
    tell(target, source, "XdndPosition", 0, 0, (long)atom("XdndActionCopy"));
    tell(target, source, "XdndDrop", 0, CurrentTime, 0);
    XEvent event;
    do XNextEvent(display, &event);
    while (event.type != SelectionRequest);
    XSelectionRequestEvent request = event.xselectionrequest;
    XChangeProperty(display, request.requestor, request.property, request.target, 8, PropModeReplace,
                    (const unsigned char *)arguments[2], (int)strlen(arguments[2]));
    event.xselection = (XSelectionEvent){.type = SelectionNotify,
                                         .requestor = request.requestor,
                                         .selection = request.selection,
                                         .target = request.target,
                                         .property = request.property,
                                         .time = request.time};
    XSendEvent(display, request.requestor, False, NoEventMask, &event);
    do XNextEvent(display, &event);
    while (event.type != ClientMessage || event.xclient.message_type != atom("XdndFinished"));
    XCloseDisplay(display);
    return 0;
}
