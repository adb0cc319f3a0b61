/* Preloaded by test_disks.lua. It locks by the rule of NFS, and tells standard error what is done to files. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static const char *last_name(const char *path) { return strrchr(path, '/') ? strrchr(path, '/') + 1 : path; }

int flock(int descriptor, int operation) {
    errno = getenv("NO_LOCKS") ? ENOLCK : EBADF;
    if (errno == ENOLCK || (fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY) return -1;
    return (int)syscall(SYS_flock, descriptor, operation);
}

int fsync(int descriptor) {
    struct stat status;
    fprintf(stderr, "[sync %s]", fstat(descriptor, &status) == 0 && S_ISDIR(status.st_mode) ? "folder" : "file");
    return 0;
}

int rename(const char *from, const char *to) {
    fprintf(stderr, "[rename %s]", last_name(to));
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int remove(const char *path) {
    fprintf(stderr, "[remove %s]", last_name(path));
    return unlink(path);
}
