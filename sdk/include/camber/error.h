/* How the toolkit reports bad input: a function returns false and leaves the whole message here. */
#ifndef CAMBER_ERROR_H
#define CAMBER_ERROR_H

#include <camber/type.h>

CMB_BEGIN_DECLS

typedef struct {
    char text[1024]; /* "file:line: cause"; empty while all is well */
} cmb_error;

/* Records "file:line: cause", or "file: cause" for line 0, or the cause alone with no file. The first
 * error stands. */
void cmb_error_record(cmb_error *error, const char *file, size_t line, const char *format, ...) CMB_PRINTF(4);

/* The same as an expression that is false, for `return cmb_error_at(...)`. */
#define cmb_error_at(...) (cmb_error_record(__VA_ARGS__), cmb_error_false_())

static inline bool cmb_error_false_(void)
{
    return false;
}

static inline bool cmb_failed(const cmb_error *error)
{
    return error->text[0] != '\0';
}

/* Edits between two names, a swap of neighbours being one and letter case none. */
size_t cmb_name_distance(const char *a, const char *b);

/* The one of "a|b|c" that `name` is likely a slip for, and its length; NULL if none is near. */
const char *cmb_nearest_name(const char *choices, const char *name, size_t *length);

CMB_END_DECLS

#endif
