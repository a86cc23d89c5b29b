/* CDR aligns each number to its size, from the end of its four-byte head, and ends a string with a zero.
 * ROS 1 does neither, and is always little-endian. Both count an array or a string in 32 bits. */
#include "decode.h"

#include <camber/mcap.h>
#include <camber/memory.h>
#include <camber/reflect.h>

/* A decoded message takes at most so many times its bytes, beside one struct of the largest size. */
enum { MOST_GROWTH = 16, LARGEST_STRUCT = 1 << 20 };

typedef struct {
    ros_decoder *decoder;
    const uint8_t *data;
    size_t size, at, budget;
    bool is_cdr, is_big_endian, failed;
} wire_reader;

static wire_reader reader_for(ros_wire wire, const uint8_t *bytes, size_t size)
{
    if (wire == ROS_1_WIRE)
        return (wire_reader){.data = bytes, .size = size};
    if (size < CMB_CDR_HEAD || bytes[0] != 0 || bytes[1] > 1)
        return (wire_reader){.failed = true};
    return (wire_reader){.data = bytes + CMB_CDR_HEAD,
                         .size = size - CMB_CDR_HEAD,
                         .is_cdr = true,
                         .is_big_endian = !bytes[1]};
}

static const uint8_t *take(wire_reader *self, size_t size, size_t count)
{
    size_t start = self->is_cdr && count ? (self->at + size - 1) & ~(size - 1) : self->at;
    self->failed |= start > self->size || count > (self->size - start) / size;
    if (self->failed)
        return NULL;
    self->at = start + size * count;
    return self->data + start;
}

static void read_numbers(wire_reader *self, void *numbers, size_t size, size_t count)
{
    const uint8_t *bytes = take(self, size, count);
    if (bytes && !self->is_big_endian)
        memcpy(numbers, bytes, size * count);
    for (size_t i = 0; bytes && self->is_big_endian && i < size * count; i++)
        ((uint8_t *)numbers)[i] = bytes[i ^ (size - 1)];
}

static size_t read_count(wire_reader *self)
{
    uint32_t count = 0;
    read_numbers(self, &count, sizeof count, 1);
    self->failed |= count > self->size - self->at;
    return self->failed ? 0 : count;
}

/* The n-th piece of each message reuses the memory of the n-th of the one before. */
static char *new_piece(wire_reader *self, size_t size)
{
    ros_decoder *decoder = self->decoder;
    self->failed |= size > self->budget;
    size = self->failed ? 0 : size;
    self->budget -= size;
    if (decoder->used == decoder->count)
        CMB_PUSH(decoder->pieces, decoder->count, NULL);
    void **piece = &decoder->pieces[decoder->used++];
    return *piece = cmb_reserve(*piece, size, 1);
}

static const char *read_text(wire_reader *self)
{
    size_t size = read_count(self);
    char *text = new_piece(self, size + 1);
    read_numbers(self, text, 1, size);
    text[self->failed ? 0 : size] = '\0';
    return text;
}

static void read_struct(wire_reader *self, const cmb_type *type, char *message);

static void read_field(wire_reader *self, const cmb_field *field, char *message)
{
    if (field->shape == CMB_SHAPE_COUNTED) {
        size_t count = *(size_t *)(message + field->extent) = read_count(self);
        bool is_in_place = field->kind == CMB_KIND_U8 || field->kind == CMB_KIND_I8;
        *(const void **)(message + field->offset) = is_in_place
                                                        ? (const void *)take(self, 1, count)
                                                        : new_piece(self, count * cmb_field_stride(field));
        if (is_in_place)
            return;
    }
    cmb_elements all = cmb_field_elements(field, message);
    if (cmb_kind_is_number(field->kind) && field->kind != CMB_KIND_BOOL) {
        read_numbers(self, all.first, all.stride, all.count);
        return;
    }
    for (size_t i = 0; i < all.count && !self->failed; i++) {
        if (field->type) {
            read_struct(self, field->type, all.first + i * all.stride);
        } else if (field->kind == CMB_KIND_STRING) {
            ((const char **)all.first)[i] = read_text(self);
        } else {
            const uint8_t *flag = take(self, 1, 1);
            ((bool *)all.first)[i] = flag && *flag;
        }
    }
}

static void read_struct(wire_reader *self, const cmb_type *type, char *message)
{
    if (!self->is_cdr && strcmp(type->fields[0].name, ROS_FILLER) == 0)
        memset(message, 0, type->size);
    else
        for (size_t i = 0; i < type->field_count && !self->failed; i++)
            read_field(self, &type->fields[i], message);
}

ros_value ros_decode(ros_decoder *self, const cmb_type *type, ros_wire wire, const uint8_t *bytes,
                     size_t size)
{
    wire_reader reader = reader_for(wire, bytes, size);
    reader.decoder = self;
    reader.budget = MOST_GROWTH * size + LARGEST_STRUCT;
    self->used = 0;
    char *message = new_piece(&reader, type->size);
    if (!reader.failed)
        read_struct(&reader, type, message);
    return reader.failed ? (ros_value){0} : (ros_value){CMB_KIND_STRUCT, type, message, 1};
}

void ros_decoder_free(ros_decoder *self)
{
    for (size_t i = 0; i < self->count; i++)
        free(self->pieces[i]);
    free(self->pieces);
}

bool ros_peek_stamp(const cmb_type *type, ros_wire wire, const uint8_t *bytes, size_t size, int64_t *stamp)
{
    const cmb_field *first = &type->fields[0];
    if (!first->type || first->shape != CMB_SHAPE_SINGLE || strcmp(first->type->name, "std_msgs/Header") != 0)
        return false;
    wire_reader reader = reader_for(wire, bytes, size);
    int32_t seconds = 0;
    uint32_t nanoseconds = 0;
    take(&reader, sizeof(uint32_t), wire == ROS_1_WIRE); /* its sequence number */
    read_numbers(&reader, &seconds, sizeof seconds, 1);
    read_numbers(&reader, &nanoseconds, sizeof nanoseconds, 1);
    *stamp = seconds * INT64_C(1000000000) + nanoseconds;
    return !reader.failed;
}
