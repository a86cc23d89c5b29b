/* The files that a bag is made of. */
#ifndef SOURCE_BAG_FOLDER_H
#define SOURCE_BAG_FOLDER_H

#include <camber/error.h>

typedef struct {
    char **paths; /* in order of time */
    size_t count;
    cmb_error warning; /* of parts that are missing */
} bag_parts;

/* Of one file, of a bag's folder, or of the folder of a metadata.yaml. Free it after a failure too. */
bool find_parts(bag_parts *parts, const char *path, cmb_error *error);
void free_parts(bag_parts *parts);

#endif
