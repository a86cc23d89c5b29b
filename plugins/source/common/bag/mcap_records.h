/* The records of MCAP that define its channels. */
#ifndef SOURCE_BAG_MCAP_RECORDS_H
#define SOURCE_BAG_MCAP_RECORDS_H

#include "chunks.h"

typedef struct {
    uint16_t id;
    char *name, *definition;
} mcap_schema;

typedef struct {
    bag_chunks chunks;
    mcap_schema *schemas; /* while the file is opened */
    size_t schema_count;
} mcap_state;

/* Notes a schema, a channel or Camber's metadata, and ignores other records. False if it is malformed. */
bool note_definition(bag_file *file, uint8_t opcode, span record);

/* Gives the channels their schemas' names and definitions. False if one's schema is not yet known. */
bool apply_schemas(bag_file *file);
void free_schemas(mcap_state *self);

#endif
