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
