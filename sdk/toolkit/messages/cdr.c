#include <camber/cdr.h>
#include <camber/memory.h>
#include <camber/reflect.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "numbers are written as they lie in memory");

void cmb_cdr_write_numbers(cmb_cdr_writer *writer, const void *numbers, size_t size, size_t count)
{
    if (count == 0)
        return;
    size_t padding = (writer->origin - writer->bytes->size) & (size - 1);
    if (padding)
        cmb_bytes_add(writer->bytes, NULL, padding);
    cmb_bytes_add(writer->bytes, numbers, size * count);
}

void cmb_cdr_write_count(cmb_cdr_writer *writer, size_t count)
{
    cmb_cdr_write_numbers(writer, &(uint32_t){(uint32_t)count}, sizeof(uint32_t), 1);
}

void cmb_cdr_write_text(cmb_cdr_writer *writer, const char *text)
{
    size_t size = text ? strlen(text) + 1 : 1;
    cmb_cdr_write_count(writer, size);
    cmb_bytes_add(writer->bytes, text, size);
}

/* The size of a struct's numbers if it lies in memory just as CDR has it, or else 0. */
static size_t plain_size(const cmb_type *type)
{
    size_t size = cmb_field_stride(&type->fields[0]);
    for (size_t i = 0; i < type->field_count; i++) {
        const cmb_field *field = &type->fields[i];
        if (!cmb_kind_is_number(field->kind) || field->kind == CMB_KIND_BOOL ||
            field->shape != CMB_SHAPE_SINGLE || cmb_field_stride(field) != size || field->offset != i * size)
            return 0;
    }
    return type->size == size * type->field_count ? size : 0;
}

void cmb_cdr_write_fields(cmb_cdr_writer *writer, const cmb_type *type, const void *message)
{
    for (const cmb_field *field = type->fields; field < type->fields + type->field_count; field++) {
        cmb_elements all = cmb_field_elements(field, message);
        size_t plain = field->type && field->shape == CMB_SHAPE_COUNTED ? plain_size(field->type) : 0;
        if (field->shape == CMB_SHAPE_COUNTED)
            cmb_cdr_write_count(writer, all.count);
        if (cmb_kind_is_number(field->kind))
            cmb_cdr_write_numbers(writer, all.first, all.stride, all.count);
        else if (plain)
            cmb_cdr_write_numbers(writer, all.first, plain, all.count * field->type->field_count);
        else if (field->type)
            for (size_t i = 0; i < all.count; i++)
                cmb_cdr_write(writer, field->type, all.first + i * all.stride);
        else
            for (size_t i = 0; i < all.count; i++)
                cmb_cdr_write_text(writer, ((const char **)all.first)[i]);
    }
}

void cmb_cdr_write(cmb_cdr_writer *writer, const cmb_type *type, const void *message)
{
    if (!writer->intercept || !writer->intercept(writer, type, message))
        cmb_cdr_write_fields(writer, type, message);
}

static void reverse(uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size / 2; i++) {
        uint8_t kept = bytes[i];
        bytes[i] = bytes[size - 1 - i];
        bytes[size - 1 - i] = kept;
    }
}

static void read_numbers(cmb_cdr_reader *reader, void *numbers, size_t size, size_t count)
{
    if (count == 0)
        return;
    size_t start = (reader->at + size - 1) & ~(size - 1);
    reader->failed |= start > reader->size || count > (reader->size - start) / size;
    if (reader->failed) {
        memset(numbers, 0, size * count);
        return;
    }
    memcpy(numbers, reader->data + start, size * count);
    reader->at = start + size * count;
    for (size_t i = 0; reader->big_endian && i < count; i++)
        reverse((uint8_t *)numbers + i * size, size);
}

/* Checked against the bytes that are left, so that a damaged count allocates little. */
static size_t read_count(cmb_cdr_reader *reader, size_t least_bytes_each)
{
    uint32_t count;
    read_numbers(reader, &count, sizeof count, 1);
    reader->failed |= count > (reader->size - reader->at) / least_bytes_each;
    return reader->failed ? 0 : count;
}

static void read_text(cmb_cdr_reader *reader, char **text)
{
    size_t size = read_count(reader, 1);
    read_numbers(reader, CMB_RESERVE(*text, size + 1), 1, size);
    (*text)[size] = '\0';
}

void cmb_cdr_read_fields(cmb_cdr_reader *reader, const cmb_type *type, void *message)
{
    for (const cmb_field *field = type->fields; field < type->fields + type->field_count; field++) {
        size_t least_bytes = field->type ? field->type->field_count : 1;
        cmb_elements all = field->shape == CMB_SHAPE_COUNTED
                               ? cmb_field_resize(field, message, read_count(reader, least_bytes))
                               : cmb_field_elements(field, message);
        if (cmb_kind_is_number(field->kind))
            read_numbers(reader, all.first, all.stride, all.count);
        for (size_t i = 0; field->kind == CMB_KIND_BOOL && i < all.count; i++)
            all.first[i] = (char)(all.first[i] != 0);
        for (size_t i = 0; field->kind == CMB_KIND_STRING && i < all.count; i++)
            read_text(reader, (char **)all.first + i);
        for (size_t i = 0; field->type && i < all.count; i++)
            cmb_cdr_read(reader, field->type, all.first + i * all.stride);
    }
}

void cmb_cdr_read(cmb_cdr_reader *reader, const cmb_type *type, void *message)
{
    if (!reader->intercept || !reader->intercept(reader, type, message))
        cmb_cdr_read_fields(reader, type, message);
}
