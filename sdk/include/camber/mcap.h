/* What the writer and the reader of recordings agree on. docs/files.md describes the format. */
#ifndef CAMBER_MCAP_H
#define CAMBER_MCAP_H

#include <camber/type.h>

#define CMB_MCAP_MAGIC "\x89MCAP0\r\n"
#define CMB_RECORDING_FORMAT "1"
#define CMB_TICK_TOPIC "/camber/run/tick"

enum {
    CMB_MCAP_HEADER = 1,
    CMB_MCAP_FOOTER,
    CMB_MCAP_SCHEMA,
    CMB_MCAP_CHANNEL,
    CMB_MCAP_MESSAGE,
    CMB_MCAP_CHUNK,
    CMB_MCAP_MESSAGE_INDEX,
    CMB_MCAP_CHUNK_INDEX,
    CMB_MCAP_STATISTICS = 11,
    CMB_MCAP_METADATA,
    CMB_MCAP_METADATA_INDEX,
    CMB_MCAP_SUMMARY_OFFSET,
    CMB_MCAP_DATA_END
};

enum { CMB_MCAP_MAGIC_SIZE = 8, CMB_MCAP_RECORD_HEAD = 9, CMB_CDR_HEAD = 4 };

typedef struct {
    uint64_t number;
    double time;
} cmb_tick;

CMB_TYPE(cmb_tick, "camber.tick/1", "Comes before the messages of each tick of a recording.",
         CMB_FIELD(cmb_tick, number, "", "from 0"), CMB_FIELD(cmb_tick, time, "s", ""));

#endif
