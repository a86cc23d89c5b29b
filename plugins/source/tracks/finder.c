#include "finder.h"

#include <camber/memory.h>
#include <dirent.h>

#define KNOWN "highD, inD, rounD, INTERACTION, NGSIM, SUMO's FCD, UCY, ETH, Stanford Drone or OpenACC"

/* A file's content decides, and the first that fits. */
static const track_format *const FORMATS[] = {
    &PLAIN_OBJECTS, &HIGHD,    &IND,           &INTERACTION,  &NGSIM, &NGSIM_LOCAL, &SUMO_CSV,
    &OPENACC,       &SUMO_XML, &NGSIM_FREEWAY, &NGSIM_STREET, &UCY,   &ETH,         &STANFORD_DRONE};

static const track_format *format_of(const char *path, const track_options *options)
{
    for (size_t i = 0; i < CMB_COUNT(FORMATS); i++)
        if (track_file_is(path, FORMATS[i], options))
            return FORMATS[i];
    return NULL;
}

static int may_have_tracks(const struct dirent *entry)
{
    const char *name = entry->d_name;
    return *name != '.' && (cmb_has_suffix(name, ".csv") || cmb_has_suffix(name, ".txt") ||
                            cmb_has_suffix(name, ".tsv") || cmb_has_suffix(name, ".xml"));
}

static bool is_companion(const char *path, char *const *others, size_t count, const track_options *options)
{
    bool found = false;
    for (size_t i = 0; i < count && !found; i++) {
        char *companion = INTERACTION.companion(others[i]);
        found = companion && strcmp(companion, path) == 0 && format_of(others[i], options) == &INTERACTION;
        free(companion);
    }
    return found;
}

/* Of several recordings, the parameter picks by a part of the file's name. */
static char *only_recording(const char *folder, const track_options *options, cmb_error *error)
{
    struct dirent **entries = NULL;
    char **paths = NULL, *found = NULL;
    size_t count = 0;
    for (int i = 0, listed = scandir(folder, &entries, may_have_tracks, versionsort); i < listed; i++) {
        if (strstr(entries[i]->d_name, options->recording))
            CMB_PUSH(paths, count, cmb_format("%s/%s", folder, entries[i]->d_name));
        free(entries[i]);
    }
    for (size_t i = 0; i < count && !cmb_failed(error); i++) {
        if (!format_of(paths[i], options) || is_companion(paths[i], paths, count, options))
            continue;
        if (found)
            cmb_error_record(error, folder, 0,
                             "holds several recordings, as %s and %s; give one file, or set recording",
                             strrchr(found, '/') + 1, strrchr(paths[i], '/') + 1);
        else
            found = cmb_copy_text(paths[i]);
    }
    for (size_t i = 0; i < count; i++)
        free(paths[i]);
    free(paths);
    free(entries);
    return found;
}

static char *find_in_folder(const char *folder, const track_options *options, cmb_error *error)
{
    char *found = cmb_find_in_folder(folder, "objects.csv");
    if (cmb_file_exists(found))
        return found;
    free(found);
    char *data = cmb_find_in_folder(folder, "data");
    found = only_recording(folder, options, error);
    found = found ? found : only_recording(data, options, error);
    free(data);
    if (!found)
        cmb_error_record(error, folder, 0, "has no objects.csv, and no file%s of " KNOWN,
                         *options->recording ? " of that recording and" : "");
    return found;
}

char *find_tracks(const char *path, const track_options *options, const track_format **format,
                  cmb_error *error)
{
    char *found = cmb_is_folder(path) ? find_in_folder(path, options, error) : cmb_copy_text(path);
    if (cmb_failed(error)) {
        free(found);
        return NULL;
    }
    /* objects.csv with no header is no data set that happens to have as many columns. */
    *format = format_of(found, options);
    if (!*format || ((*format)->implied_header && cmb_has_suffix(found, "objects.csv")))
        *format = &PLAIN_OBJECTS;
    return found;
}
