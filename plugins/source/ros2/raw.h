/* Samples that Cyclone DDS carries as they are, in CDR, so that no type needs generated code. */
#ifndef SOURCE_ROS2_RAW_H
#define SOURCE_ROS2_RAW_H

#define asm __asm__ /* Cyclone's headers are GNU C */
#include <dds/dds.h>
#include <dds/ddsi/ddsi_serdata.h>

typedef struct {
    struct ddsi_serdata base;
    int64_t arrival; /* ns of Unix time */
    uint32_t size;
    uint8_t bytes[];
} raw_sample;

/* For dds_create_topic_sertype, which takes it over if it succeeds. */
struct ddsi_sertype *raw_type(const char *name);

/* For dds_writecdr, which takes it over. */
raw_sample *raw_sample_of(const struct ddsi_sertype *type, const void *bytes, size_t size);

/* The reader's oldest sample, or NULL. */
raw_sample *raw_take(dds_entity_t reader);
void raw_release(raw_sample *sample);

#endif
