/* Messages as bytes, in the little-endian CDR of ROS 2, by their descriptions. */
#ifndef CAMBER_CDR_H
#define CAMBER_CDR_H

#include <camber/memory.h>

CMB_BEGIN_DECLS

typedef struct cmb_cdr_writer cmb_cdr_writer;
struct cmb_cdr_writer {
    cmb_bytes *bytes;
    size_t origin; /* from which alignment counts */

    /* Optional. Sees each struct first, but for arrays of plain numbers such as points, and returns true
     * if it has written something in its place. */
    bool (*intercept)(cmb_cdr_writer *writer, const cmb_type *type, const void *message);
    void *context;
};

void cmb_cdr_write(cmb_cdr_writer *writer, const cmb_type *type, const void *message);

/* The same, but the outermost struct is not intercepted. */
void cmb_cdr_write_fields(cmb_cdr_writer *writer, const cmb_type *type, const void *message);

/* Numbers of `size` bytes each, aligned. */
void cmb_cdr_write_numbers(cmb_cdr_writer *writer, const void *numbers, size_t size, size_t count);
void cmb_cdr_write_count(cmb_cdr_writer *writer, size_t count);
void cmb_cdr_write_text(cmb_cdr_writer *writer, const char *text);

typedef struct cmb_cdr_reader cmb_cdr_reader;
struct cmb_cdr_reader {
    const uint8_t *data; /* alignment counts from here */
    size_t size, at;
    bool big_endian;
    bool failed; /* the bytes ran out, or made no sense; from then on all reads as zero */

    bool (*intercept)(cmb_cdr_reader *reader, const cmb_type *type, void *message);
    void *context;
};

/* Into a message that owns its arrays and strings, or is zero. */
void cmb_cdr_read(cmb_cdr_reader *reader, const cmb_type *type, void *message);
void cmb_cdr_read_fields(cmb_cdr_reader *reader, const cmb_type *type, void *message);

CMB_END_DECLS

#endif
