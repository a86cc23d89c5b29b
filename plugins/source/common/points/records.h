/* A table of points, as the headers of PCD and PLY files describe it. */
#ifndef SOURCE_POINTS_RECORDS_H
#define SOURCE_POINTS_RECORDS_H

#include "scan_file.h"

#define FARTHEST_COORDINATE 1e8 /* m; map projections stay below it */

enum { ROLE_TIME = CMB_POINT_VALUES, ROLE_RING, ROLES };

typedef struct {
    char kind;           /* F, I or U; 0 if the file lacks the column */
    size_t size;         /* bytes */
    size_t offset, word; /* its place in a binary record, and in a line of text */
} point_column;

typedef struct {
    point_column columns[ROLES];
    size_t record_size, word_count, count;
    bool is_big_endian, is_by_column;
} point_table;

/* A file in memory, with a zero after its end. */
typedef struct {
    const char *path;
    char *at, *end;
    size_t line;
    scan_reader *reader;
    cmb_point_cloud *cloud;
    cmb_error *error;
} scan_file;

#define scan_error(file, ...) cmb_error_at((file)->error, (file)->path, (file)->line, __VA_ARGS__)

/* The next line that is not blank, trimmed in place; NULL at the end. */
char *next_scan_line(scan_file *file);
bool parse_count(const char *word, size_t *count);

void add_column(point_table *table, const char *name, char kind, size_t size, size_t repeats);

double binary_value(const uint8_t *bytes, point_column column, bool is_big_endian);

/* `bytes` must hold all the table's records. Lines of text are taken from the file. */
bool read_binary_records(scan_file *file, const point_table *table, const uint8_t *bytes, size_t size);
bool read_text_records(scan_file *file, const point_table *table);

enum { MOST_FACE_PROPERTIES = 16 };

typedef struct {
    point_column length, item; /* a property that is no list has no length */
    bool is_corners;
} face_property;

typedef struct {
    face_property properties[MOST_FACE_PROPERTIES];
    size_t property_count, count;
    bool is_text, is_big_endian;
} face_table;

/* From the file's present place. Polygons become fans of triangles. */
bool read_faces(scan_file *file, const face_table *table);

bool read_pcd(scan_file *file);
bool read_ply(scan_file *file);

#endif
