/* A file of tracks in any format, row by row as it lies. */
#ifndef SOURCE_TRACKS_TRACK_FILE_H
#define SOURCE_TRACKS_TRACK_FILE_H

#include "../common/gaps.h"
#include "options.h"

#include <camber/csv.h>
#include <camber/geodesy.h>
#include <camber/msg/objects.h>

/* What the file lacks is NaN. */
typedef struct {
    double time;
    size_t line;
    cmb_object object;
    cmb_point velocity;
    double resting_yaw; /* for as long as nothing else tells it */
} track_row;

typedef struct track_file track_file;

typedef struct {
    const char *name;

    /* A table is known by the columns that its header must have. One with no header is known by its number
     * of columns, and `implied_header` names them. Any other file is known by a text near its start. */
    const char *required, *implied_header, *mark;
    const char *columns[ROLES];
    const char *recording_column; /* that tells apart the recordings in one file */
    conventions published;
    int category;                                           /* 1 + that of all its objects */
    enum { LACKS_NOTHING, LACKS_SHAPES, LACKS_ROWS } lacks; /* gaps that are part of the format */

    /* Each is optional. `prepare` reads what lies beside the file. `next` replaces the reading of a table's
     * row. `amend` sees each row in the file's units, and is false for one to leave out. */
    void (*prepare)(track_file *file);
    bool (*next)(track_file *file, track_row *row);
    bool (*amend)(track_file *file, track_row *row);
    void (*release)(void *own);
    char *(*companion)(const char *path); /* a further file of the same recording, or NULL */
} track_format;

struct track_file {
    const track_format *format;
    const track_options *options;
    cmb_error *error;
    cmb_csv csv; /* of a file that is no table, only the text */
    int columns[ROLES];
    conventions units;
    cmb_projection projection;
    char *recording; /* the first one met */
    void *own;       /* the format's; freed unless it has `release` */

    gaps gaps;
    cmb_error remark; /* the first thing to warn of, other than gaps */
};

extern const track_format PLAIN_OBJECTS, PLAIN_EGO, HIGHD, IND, INTERACTION, NGSIM, NGSIM_LOCAL,
    NGSIM_FREEWAY, NGSIM_STREET, SUMO_XML, SUMO_CSV, UCY, ETH, STANFORD_DRONE, OPENACC;

/* Whether the file is of that format. */
bool track_file_is(const char *path, const track_format *format, const track_options *options);

/* Close the file after a failure too. */
bool track_file_open(track_file *file, const char *path, const track_format *format,
                     const track_options *options, cmb_error *error);
void track_file_close(track_file *file);

/* The next row that has a time, an id and a place, in SI units and Camber's axes. Its place is still that
 * of the file's reference point. False at the end and on failure. */
bool track_file_next(track_file *file, track_row *row);

/* For the formats, from table.c. */
bool open_table(track_file *file, const char *path);
bool read_table_row(track_file *file, track_row *row);
double read_cell(cmb_csv *csv, int column); /* NaN for a gap */
int32_t read_class(track_file *file, const cmb_csv *csv, int column);
int64_t id_named(const char *text);
track_row empty_row(size_t line);

#endif
