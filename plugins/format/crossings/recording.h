/* objects.csv as road users to replay. */
#ifndef CROSSINGS_RECORDING_H
#define CROSSINGS_RECORDING_H

#include "../common/reading.h"

#define LATEST_TIME 1e11 /* s */

/* Adds those who are present at some time of the scene's task. */
bool recording_read(cmb_scene *scene, const char *path, const cmb_host *host, cmb_error *error);

#endif
