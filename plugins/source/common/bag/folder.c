/* metadata.yaml lists the parts. A recorder that was killed writes none; then the files' numbers tell. */
#include "folder.h"

#include <camber/memory.h>
#include <camber/text.h>
#include <ctype.h>
#include <dirent.h>
#include <yaml.h>

#define METADATA "metadata.yaml"
enum { DEEPEST_YAML = 100 };

static void note_missing(bag_parts *parts, const char *folder, const char *name)
{
    size_t used = strlen(parts->warning.text);
    if (used)
        snprintf(parts->warning.text + used, sizeof parts->warning.text - used, ", %s", name);
    else
        cmb_error_record(&parts->warning, folder, 0, "the bag plays without its missing part %s", name);
}

/* Old versions put the folder's own name before each part, and some leave .zstd out. */
static void add_listed(bag_parts *parts, const char *folder, const char *listed)
{
    const char *name = strrchr(listed, '/') ? strrchr(listed, '/') + 1 : listed;
    char *path = cmb_format("%s/%s", folder, name), *packed = cmb_format("%s.zstd", path);
    if (cmb_file_exists(path) || cmb_file_exists(packed))
        CMB_PUSH(parts->paths, parts->count, cmb_copy_text(cmb_file_exists(path) ? path : packed));
    else
        note_missing(parts, folder, name);
    free(path);
    free(packed);
}

static void read_metadata(bag_parts *parts, const char *folder, FILE *file)
{
    yaml_parser_t parser;
    yaml_event_t event;
    yaml_parser_initialize(&parser);
    yaml_parser_set_input_file(&parser, file);
    bool is_listing = false, goes_on = true;
    for (int depth = 0; goes_on && yaml_parser_parse(&parser, &event); yaml_event_delete(&event)) {
        yaml_event_type_t kind = event.type;
        const char *text = kind == YAML_SCALAR_EVENT ? (const char *)event.data.scalar.value : NULL;
        depth += (kind == YAML_MAPPING_START_EVENT || kind == YAML_SEQUENCE_START_EVENT) -
                 (kind == YAML_MAPPING_END_EVENT || kind == YAML_SEQUENCE_END_EVENT);
        goes_on = kind != YAML_STREAM_END_EVENT && depth <= DEEPEST_YAML && !(is_listing && depth != 3);
        if (goes_on && is_listing && text)
            add_listed(parts, folder, text);
        is_listing |= depth == 2 && text && strcmp(text, "relative_file_paths") == 0;
    }
    yaml_parser_delete(&parser);
}

static int is_bag_file(const struct dirent *entry)
{
    static const char *const ENDINGS[] = {".mcap", ".db3", ".bag", ".bag.active", ".mcap.zstd", ".db3.zstd"};
    for (size_t i = 0; i < CMB_COUNT(ENDINGS); i++)
        if (entry->d_name[0] != '.' && cmb_has_suffix(entry->d_name, ENDINGS[i]))
            return true;
    return false;
}

/* The number in NAME_NUMBER.ENDING; else -1. */
static long number_of(const char *name)
{
    const char *mark = strrchr(name, '_');
    char *end = NULL;
    long number = mark && isdigit((unsigned char)mark[1]) ? strtol(mark + 1, &end, 10) : -1;
    return end && *end == '.' && number < INT32_MAX ? number : -1;
}

static void list_files(bag_parts *parts, const char *folder, cmb_error *error)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_bag_file, versionsort);
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name, *before = i ? entries[i - 1]->d_name : "";
        long number = number_of(name), expected = i ? number_of(before) + 1 : number;
        if (i && strncmp(name, before, strlen(before)) == 0)
            continue; /* the same part, compressed */
        if (i && (!expected || number < expected))
            cmb_error_record(error, folder, 0, "holds several bags, such as %s and %s; name one", before,
                             name);
        if (number > expected) {
            char *missing = cmb_format("%.*s_%ld%s", (int)(strrchr(name, '_') - name), name, expected,
                                       strchr(strrchr(name, '_'), '.'));
            note_missing(parts, folder, missing);
            free(missing);
        }
        CMB_PUSH(parts->paths, parts->count, cmb_format("%s/%s", folder, name));
    }
    for (int i = 0; i < count; i++)
        free(entries[i]);
    free(entries);
}

bool find_parts(bag_parts *parts, const char *path, cmb_error *error)
{
    bool is_metadata = cmb_has_suffix(path, METADATA) && cmb_file_exists(path);
    if (!is_metadata && !cmb_is_folder(path)) {
        CMB_PUSH(parts->paths, parts->count, cmb_copy_text(path));
        return true;
    }
    const char *slash = strrchr(path, '/');
    char *folder = !is_metadata ? cmb_copy_text(path)
                   : slash      ? cmb_format("%.*s", (int)(slash - path), path)
                                : cmb_copy_text(".");
    char *metadata = cmb_format("%s/" METADATA, folder);
    FILE *file = fopen(metadata, "rbe");
    if (file) {
        read_metadata(parts, folder, file);
        fclose(file);
    }
    if (!parts->count)
        list_files(parts, folder, error);
    if (!parts->count)
        cmb_error_record(error, folder, 0, "is no bag: it holds no .mcap, .db3 or .bag file%s%s",
                         cmb_failed(&parts->warning) ? "; " METADATA " lists " : "",
                         cmb_failed(&parts->warning) ? strstr(parts->warning.text, "missing part") : "");
    free(metadata);
    free(folder);
    return !cmb_failed(error);
}

void free_parts(bag_parts *parts)
{
    for (size_t i = 0; i < parts->count; i++)
        free(parts->paths[i]);
    free(parts->paths);
}
