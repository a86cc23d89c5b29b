/* The HTML around the frames. */
#ifndef OUTPUT_REPORT_PAGE_H
#define OUTPUT_REPORT_PAGE_H

#include "digest.h"

#include <camber/host.h>

typedef struct {
    char *node, *port;
    const cmb_type *type;
    digester digester;
    const void *message; /* while it is being written */
    cmb_bytes bytes;
    double weight;
    uint64_t hash, last_hash;
    double due; /* s */
    uint64_t failure_hash;
    bool pending;
    bool is_cut; /* it no longer fits into the page */
} channel;

/* In bytes, of all that is not the frames and the run's description. */
size_t page_overhead(void);
void page_begin(FILE *file);
void page_end(FILE *file, const channel *channels, size_t count, const cmb_host *host);

#endif
