/* Walking a message by its description. */
#ifndef CAMBER_REFLECT_H
#define CAMBER_REFLECT_H

#include <camber/type.h>

CMB_BEGIN_DECLS

/* The elements of one field of one message; a single value is one element. */
typedef struct {
    char *first;
    size_t count, stride;
} cmb_elements;

size_t cmb_field_stride(const cmb_field *field);
cmb_elements cmb_field_elements(const cmb_field *field, const void *message);
const cmb_field *cmb_field_named(const cmb_type *type, const char *name);

static inline bool cmb_kind_is_number(cmb_kind kind)
{
    return kind <= CMB_KIND_F64;
}

double cmb_number_at(cmb_kind kind, const void *element);

/* Whether two descriptions have one name. Each plugin carries its own copy, so pointers differ. */
bool cmb_type_is(const cmb_type *type, const cmb_type *other);
bool cmb_type_is_truth(const cmb_type *type);

/* A hash of all that makes the layout: names, kinds, offsets, sizes and choices, but no docs. */
uint64_t cmb_type_fingerprint(const cmb_type *type);

/* The first field that holds a NaN or an infinity, or NULL. */
const cmb_field *cmb_message_nonfinite(const cmb_type *type, const void *message);

/* Frees every array and string of a message that owns them all, and zeroes it. */
void cmb_message_free(const cmb_type *type, void *message);

/* Makes `target`, which owns its arrays and strings or is zero, a deep copy of `source`. */
void cmb_message_copy(const cmb_type *type, void *target, const void *source);

/* Resizes a counted array of a message that owns it; new elements are zero. */
cmb_elements cmb_field_resize(const cmb_field *field, void *message, size_t count);

/* The place of `name` in "a|b|c", or -1. */
int cmb_choice_index(const char *choices, const char *name);

/* The start of the choice at `index` and its length, or NULL. */
const char *cmb_choice_name(const char *choices, int index, size_t *length);

/* FNV-1a, continued from `hash`. */
#define CMB_HASH_START UINT64_C(0xcbf29ce484222325)
uint64_t cmb_hash(uint64_t hash, const void *bytes, size_t size);

CMB_END_DECLS

#endif
