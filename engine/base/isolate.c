#include "base/isolate.h"

#include "base/depend.h"
#include "base/memory.h"
#include "base/path.h"

#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* A child gets this much processor time and memory, and more for each byte of its input. */
enum { SECONDS_ALLOWED = 5, BYTES_A_SECOND = 250000, MEMORY_ALLOWED = 1 << 30, MEMORY_A_BYTE = 400 };

typedef struct {
    bool ok;
    Error error;
} Verdict;

typedef struct {
    Path path;
    uint64_t stamp;
    bool any_case;
} FileRead;

static FILE *open_in_memory(void) {
    int descriptor = memfd_create("moonshadow", MFD_CLOEXEC);
    return descriptor < 0 ? NULL : fdopen(descriptor, "w+b");
}

/* In the child: the bytes of input so far, and the memory that it was born with. */
static size_t input_size, inherited;

static void set_soft_limit(int resource, rlim_t value) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0) return;
    limit.rlim_cur = value < limit.rlim_max ? value : limit.rlim_max;
    setrlimit(resource, &limit);
}

void isolate_allow(size_t bytes) {
    if (!inherited) return;
    input_size += bytes;
    set_soft_limit(RLIMIT_CPU, SECONDS_ALLOWED + input_size / BYTES_A_SECOND);
#ifndef __SANITIZE_ADDRESS__ /* which reserves terabytes */
    set_soft_limit(RLIMIT_DATA, inherited + MEMORY_ALLOWED + input_size * MEMORY_A_BYTE);
#endif
}

static void confine(void) {
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGXCPU, SIGINT, SIGTERM};
    for (size_t i = 0; i < COUNT_OF(fatal); i++) signal(fatal[i], SIG_DFL);
    setlocale(LC_ALL, "C"); /* a script may have chosen one with a decimal comma */
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    set_soft_limit(RLIMIT_CORE, 0);
    inherited = memory_in_use(MEMORY_DATA);
    if (!inherited) inherited = SIZE_MAX / 2;
    isolate_allow(0);
#ifndef __SANITIZE_ADDRESS__ /* whose reports must be seen */
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
#endif
}

static _Noreturn void run_child(IsolatedJob *job, const void *input, FILE *output, FILE *report) {
    confine();
    uint64_t mark = depend_mark();
    Verdict verdict = {0};
    verdict.ok = job(input, output, &verdict.error);
    if (verdict.ok && (fflush(output) != 0 || ferror(output)))
        verdict.ok = FAIL(&verdict.error, "no room for its contents: %s", strerror(errno));
    fwrite(&verdict, sizeof verdict, 1, report);
    size_t cursor = 0;
    for (const Dependency *file; (file = depend_next(mark, &cursor));)
        fwrite(&(FileRead){path_join("", file->path), file->stamp, file->any_case}, sizeof(FileRead), 1, report);
    fflush(report);
    _exit(0);
}

static bool hear_child(pid_t child, FILE *report, Error *error) {
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {}
    rewind(report);
    Verdict verdict;
    if (fread(&verdict, sizeof verdict, 1, report) != 1)
        return FAIL(error, "the file is damaged, cut off or too large for the memory: its reader stopped (%s)",
                    WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "no result");
    for (FileRead file; fread(&file, sizeof file, 1, report) == 1;) {
        depend_note_stamped(file.path.text, file.stamp);
        if (file.any_case) depend_allow_any_case(file.path.text);
    }
    if (!verdict.ok) *error = verdict.error;
    return verdict.ok;
}

FILE *isolate(IsolatedJob *job, const void *input, Error *error) {
    FILE *output = open_in_memory(), *report = open_in_memory();
    pid_t child = output && report ? fork() : -1;
    if (child == 0) run_child(job, input, output, report);
    bool ok =
        child > 0 ? hear_child(child, report, error) : FAIL(error, "cannot start its reader: %s", strerror(errno));
    if (report) fclose(report);
    if (output && !ok) fclose(output);
    if (!ok) return NULL;
    rewind(output);
    return output;
}

bool isolate_read(FILE *output, void *data, size_t size, Error *error) {
    return size == 0 || fread(data, size, 1, output) == 1 || FAIL(error, "its reader gave too little");
}
