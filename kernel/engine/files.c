#include "files.h"
#include <camber/memory.h>

#include <camber/text.h>
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct staged {
    struct staged *next;
    const void *owner;
    char *path, *hidden;
    FILE *file;
    bool spoiled;
} staged;

static staged *all_staged;

bool make_folders(const char *path, cmb_error *error)
{
    char *part = cmb_copy_text(path);
    for (size_t end = 1; end <= strlen(path) && !cmb_failed(error); end++) {
        if (path[end] && path[end] != '/')
            continue;
        part[end] = '\0';
        int cause = mkdir(part, 0777) == 0 ? 0 : errno;
        if (cause && !cmb_is_folder(part))
            cmb_error_record(error, part, 0, "cannot be made a folder: %s", strerror(cause));
        part[end] = path[end];
    }
    free(part);
    return !cmb_failed(error);
}

FILE *file_stage(const void *owner, const char *path, cmb_error *error)
{
    static unsigned serial;
    const char *slash = strrchr(path, '/');
    char *folder = cmb_format("%.*s", slash ? (int)(slash - path + 1) : 0, path);
    char host[64] = "";
    gethostname(host, sizeof host - 1); /* several machines may share the folder */
    char *hidden = cmb_format("%s.camber-%s-%d-%u.part", folder, host, (int)getpid(), serial++);
    FILE *file = NULL;
    if (cmb_is_folder(path))
        errno = EISDIR;
    else if (make_folders(folder, error))
        file = fopen(hidden, "w+be");
    if (file) {
        staged *entry = CMB_NEW(staged, 1);
        *entry = (staged){all_staged, owner, cmb_copy_text(path), hidden, file, false};
        all_staged = entry;
    } else {
        cmb_error_record(error, path, 0, "cannot be written: %s", strerror(errno));
        free(hidden);
    }
    free(folder);
    return file;
}

static bool finish_file(staged *entry, cmb_error *error)
{
    int cause = EIO;
    if (entry->file) {
        entry->spoiled = fflush(entry->file) != 0 || ferror(entry->file);
        entry->spoiled |= fclose(entry->file) != 0;
        entry->file = NULL;
        cause = errno ? errno : EIO;
    }
    return !entry->spoiled || cmb_error_at(error, entry->path, 0, "cannot be written: %s", strerror(cause));
}

bool file_close(FILE *file, cmb_error *error)
{
    for (staged *entry = all_staged; entry && file; entry = entry->next)
        if (entry->file == file)
            return finish_file(entry, error);
    return cmb_error_at(error, NULL, 0, "it closed a file that the host did not open");
}

/* From the oldest, so that of two files of one name the later stands. */
static void rename_all(const void *owner, cmb_error *error)
{
    const staged **entries = NULL;
    size_t count = 0;
    for (const staged *entry = all_staged; entry; entry = entry->next) {
        entries = cmb_reserve(entries, count + 1, sizeof(staged *));
        entries[count] = entry;
        count += entry->owner == owner;
    }
    while (count-- > 0)
        if (rename(entries[count]->hidden, entries[count]->path) != 0)
            cmb_error_record(error, entries[count]->path, 0, "cannot be written: %s", strerror(errno));
    free(entries);
}

bool files_commit(const void *owner, cmb_error *error)
{
    for (staged *entry = all_staged; entry; entry = entry->next)
        if (entry->owner == owner)
            finish_file(entry, error);
    if (!cmb_failed(error))
        rename_all(owner, error);
    files_discard(owner);
    return !cmb_failed(error);
}

void files_discard(const void *owner)
{
    for (staged **link = &all_staged; *link;) {
        staged *entry = *link;
        if (entry->owner != owner) {
            link = &entry->next;
            continue;
        }
        *link = entry->next;
        if (entry->file)
            fclose(entry->file);
        unlink(entry->hidden);
        free(entry->path);
        free(entry->hidden);
        free(entry);
    }
}

void files_forget(void)
{
    all_staged = NULL;
}

void files_unlink_all(void)
{
    for (const staged *entry = all_staged; entry; entry = entry->next)
        unlink(entry->hidden);
}
