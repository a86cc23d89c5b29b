#include <camber/memory.h>
#include <camber/reflect.h>
#include <math.h>

size_t cmb_field_stride(const cmb_field *field)
{
    static const uint8_t sizes[] = {sizeof(bool), 1, 1, 2, 2, 4, 4, 8, 8, 4, 8};
    if (cmb_kind_is_number(field->kind))
        return sizes[field->kind];
    return field->kind == CMB_KIND_STRUCT ? field->type->size : sizeof(void *);
}

cmb_elements cmb_field_elements(const cmb_field *field, const void *message)
{
    char *base = (char *)message;
    cmb_elements elements = {base + field->offset, 1, cmb_field_stride(field)};
    if (field->shape == CMB_SHAPE_FIXED)
        elements.count = field->extent;
    if (field->shape == CMB_SHAPE_COUNTED) {
        elements.first = *(char **)(base + field->offset);
        elements.count = *(size_t *)(base + field->extent);
    }
    return elements;
}

const cmb_field *cmb_field_named(const cmb_type *type, const char *name)
{
    for (size_t i = 0; i < type->field_count; i++)
        if (strcmp(type->fields[i].name, name) == 0)
            return &type->fields[i];
    return NULL;
}

double cmb_number_at(cmb_kind kind, const void *element)
{
    switch (kind) {
    case CMB_KIND_BOOL:
    case CMB_KIND_U8:
        return *(const uint8_t *)element;
    case CMB_KIND_I8:
        return *(const int8_t *)element;
    case CMB_KIND_I16:
        return *(const int16_t *)element;
    case CMB_KIND_U16:
        return *(const uint16_t *)element;
    case CMB_KIND_I32:
        return *(const int32_t *)element;
    case CMB_KIND_U32:
        return *(const uint32_t *)element;
    case CMB_KIND_I64:
        return (double)*(const int64_t *)element;
    case CMB_KIND_U64:
        return (double)*(const uint64_t *)element;
    case CMB_KIND_F32:
        return *(const float *)element;
    case CMB_KIND_F64:
        return *(const double *)element;
    default:
        return NAN;
    }
}

bool cmb_type_is(const cmb_type *type, const cmb_type *other)
{
    return strcmp(type->name, other->name) == 0;
}

bool cmb_type_is_truth(const cmb_type *type)
{
    for (size_t i = 0; i < type->field_count; i++)
        if (type->fields[i].type && cmb_type_is_truth(type->fields[i].type))
            return true;
    return type->flags & CMB_TYPE_TRUTH;
}

uint64_t cmb_hash(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * UINT64_C(0x100000001b3);
    return hash;
}

static uint64_t hash_text(uint64_t hash, const char *text)
{
    return text ? cmb_hash(hash, text, strlen(text) + 1) : hash;
}

static uint64_t hash_number(uint64_t hash, uint64_t number)
{
    for (int shift = 0; shift < 64; shift += 8)
        hash = cmb_hash(hash, &(uint8_t){(uint8_t)(number >> shift)}, 1);
    return hash;
}

uint64_t cmb_type_fingerprint(const cmb_type *type)
{
    uint64_t hash = hash_number(hash_number(hash_text(CMB_HASH_START, type->name), type->size), type->flags);
    for (size_t i = 0; i < type->field_count; i++) {
        const cmb_field *field = &type->fields[i];
        const uint64_t layout[] = {field->kind, field->shape, field->offset, field->extent,
                                   field->type ? cmb_type_fingerprint(field->type) : 0};
        hash = hash_text(hash_text(hash, field->name), field->choices);
        for (size_t part = 0; part < CMB_COUNT(layout); part++)
            hash = hash_number(hash, layout[part]);
    }
    return hash;
}

const cmb_field *cmb_message_nonfinite(const cmb_type *type, const void *message)
{
    for (const cmb_field *field = type->fields; field < type->fields + type->field_count; field++) {
        if (field->kind != CMB_KIND_F32 && field->kind != CMB_KIND_F64 && field->kind != CMB_KIND_STRUCT)
            continue;
        cmb_elements all = cmb_field_elements(field, message);
        for (size_t i = 0; i < all.count; i++) {
            const char *element = all.first + i * all.stride;
            const cmb_field *inner = field->type ? cmb_message_nonfinite(field->type, element) : NULL;
            if (inner)
                return inner;
            if (!field->type && !isfinite(cmb_number_at(field->kind, element)))
                return field;
        }
    }
    return NULL;
}

static void free_elements(const cmb_field *field, cmb_elements all, size_t from)
{
    for (size_t i = from; i < all.count && !cmb_kind_is_number(field->kind); i++) {
        char *element = all.first + i * all.stride;
        if (field->kind == CMB_KIND_STRUCT)
            cmb_message_free(field->type, element);
        else if (field->kind == CMB_KIND_STRING)
            free(*(char **)element);
    }
}

void cmb_message_free(const cmb_type *type, void *message)
{
    for (const cmb_field *field = type->fields; field < type->fields + type->field_count; field++) {
        cmb_elements all = cmb_field_elements(field, message);
        free_elements(field, all, 0);
        if (field->shape == CMB_SHAPE_COUNTED)
            free(all.first);
    }
    memset(message, 0, type->size);
}

cmb_elements cmb_field_resize(const cmb_field *field, void *message, size_t count)
{
    cmb_elements all = cmb_field_elements(field, message);
    if (field->shape != CMB_SHAPE_COUNTED || count == all.count)
        return all;
    free_elements(field, all, count);
    all.first = cmb_reserve(all.first, count, all.stride);
    if (count > all.count)
        memset(all.first + all.count * all.stride, 0, (count - all.count) * all.stride);
    *(char **)((char *)message + field->offset) = all.first;
    *(size_t *)((char *)message + field->extent) = all.count = count;
    return all;
}

static void copy_text(char **target, const char *source)
{
    size_t size = source ? strlen(source) + 1 : 1;
    memcpy(CMB_RESERVE(*target, size), source ? source : "", size);
}

void cmb_message_copy(const cmb_type *type, void *target, const void *source)
{
    for (const cmb_field *field = type->fields; field < type->fields + type->field_count; field++) {
        cmb_elements from = cmb_field_elements(field, source);
        cmb_elements to = cmb_field_resize(field, target, from.count);
        size_t size = from.count * from.stride;
        if (field->kind == CMB_KIND_STRUCT)
            for (size_t at = 0; at < size; at += from.stride)
                cmb_message_copy(field->type, to.first + at, from.first + at);
        else if (field->kind == CMB_KIND_STRING)
            for (size_t i = 0; i < from.count; i++)
                copy_text((char **)to.first + i, ((char **)from.first)[i]);
        else if (size)
            memcpy(to.first, from.first, size);
    }
}

const char *cmb_choice_name(const char *choices, int index, size_t *length)
{
    for (; index > 0 && choices; index--) {
        choices = strchr(choices, '|');
        choices = choices ? choices + 1 : NULL;
    }
    if (!choices || index < 0)
        return NULL;
    *length = strcspn(choices, "|");
    return choices;
}

int cmb_choice_index(const char *choices, const char *name)
{
    for (int index = 0; choices; index++) {
        const char *end = strchrnul(choices, '|');
        if (strncmp(choices, name, (size_t)(end - choices)) == 0 && name[end - choices] == '\0')
            return index;
        choices = *end ? end + 1 : NULL;
    }
    return -1;
}
