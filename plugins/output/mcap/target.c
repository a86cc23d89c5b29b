#include "target.h"

#include <camber/memory.h>
#include <camber/text.h>
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

static void make_folders_above(const char *path)
{
    char *folder = cmb_copy_text(path);
    for (char *slash = strchr(folder + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(folder, 0777);
        *slash = '/';
    }
    free(folder);
}

/* NAME.earlier-1.mcap, or the next number that is free. */
static char *free_name_beside(const char *path)
{
    int stem = (int)(strlen(path) - (cmb_has_suffix(path, ".mcap") ? strlen(".mcap") : 0));
    for (unsigned number = 1;; number++) {
        char *name = cmb_format("%.*s.earlier-%u.mcap", stem, path, number);
        if (lstat(name, &(struct stat){0}) != 0)
            return name;
        free(name);
    }
}

static void forget_earlier(recording_target *self)
{
    free(self->earlier);
    self->earlier = NULL;
}

FILE *target_open(recording_target *self, const char *path)
{
    struct stat status;
    self->path = realpath(path, NULL);
    if (self->path && stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, W_OK) == 0) {
        self->earlier = free_name_beside(self->path);
        if (rename(self->path, self->earlier) != 0) {
            forget_earlier(self);
            return NULL;
        }
    }
    make_folders_above(path);
    FILE *file = fopen(path, "wbe");
    int cause = errno;
    if (!file)
        target_restore(self);
    errno = cause;
    return file;
}

void target_commit(recording_target *self)
{
    if (self->earlier)
        unlink(self->earlier);
    forget_earlier(self);
}

void target_restore(recording_target *self)
{
    if (self->earlier && rename(self->earlier, self->path) == 0)
        forget_earlier(self);
}

void target_free(recording_target *self)
{
    free(self->path);
    free(self->earlier);
}
