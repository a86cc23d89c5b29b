/* The vertices, and perhaps the faces, of a Stanford polygon file (Turk 1994), as text or binary in either
 * byte order. */
#include "records.h"

#include <camber/reflect.h>
#include <camber/text.h>
#include <string.h>

enum { ASCII, LITTLE_ENDIAN_BINARY, BIG_ENDIAN_BINARY };

static const struct {
    const char *names;
    char kind;
    size_t size;
} TYPES[] = {{"char|int8", 'I', 1},     {"uchar|uint8", 'U', 1},   {"short|int16", 'I', 2},
             {"ushort|uint16", 'U', 2}, {"int|int32", 'I', 4},     {"uint|uint32", 'U', 4},
             {"float|float32", 'F', 4}, {"double|float64", 'F', 8}};

typedef struct {
    int format;
    point_table element, vertices; /* the element that is being described, and the one that is wanted */
    face_table faces;
    bool is_at_vertices, is_past_vertices, is_at_faces, has_more;
    size_t lines_before, bytes_before;
} ply_header;

static void end_element(ply_header *header)
{
    if (header->is_at_vertices) {
        header->vertices = header->element;
    } else if (header->is_past_vertices) {
        header->has_more |= header->element.count > 0;
        header->faces.count = header->is_at_faces ? header->element.count : header->faces.count;
    } else {
        header->lines_before += header->element.count;
        header->bytes_before += header->element.count * header->element.record_size;
    }
    header->is_past_vertices |= header->is_at_vertices;
    header->element = (point_table){0};
}

static point_column column_of(const char *type)
{
    for (size_t i = 0; type && i < CMB_COUNT(TYPES); i++)
        if (cmb_choice_index(TYPES[i].names, type) >= 0)
            return (point_column){TYPES[i].kind, .size = TYPES[i].size};
    return (point_column){0};
}

static bool read_face_property(scan_file *file, face_table *faces, const char *type, const char *second,
                               char *rest)
{
    bool is_list = type && strcmp(type, "list") == 0;
    face_property it = {.item = column_of(is_list ? cmb_next_word(&rest, " \t") : type)};
    if (is_list) {
        const char *name = cmb_next_word(&rest, " \t");
        it.length = column_of(second);
        it.is_corners = name && cmb_choice_index("vertex_indices|vertex_index", name) >= 0;
    }
    if (!it.item.kind || (is_list && !it.length.kind) || faces->property_count == MOST_FACE_PROPERTIES)
        return scan_error(file, "expected up to %d properties like 'list uchar int vertex_indices'",
                          MOST_FACE_PROPERTIES);
    faces->properties[faces->property_count++] = it;
    return true;
}

static bool read_property(scan_file *file, ply_header *header, const char *type, const char *name, char *rest)
{
    if (header->is_at_faces)
        return read_face_property(file, &header->faces, type, name, rest);
    if (header->is_past_vertices || (!header->is_at_vertices && header->format == ASCII))
        return true;
    point_column column = column_of(type);
    if (!name || !column.kind)
        return scan_error(file, "expected a property like 'float x'; lists are read only after the vertices");
    add_column(&header->element, name, column.kind, column.size, 1);
    return true;
}

static bool read_header(scan_file *file, ply_header *header)
{
    char *line = next_scan_line(file);
    if (!line || strcmp(line, "ply") != 0)
        return scan_error(file, "a PLY file begins with 'ply'");
    while ((line = next_scan_line(file)) && strcmp(line, "end_header") != 0) {
        const char *key = cmb_next_word(&line, " \t"), *first = cmb_next_word(&line, " \t");
        const char *second = cmb_next_word(&line, " \t");
        if (strcmp(key, "format") == 0 && first) {
            header->format = cmb_choice_index("ascii|binary_little_endian|binary_big_endian", first);
        } else if (strcmp(key, "element") == 0 && first) {
            end_element(header);
            header->is_at_vertices = strcmp(first, "vertex") == 0;
            header->is_at_faces = file->reader->wants_faces && strcmp(first, "face") == 0;
            if (header->is_at_faces && (!header->is_past_vertices || header->has_more))
                return scan_error(file, "the faces must follow the vertices directly");
            if (!parse_count(second, &header->element.count))
                return scan_error(file, "the element '%.40s' has no possible count", first);
        } else if (strcmp(key, "property") == 0 && !read_property(file, header, first, second, line)) {
            return false;
        }
    }
    end_element(header);
    return (line && header->format >= 0 && header->is_past_vertices) ||
           scan_error(file, "the header lacks a known format, an element 'vertex' or its end_header");
}

bool read_ply(scan_file *file)
{
    ply_header header = {.format = -1};
    if (!read_header(file, &header))
        return false;
    point_table *table = &header.vertices;
    bool is_left_over;
    if (header.format == ASCII) {
        for (size_t i = 0; i < header.lines_before && next_scan_line(file);)
            i++;
        if (!read_text_records(file, table))
            return false;
        is_left_over = !header.faces.count && next_scan_line(file);
    } else {
        size_t size = (size_t)(file->end - file->at);
        size -= header.bytes_before < size ? header.bytes_before : size;
        table->is_big_endian = header.format == BIG_ENDIAN_BINARY;
        if (!read_binary_records(file, table, (uint8_t *)file->end - size, size))
            return false;
        is_left_over = size >= (table->count + 1) * table->record_size;
        file->at = file->end - size + table->count * table->record_size;
    }
    header.faces.is_text = header.format == ASCII;
    header.faces.is_big_endian = table->is_big_endian;
    if (header.faces.count)
        return read_faces(file, &header.faces);
    return header.has_more || !is_left_over ||
           scan_error(file, "more follows than the %zu points that the header promises", table->count);
}
