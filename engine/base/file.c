#include "base/file.h"

#include "base/depend.h"
#include "base/limits.h"
#include "base/path.h"
#include "base/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Also names a file in the same folder that is spelt nearly alike. */
static void report_missing(const char *path, Error *error) {
    enum { NEAR_ENOUGH = 4 };
    error_set(error, "cannot read %s: %s", path, strerror(errno));
    Nearest nearest = {.wanted = strrchr(path, '/') ? strrchr(path, '/') + 1 : path};
    struct dirent **entries = NULL;
    int count = scandir(path_folder(path).text, &entries, NULL, NULL);
    for (int i = 0; i < count; i++)
        if (entries[i]->d_name[0] != '.' && strcmp(entries[i]->d_name, nearest.wanted) != 0)
            nearest_offer(&nearest, entries[i]->d_name);
    if (nearest.best && nearest.distance <= NEAR_ENOUGH &&
        path_has_extension(nearest.best, strchrnul(nearest.wanted, '.'))) {
        Error cause = *error;
        error_set(error, "%s; did you mean '%s'?", cause.message, nearest.best);
    }
    for (int i = 0; i < count; i++) free(entries[i]);
    free(entries);
}

static FILE *open_to_read(const char *path, size_t *size, Error *error) {
    depend_note(path);
    struct stat status;
    FILE *file = NULL;
    bool exists = stat(path, &status) == 0;
    if (exists && S_ISDIR(status.st_mode)) error_set(error, "%s is a folder, not a file", path);
    else if (exists && !S_ISREG(status.st_mode)) error_set(error, "%s is not an ordinary file", path);
    else if (exists && status.st_size > LIMIT_FILE_MB * 1000000LL)
        error_set(error, "%s is larger than the limit of %d MB", path, LIMIT_FILE_MB);
    else if (!exists) report_missing(path, error);
    else if (!(file = fopen(path, "rbe"))) error_set(error, "cannot read %s: %s", path, strerror(errno));
    *size = file ? (size_t)status.st_size : 0;
    return file;
}

bool file_read(const char *path, Bytes *bytes, Error *error) {
    size_t size;
    FILE *file = open_to_read(path, &size, error);
    if (!file) return false;
    bool ok = ARRAY_RESERVE(*bytes, size + 1, error);
    if (ok) {
        bytes->count = fread(bytes->items, 1, size, file);
        bytes->items[bytes->count] = 0;
        if (ferror(file)) ok = FAIL(error, "cannot read %s: %s", path, strerror(errno));
    }
    fclose(file);
    return ok;
}

bool file_read_text(const char *path, Bytes *text, Error *error) {
    return file_read(path, text, error) && (text_decode(text, error) || FAIL_WITHIN(error, "%s", path));
}

bool file_check_data(const char *path, Error *error) {
    static const char pointer[] = "version https://git-lfs";
    size_t size;
    FILE *file = open_to_read(path, &size, error);
    if (!file) return false;
    char start[sizeof pointer] = "";
    size = fread(start, 1, sizeof start - 1, file);
    fclose(file);
    if (size == 0) return FAIL(error, "%s is an empty file", path);
    if (strcmp(start, pointer) == 0)
        return FAIL(error, "%s is a Git LFS pointer, not the file itself: run 'git lfs pull'", path);
    return true;
}

bool folder_make(const char *path, Error *error) {
    Path folder = path_join(path, "./");
    for (char *slash = strchr(folder.text + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = 0;
        if (access(folder.text, F_OK) != 0 && mkdir(folder.text, 0777) != 0 && errno != EEXIST)
            return FAIL(error, "cannot make the folder %s: %s", folder.text, strerror(errno));
        *slash = '/';
    }
    return true;
}

/* Pipes, devices and some file systems cannot be synchronised, which is no failure. */
static bool reach_disk(int descriptor) { return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP; }

static bool write_and_close(int descriptor, const char *data, size_t size) {
    if (descriptor < 0) return false;
    while (size > 0) {
        ssize_t written = write(descriptor, data, size);
        if (written < 0 && errno == EINTR) continue;
        if (written < 0) break;
        data += written;
        size -= (size_t)written;
    }
    bool stored = size == 0 && reach_disk(descriptor);
    int cause = errno;
    bool closed = close(descriptor) == 0;
    if (!stored) errno = cause;
    return stored && closed;
}

/* A new file, with the permissions and group of the one that it will replace, as far as this user may give them. */
static int create_like(const char *path, const struct stat *old) {
    unlink(path);
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, old ? old->st_mode & S_IRWXU : 0666);
    if (descriptor < 0 || !old) return descriptor;
    mode_t mode = old->st_mode & ACCESSPERMS;
    /* If the group cannot be kept, the new one gets no more than everyone had. */
    if (fchown(descriptor, old->st_uid, old->st_gid) != 0 && fchown(descriptor, (uid_t)-1, old->st_gid) != 0)
        mode &= ~(mode_t)S_IRWXG | (mode & S_IRWXO) << 3;
    fchmod(descriptor, mode);
    return descriptor;
}

/* Makes a renaming last through a power cut. A folder that may be written but not read cannot be asked to. */
static bool folder_reach_disk(const char *path) {
    int descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return descriptor < 0 || write_and_close(descriptor, NULL, 0);
}

bool file_write(const char *path, const void *data, size_t size, Error *error) {
    struct stat status;
    bool exists = stat(path, &status) == 0, ok;
    if (exists && !S_ISREG(status.st_mode)) {
        /* A device or a pipe must not be replaced. */
        ok = write_and_close(open(path, O_WRONLY | O_CLOEXEC), data, size);
    } else {
        Path target;
        if (!realpath(path, target.text)) target = path_join("", path);
        Path folder = path_folder(target.text);
        if (!folder_make(folder.text, error)) return FAIL_WITHIN(error, "cannot write %s", path);
        char host[64] = "", name[128];
        gethostname(host, sizeof host - 1); /* machines may share the folder */
        snprintf(name, sizeof name, ".moonshadow-%s-%d.tmp", host, (int)getpid());
        Path temporary = path_join(folder.text, name);
        ok = write_and_close(create_like(temporary.text, exists ? &status : NULL), data, size) &&
             rename(temporary.text, target.text) == 0 && folder_reach_disk(folder.text);
        int cause = errno;
        if (ok) depend_note_written(path);
        else unlink(temporary.text);
        errno = cause;
    }
    return ok || FAIL(error, "cannot write %s: %s", path, strerror(errno));
}
