/* What a row lacks, from its track's past alone: a later row never changes an earlier frame. */
#ifndef SOURCE_TRACKS_DERIVE_H
#define SOURCE_TRACKS_DERIVE_H

#include "../common/track_memory.h"
#include "track_file.h"

typedef enum {
    ROW_WHOLE,
    ROW_UNPLACED, /* its centre is not known before it has moved */
    ROW_REPEATED, /* its track has a row at this time already */
    ROW_NO_FIX    /* at exactly 0, 0, where its track cannot be */
} row_verdict;

/* Leaves no NaN in a whole row, and moves its place from the reference point to the centre. Rows come in
 * order of time. `starts_at_zero` is whether a track can begin at 0, 0. */
row_verdict complete_row(track_memory *pasts, track_row *row, int reference, bool starts_at_zero);

#endif
