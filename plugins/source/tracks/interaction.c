/* INTERACTION (Zhan et al. 2019): vehicle_tracks_NNN.csv, perhaps with pedestrian_tracks_NNN.csv beside it,
 * or the prediction challenge's files of many cases. People have no yaw and no size. */
#include "track_file.h"

#include <camber/memory.h>

static char *companion(const char *path)
{
    static const char VEHICLES[] = "vehicle_tracks_";
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    if (strncmp(name, VEHICLES, strlen(VEHICLES)) != 0)
        return NULL;
    char *people = cmb_format("%.*spedestrian_tracks_%s", (int)(name - path), path, name + strlen(VEHICLES));
    if (cmb_file_exists(people))
        return people;
    free(people);
    return NULL;
}

const track_format INTERACTION = {.name = "INTERACTION",
                                  .required = "track_id,timestamp_ms,agent_type,x,y",
                                  .columns = {"timestamp_ms", "track_id", "agent_type", "x", "y", "psi_rad",
                                              NULL, "vx", "vy", "length", "width"},
                                  .recording_column = "case_id",
                                  .published = {.seconds = 1e-3},
                                  .lacks = LACKS_SHAPES,
                                  .companion = companion};
