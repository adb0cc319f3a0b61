/* Worker processes: new runs of this program, each joined to its parent by a two-way pipe. */
#include "script/binding.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { WORKER_PIPE = 3 };

typedef struct {
    pid_t child; /* 0 in the worker itself, and once the child has ended */
    int pipe;
} Channel;

static Channel *channel_at(lua_State *L, int index) { return luaL_checkudata(L, index, "channel"); }

/* The worker leads a process group, so whatever it has started ends with it. */
static int end_worker(lua_State *L) {
    Channel *channel = channel_at(L, 1);
    if (!channel->child) return 0;
    int status = 0;
    kill(-channel->child, SIGKILL);
    while (waitpid(channel->child, &status, 0) < 0 && errno == EINTR) {}
    close(channel->pipe);
    *channel = (Channel){0, -1};
    lua_pushinteger(L, WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status));
    lua_pushstring(L, WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : NULL);
    return 2;
}

static Channel *channel_push(lua_State *L) {
    Channel *channel = lua_newuserdatauv(L, sizeof *channel, 0);
    *channel = (Channel){0, -1};
    luaL_newmetatable(L, "channel");
    lua_pushcfunction(L, end_worker);
    lua_setfield(L, -2, "__gc");
    lua_setmetatable(L, -2);
    return channel;
}

/* Gives 0 or an error number. */
static int spawn_self(pid_t *child, char **arguments, int pipe) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, pipe, WORKER_PIPE);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    /* This path gives the same program even if it has been built again meanwhile. */
    int cause = posix_spawn(child, "/proc/self/exe", &actions, &attributes, arguments, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

static int start_worker(lua_State *L) {
    int count = lua_gettop(L), ends[2];
    char **arguments = (char **)lua_newuserdatauv(L, ((size_t)count + 2) * sizeof(char *), 0);
    Path program = path_of_program();
    arguments[0] = program.text;
    for (int i = 1; i <= count; i++) arguments[i] = (char *)luaL_checkstring(L, i);
    arguments[count + 1] = NULL;
    Channel *channel = channel_push(L);
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        script_fail(L, "cannot start a worker: %s", strerror(errno));
    fflush(stdout);
    signal(SIGCHLD, SIG_DFL); /* if it came to us ignored, exit statuses would be lost */
    pid_t child;
    int cause = spawn_self(&child, arguments, ends[1]);
    close(ends[1]);
    if (cause) {
        close(ends[0]);
        script_fail(L, "cannot start a worker: %s", strerror(cause));
    }
    *channel = (Channel){child, ends[0]};
    return 1;
}

static void end_own_group(int number) {
    (void)number;
    kill(0, SIGKILL);
}

static int join_parent(lua_State *L) {
    struct ucred peer;
    socklen_t size = sizeof peer;
    if (getpgrp() != getpid() || getsockopt(WORKER_PIPE, SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0) return 0;
    signal(SIGUSR1, end_own_group);
    signal(SIGTTOU, SIG_IGN); /* it writes to the terminal from outside the foreground group */
    prctl(PR_SET_PDEATHSIG, SIGUSR1);
    prctl(PR_SET_NAME, "moonshadow");
    if (getppid() != peer.pid) return 0;
    fcntl(WORKER_PIPE, F_SETFD, FD_CLOEXEC);
    channel_push(L)->pipe = WORKER_PIPE;
    return 1;
}

/* A failure needs no report here: it shows as the end of the pipe. */
static int send_text(lua_State *L) {
    size_t size;
    const char *text = luaL_checklstring(L, 2, &size);
    for (int pipe = channel_at(L, 1)->pipe; size > 0;) {
        ssize_t sent = send(pipe, text, size, MSG_NOSIGNAL);
        if (sent < 0 && errno == EINTR) continue;
        if (sent < 0) break;
        text += sent;
        size -= (size_t)sent;
    }
    return 0;
}

static int receive_text(lua_State *L) {
    char text[1 << 16];
    ssize_t size;
    while ((size = read(channel_at(L, 1)->pipe, text, sizeof text)) < 0 && errno == EINTR) {}
    if (size <= 0) return 0;
    lua_pushlstring(L, text, (size_t)size);
    return 1;
}

static int wait_for(lua_State *L) {
    size_t count = lua_rawlen(L, 1);
    int milliseconds = (int)ceil(1000 * MAX(luaL_checknumber(L, 2), 0));
    struct pollfd *pipes = lua_newuserdatauv(L, count * sizeof *pipes, 0);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, 1, (lua_Integer)i + 1);
        pipes[i] = (struct pollfd){.fd = channel_at(L, -1)->pipe, .events = POLLIN};
        lua_pop(L, 1);
    }
    poll(pipes, count, milliseconds);
    lua_newtable(L);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, 1, (lua_Integer)i + 1);
        lua_pushboolean(L, pipes[i].revents);
        lua_rawset(L, -3);
    }
    return 1;
}

static int mute(lua_State *L) {
    static int saved[STDERR_FILENO + 1];
    fflush(stdout);
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++) {
        int other = lua_toboolean(L, 1) ? open("/dev/null", O_WRONLY | O_CLOEXEC) : saved[stream];
        if (lua_toboolean(L, 1)) saved[stream] = fcntl(stream, F_DUPFD_CLOEXEC, 0);
        if (other < 0) continue;
        dup2(other, stream);
        close(other);
    }
    return 0;
}

static int error_is_terminal(lua_State *L) {
    lua_pushboolean(L, isatty(STDERR_FILENO));
    return 1;
}

static volatile sig_atomic_t interruption;

static void note_interruption(int number) { interruption = number; }

static int hold_interrupts(lua_State *L) {
    void (*handler)(int) = lua_toboolean(L, 1) ? note_interruption : SIG_DFL;
    signal(SIGINT, handler);
    signal(SIGTERM, handler);
    fflush(NULL);
    if (interruption) raise(interruption);
    return 0;
}

static int interrupted(lua_State *L) {
    lua_pushboolean(L, interruption);
    return 1;
}

const Binding process_binding = {
    .internals = METHODS(
        {"start_worker", start_worker, "fun(...: string): userdata", "runs this program with these arguments"},
        {"end_worker", end_worker, "fun(channel): integer?, string?",
         "kills it if it lives; gives its exit status, or a signal's number and name"},
        {"join_parent", join_parent, "fun(): userdata?", "in a worker: its channel. It now dies with its parent"},
        {"channel_send", send_text, "fun(channel, text: string)", "writes all of it"},
        {"channel_receive", receive_text, "fun(channel): string?", "waits for some text; nil at the end"},
        {"channel_wait", wait_for, "fun(channels: userdata[], seconds: number): table<userdata, boolean>",
         "which of them can be read"},
        {"mute", mute, "fun(on: boolean)", "discards standard output and error, or brings them back"},
        {"error_is_terminal", error_is_terminal, "fun(): boolean", "whether standard error is a terminal"},
        {"hold_interrupts", hold_interrupts, "fun(on: boolean)", "puts off Ctrl-C and SIGTERM until it is turned off"},
        {"interrupted", interrupted, "fun(): boolean", "whether one of them is waiting"}, ),
};
