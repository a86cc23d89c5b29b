/* Text files as people save them. Every reader starts here, and sees UTF-8 with \n line ends. */
#ifndef CAMBER_TEXT_H
#define CAMBER_TEXT_H

#include <camber/error.h>
#include <stdio.h>

CMB_BEGIN_DECLS

#define CMB_MAX_FILE_SIZE ((size_t)1 << 30)
#define CMB_MAX_COORDINATE 1e10 /* m; a double still resolves two micrometres there */

/* A whole file, with a zero after it. Free the result. NULL on failure. */
char *cmb_read_file(const char *path, size_t *size, cmb_error *error);

bool cmb_file_exists(const char *path);
bool cmb_is_folder(const char *path);
bool cmb_has_suffix(const char *text, const char *suffix); /* in any letter case */

/* "folder/name", with the name in the letter case that the folder has it in. Free the result. */
char *cmb_find_in_folder(const char *folder, const char *name);

typedef struct {
    char *path;
    char *content; /* zero-terminated; the reader may write into it */
    size_t size;
    char *rest;   /* what cmb_text_line has not yet given */
    size_t line;  /* of the line given last, from 1 */
    FILE *stream; /* what is not yet in `content`, of a text that is read in parts */
} cmb_text;

/* Takes UTF-8, UTF-16 and Windows-1252, with a byte-order mark or none, and LF, CRLF or CR. Close the
 * text after a failure too. */
bool cmb_text_open(cmb_text *text, const char *path, cmb_error *error);
void cmb_text_close(cmb_text *text);

/* The same in bounded memory: `content` holds whole lines, and cmb_text_next_part replaces them with
 * the next ones. That is false at the end and on failure. No part ends between quotation marks. */
bool cmb_text_open_in_parts(cmb_text *text, const char *path, cmb_error *error);
bool cmb_text_next_part(cmb_text *text, cmb_error *error);

/* The next line, trimmed, or NULL. */
char *cmb_text_line(cmb_text *text);

/* Cuts white space, no-break spaces included, from both ends, in place. */
char *cmb_trim(char *text);

/* Cuts the next word off `*rest`, in place; NULL when there is none. */
char *cmb_next_word(char **rest, const char *separators);

/* Whether all of the text is one finite decimal number, in any locale. */
bool cmb_parse_number(const char *text, double *value);
bool cmb_parse_integer(const char *text, int64_t *value);

CMB_END_DECLS

#endif
