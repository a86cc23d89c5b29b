/* The faces of a PLY file. */
#include "records.h"

#include <camber/memory.h>
#include <camber/text.h>
#include <math.h>

typedef struct {
    scan_file *file;
    const face_table *table;
    size_t index; /* of the face */
    char *line;   /* what is left of its text */
} face_reader;

static bool next_value(face_reader *self, point_column column, double *value)
{
    scan_file *file = self->file;
    const char *word = self->line ? cmb_next_word(&self->line, " \t") : NULL;
    if (self->table->is_text ? !word : (size_t)(file->end - file->at) < column.size)
        return scan_error(file, "the header promises %zu faces, but face %zu is cut short",
                          self->table->count, self->index + 1);
    if (word)
        return cmb_parse_number(word, value) || scan_error(file, "'%.40s' is not a number", word);
    *value = binary_value((const uint8_t *)file->at, column, self->table->is_big_endian);
    file->at += column.size;
    return true;
}

static bool read_property(face_reader *self, const face_property *property)
{
    scan_reader *reader = self->file->reader;
    double length = 1, value = 0;
    if (property->length.kind && !next_value(self, property->length, &length))
        return false;
    uint32_t first = 0, last = 0;
    for (size_t i = 0; (double)i < length; i++) {
        if (!next_value(self, property->item, &value))
            return false;
        if (!property->is_corners)
            continue;
        if (!(value >= 0 && value < (double)cmb_point_count(self->file->cloud) && value == floor(value)))
            return scan_error(self->file, "face %zu names the vertex %g, but there are %zu", self->index + 1,
                              value, cmb_point_count(self->file->cloud));
        const uint32_t triangle[] = {first, last, (uint32_t)value};
        for (size_t k = 0; i >= 2 && k < CMB_COUNT(triangle); k++)
            CMB_PUSH(reader->corners, reader->corner_count, triangle[k]);
        last = (uint32_t)value;
        first = i ? first : last;
    }
    return true;
}

bool read_faces(scan_file *file, const face_table *table)
{
    bool has_corners = false;
    for (size_t i = 0; i < table->property_count; i++)
        has_corners |= table->properties[i].is_corners;
    if (!has_corners)
        return scan_error(file, "the faces have no list 'vertex_indices'");
    if (file->reader->unusable)
        return scan_error(file, "%zu vertices of the mesh are not finite, or are huge",
                          file->reader->unusable);
    for (face_reader self = {file, table, 0, NULL}; self.index < table->count; self.index++) {
        self.line = table->is_text ? next_scan_line(file) : NULL;
        for (size_t i = 0; i < table->property_count; i++)
            if (!read_property(&self, &table->properties[i]))
                return false;
    }
    return true;
}
