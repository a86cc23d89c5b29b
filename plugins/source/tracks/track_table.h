/* A recording's whole rows in order of time. A sorted file is never held in memory. */
#ifndef SOURCE_TRACKS_TRACK_TABLE_H
#define SOURCE_TRACKS_TRACK_TABLE_H

#include "../common/track_memory.h"
#include "track_file.h"

typedef struct {
    track_row next;
    bool has_next;
    double first_time, last_time, shortest_gap; /* s, of the whole file */
    cmb_projection projection;                  /* of a file in degrees; it may be set before opening */
    cmb_error error;

    track_file file;
    track_memory pasts;
    double nearest; /* m, of any place but 0, 0 to there */
    bool is_held;   /* the rows were not in order, and are all in `held` */
    track_row *held;
    size_t held_count, held_at;
} track_table;

/* Checks the whole file, warns of what is doubtful, and moves to its first row. Start the table zeroed. */
bool track_table_open(track_table *table, const char *path, const track_format *format,
                      const track_options *options, const cmb_host *host);
void track_table_advance(track_table *table);
void track_table_close(track_table *table);

#endif
