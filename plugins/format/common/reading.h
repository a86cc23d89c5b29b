/* What the readers of all formats share. */
#ifndef FORMAT_READING_H
#define FORMAT_READING_H

#include <camber/format.h>
#include <camber/map.h>
#include <camber/memory.h>
#include <camber/reflect.h>
#include <camber/text.h>

/* How sure a format is of a file. A guess reads the file only to say what is wrong with it. */
#define SURE 1.0
#define LIKELY 0.5
#define GUESS 0.1

/* Whether the file's first element has this name, whatever comments and declarations come before. */
bool starts_with_element(const char *text, const char *name);

/* Text that is no XML. */
bool is_plain_text(const cmb_file_head *head);

static inline bool is_one_of(const char *choices, const char *text)
{
    return cmb_choice_index(choices, text) >= 0;
}

/* Adds a lane with its entry in lane_sources, which takes the name over. Returns its number. */
int32_t add_named_lane(cmb_scene *scene, char *name, int32_t level);

/* Adds the other direction of the lane that was added last. */
int32_t add_way_back(cmb_scene *scene);

void add_marking(cmb_scene *scene, const cmb_point *points, size_t count, int32_t kind);

/* The plane in which two fixes lie at two given places. It has no earth if their distances disagree. */
cmb_projection projection_through(cmb_fix first, cmb_point first_place, cmb_fix second,
                                  cmb_point second_place);

static inline cmb_status status_of(const cmb_error *error, const cmb_host *host)
{
    return cmb_failed(error) ? cmb_refuse(host, "%s", error->text) : CMB_OK;
}

/* What a file has and its reader does not know, each with its first line, for one warning. */
typedef struct {
    char text[400];
} skipped;

void note_skipped(skipped *list, const char *what, size_t line);
void warn_of_skipped(const skipped *list, const char *path, const cmb_host *host);

#endif
