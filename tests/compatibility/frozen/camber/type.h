/* Described types: a plain struct and a table of its fields. The one description gives Lua access,
 * recording, drawing, and the layout fingerprint that is checked at load. */
#ifndef CAMBER_TYPE_H
#define CAMBER_TYPE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define CMB_BEGIN_DECLS extern "C" {
#define CMB_END_DECLS }
#else
#define CMB_BEGIN_DECLS
#define CMB_END_DECLS
#endif

#define CMB_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define CMB_PRINTF(format_at) __attribute__((format(printf, (format_at), (format_at) + 1)))

typedef struct cmb_type cmb_type;
typedef struct cmb_value cmb_value;

typedef enum {
    CMB_KIND_BOOL,
    CMB_KIND_I8,
    CMB_KIND_U8,
    CMB_KIND_I16,
    CMB_KIND_U16,
    CMB_KIND_I32,
    CMB_KIND_U32,
    CMB_KIND_I64,
    CMB_KIND_U64,
    CMB_KIND_F32,
    CMB_KIND_F64,
    CMB_KIND_STRING, /* UTF-8; NULL reads as "" */
    CMB_KIND_STRUCT,
    CMB_KIND_VALUE /* const cmb_value *: only in the argument of a function */
} cmb_kind;

typedef enum {
    CMB_SHAPE_SINGLE,
    CMB_SHAPE_FIXED,  /* T name[extent] */
    CMB_SHAPE_COUNTED /* T *name, with a size_t count at offset `extent` */
} cmb_shape;

typedef struct {
    const char *name;
    cmb_kind kind;
    cmb_shape shape;
    uint32_t offset, extent;
    const cmb_type *type; /* of a struct */
    const char *choices;  /* "a|b|c" names the values 0, 1, 2 of an int32_t */
    const char *unit, *doc;
} cmb_field;

enum { CMB_TYPE_TRUTH = 1 };

struct cmb_type {
    const char *name; /* "owner.name/version" */
    const char *doc;
    uint32_t size, flags;
    const cmb_field *fields;
    size_t field_count;
};

#define CMB_MEMBER_(owner, member) (((owner *)0)->member)

/* An offset that makes the compiler object when `pointer` does not point to a `type`. */
#define CMB_OFFSET_(owner, member, pointer, type)                                                            \
    ((uint32_t)(offsetof(owner, member) + 0 * sizeof((pointer) == (type *)0)))

// clang-format off
#define CMB_KINDS_(X)                                                                                        \
    X(bool, BOOL) X(int8_t, I8) X(uint8_t, U8) X(int16_t, I16) X(uint16_t, U16) X(int32_t, I32)              \
    X(uint32_t, U32) X(int64_t, I64) X(uint64_t, U64) X(float, F32) X(double, F64)                           \
    X(char *, STRING) X(const char *, STRING) X(const cmb_value *, VALUE)
#ifdef __cplusplus
#define CMB_KIND_CASE_(type, kind) constexpr cmb_kind cmb_kind_of_(type const *) { return CMB_KIND_##kind; }
CMB_KINDS_(CMB_KIND_CASE_)
#define CMB_KIND_OF_(value) cmb_kind_of_(static_cast<decltype(&(value))>(nullptr))
#else
#define CMB_KIND_CASE_(type, kind) , type: CMB_KIND_##kind
#define CMB_KIND_OF_(value) _Generic((value) CMB_KINDS_(CMB_KIND_CASE_))
#endif

/* A number, flag or string. */
#define CMB_FIELD(owner, member, unit, doc)                                                                  \
    {#member, CMB_KIND_OF_(CMB_MEMBER_(owner, member)), CMB_SHAPE_SINGLE, offsetof(owner, member), 0,        \
     NULL, NULL, unit, doc}

/* An int32_t whose values have names. */
#define CMB_ENUM(owner, member, choices, doc)                                                                \
    {#member, CMB_KIND_I32, CMB_SHAPE_SINGLE,                                                                \
     CMB_OFFSET_(owner, member, &CMB_MEMBER_(owner, member), int32_t), 0, NULL, choices, "", doc}

/* A struct that is itself described. */
#define CMB_NESTED(owner, member, type, doc)                                                                 \
    {#member, CMB_KIND_STRUCT, CMB_SHAPE_SINGLE,                                                             \
     CMB_OFFSET_(owner, member, &CMB_MEMBER_(owner, member), type), 0, &type##_type, NULL, "", doc}

/* An array of numbers whose length is part of the struct. */
#define CMB_FIXED(owner, member, unit, doc)                                                                  \
    {#member, CMB_KIND_OF_(CMB_MEMBER_(owner, member)[0]), CMB_SHAPE_FIXED, offsetof(owner, member),         \
     CMB_COUNT(CMB_MEMBER_(owner, member)), NULL, NULL, unit, doc}

/* A pointer to numbers or strings, and the size_t member that counts them. Each array has its own count. */
#define CMB_ARRAY(owner, member, count, unit, doc)                                                           \
    {#member, CMB_KIND_OF_(CMB_MEMBER_(owner, member)[0]), CMB_SHAPE_COUNTED, offsetof(owner, member),       \
     CMB_OFFSET_(owner, count, &CMB_MEMBER_(owner, count), size_t), NULL, NULL, unit, doc}

/* The same for described structs. */
#define CMB_ARRAY_OF(owner, member, count, type, doc)                                                        \
    {#member, CMB_KIND_STRUCT, CMB_SHAPE_COUNTED,                                                            \
     CMB_OFFSET_(owner, member, CMB_MEMBER_(owner, member), type),                                           \
     CMB_OFFSET_(owner, count, &CMB_MEMBER_(owner, count), size_t), &type##_type, NULL, "", doc}

#define CMB_DESCRIBE_(type, flags, name, doc, ...)                                                           \
    static const cmb_field type##_fields[] = {__VA_ARGS__};                                                  \
    __attribute__((unused)) static const cmb_type type##_type =                                              \
        {name, doc, sizeof(type), flags, type##_fields, CMB_COUNT(type##_fields)}
// clang-format on

/* Defines `type##_type`. A released layout never changes: a new field makes a new version of the name. */
#define CMB_TYPE(type, name, doc, ...) CMB_DESCRIBE_(type, 0, name, doc, __VA_ARGS__)

/* The same for ground truth, which reaches only ports that ask for it. */
#define CMB_TRUTH_TYPE(type, name, doc, ...) CMB_DESCRIBE_(type, CMB_TYPE_TRUTH, name, doc, __VA_ARGS__)

#endif
