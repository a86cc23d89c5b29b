/* objects.csv or ego.csv, row by row in order of time. A sorted file is never held in memory. */
#ifndef SOURCE_TRACKS_TRACK_TABLE_H
#define SOURCE_TRACKS_TRACK_TABLE_H

#include <camber/csv.h>
#include <camber/host.h>
#include <camber/msg/objects.h>

typedef struct {
    double time;
    size_t line;
    cmb_object object; /* of the ego, only the pose and the speed */
} track_row;

typedef struct {
    track_row next;
    bool has_next;
    double last_time, shortest_gap; /* s, of the whole file */
    cmb_error error;

    cmb_csv csv;
    int columns[9];
    bool of_objects, warned;
    track_row *sorted; /* the rows of a file that is not in order */
    size_t sorted_count, sorted_at;
} track_table;

/* Checks the whole file, and moves to its first row. */
bool track_table_open(track_table *table, const char *path, bool of_objects, const cmb_host *host);
void track_table_advance(track_table *table, const cmb_host *host);
void track_table_close(track_table *table);

#endif
