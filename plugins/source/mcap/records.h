/* The records of MCAP, from bytes that may be damaged. */
#ifndef SOURCE_MCAP_RECORDS_H
#define SOURCE_MCAP_RECORDS_H

#include "reader.h"

/* Once it has run out it has failed, and gives zeros. */
typedef struct {
    const uint8_t *data;
    size_t size;
    bool failed;
} span;

span take_span(span *from, uint64_t size);
uint64_t take_number(span *from, size_t size);

/* Notes a schema, a channel or Camber's metadata, and ignores other records. False if it is malformed. */
bool note_definition(mcap_reader *reader, uint8_t opcode, span record);
void free_definitions(mcap_reader *reader);

bool parse_message(span record, mcap_message *message);

/* Decompresses and checks the chunk at an offset of the file. */
bool unpack_chunk(mcap_reader *reader, span record, uint64_t offset, cmb_bytes *records);

#endif
