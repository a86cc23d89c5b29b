/* The drone recordings of RWTH Aachen: highD (Krajewski et al. 2018), and inD (Bock et al. 2020), whose
 * layout rounD, exiD and uniD share. NN_tracks.csv has the rows, NN_tracksMeta.csv each track's class, and
 * NN_recordingMeta.csv the frame rate. */
#include "../common/category.h"
#include "../common/track_memory.h"
#include "track_file.h"

#include <camber/memory.h>

#define USUAL_FRAME (1 / 25.0) /* s */

typedef struct {
    bool is_listed, drives_left;
    int32_t category;
} track_meta;

static track_meta *meta_of(track_file *file, int64_t id)
{
    return track_memory_recall(file->own, id, 0, sizeof(track_meta));
}

static char *beside(const track_file *file, const char *ending)
{
    const char *path = file->csv.text.path;
    size_t cut = cmb_has_suffix(path, "tracks.csv") ? strlen("tracks.csv") : 0;
    return cmb_format("%.*s%s", (int)(strlen(path) - cut), path, ending);
}

static void read_frame_rate(track_file *file, const char *path)
{
    cmb_csv csv;
    if (cmb_csv_open(&csv, path, "frameRate", file->error) && cmb_csv_next(&csv)) {
        double rate = cmb_csv_number(&csv, cmb_csv_column(&csv, "frameRate"), 1e4);
        if (rate < 0.01)
            cmb_error_record(file->error, path, csv.line, "the frame rate is %g", rate);
        else
            file->units.seconds = 1 / rate;
    }
    cmb_csv_close(&csv);
}

static void read_classes(track_file *file, const char *path)
{
    cmb_csv csv;
    cmb_csv_open(&csv, path, "id|trackId,class", file->error);
    int id = cmb_csv_column(&csv, "id|trackId"), class = cmb_csv_column(&csv, "class");
    int direction = cmb_csv_column(&csv, "drivingDirection");
    while (cmb_csv_next(&csv))
        *meta_of(file, id_named(cmb_csv_text(&csv, id))) =
            (track_meta){true, read_cell(&csv, direction) == 1, read_class(file, &csv, class)};
    cmb_csv_close(&csv);
}

static void prepare(track_file *file)
{
    char *recording = beside(file, "recordingMeta.csv"), *tracks = beside(file, "tracksMeta.csv");
    file->own = CMB_NEW(track_memory, 1);
    if (cmb_file_exists(recording))
        read_frame_rate(file, recording);
    if (cmb_file_exists(tracks))
        read_classes(file, tracks);
    else if (!file->options->class)
        cmb_error_record(file->error, tracks, 0,
                         "is missing, and has the classes; or set the parameter class");
    free(recording);
    free(tracks);
}

static void release(void *own)
{
    track_memory_free(own);
    free(own);
}

static void look_up(track_file *file, track_row *row)
{
    const track_meta *meta = meta_of(file, row->object.id);
    row->object.category = meta->is_listed && meta->category >= 0 ? meta->category : CMB_OTHER;
    row->resting_yaw = meta->drives_left ? CMB_PI : 0;
    if (!meta->is_listed && !file->options->class)
        cmb_error_record(&file->remark, file->csv.text.path, row->line,
                         "tracksMeta.csv lacks this track; such objects count as other");
}

/* The place is the upper left corner of an upright box in the picture. */
static bool amend_highd(track_file *file, track_row *row)
{
    look_up(file, row);
    fill_usual_size(&row->object);
    row->object.pose.x += row->object.length / 2;
    row->object.pose.y += row->object.width / 2;
    return true;
}

/* People and bicycles have a size of 0. */
static bool amend_ind(track_file *file, track_row *row)
{
    look_up(file, row);
    if (row->object.length == 0 || row->object.width == 0)
        row->object.length = row->object.width = NAN;
    return true;
}

const track_format HIGHD = {.name = "highD",
                            .required = "frame,id,x,y,width,height,xVelocity,yVelocity",
                            .columns = {[TIME] = "frame",
                                        [ID] = "id",
                                        [X] = "x",
                                        [Y] = "y",
                                        [VX] = "xVelocity",
                                        [VY] = "yVelocity",
                                        [LENGTH] = "width",
                                        [WIDTH] = "height"},
                            .published = {.seconds = USUAL_FRAME, .y_axis = Y_DOWN},
                            .prepare = prepare,
                            .amend = amend_highd,
                            .release = release};

const track_format IND = {.name = "inD or rounD",
                          .required = "trackId,frame,xCenter,yCenter",
                          .columns = {[TIME] = "frame",
                                      [ID] = "trackId",
                                      [X] = "xCenter",
                                      [Y] = "yCenter",
                                      [YAW] = "heading",
                                      [VX] = "xVelocity",
                                      [VY] = "yVelocity",
                                      [LENGTH] = "length",
                                      [WIDTH] = "width"},
                          .published = {.seconds = USUAL_FRAME, .radians = CMB_DEGREE},
                          .prepare = prepare,
                          .amend = amend_ind,
                          .release = release};
