/* People seen from above: UCY (Lerner et al. 2007) in metres as it circulates, ETH's obsmat.txt (Pellegrini
 * et al. 2009), and the Stanford Drone Dataset's annotations.txt (Robicquet et al. 2016). */
#include "track_file.h"

static const double ETH_PERIOD = 0.4;   /* s, between labels, whatever the video's rate */
static const double USUAL_PIXEL = 0.04; /* m, in Stanford's videos */

/* The clock starts at the first row. Returns the frames between its track's first two rows, or 0. */
static double read_first_frames(track_file *file)
{
    cmb_error ignored = {0};
    track_file head = {.format = file->format, .options = file->options, .error = &ignored};
    track_row first = {0}, row = {0};
    if (open_table(&head, file->csv.text.path) && read_table_row(&head, &first))
        while (read_table_row(&head, &row) && (row.object.id != first.object.id || row.time == first.time))
            continue;
    track_file_close(&head);
    file->units.first_time = isnan(first.time) ? 0 : first.time;
    return row.object.id == first.object.id ? row.time - first.time : 0;
}

static void prepare_ucy(track_file *file)
{
    read_first_frames(file);
}

static void prepare_eth(track_file *file)
{
    double frames = read_first_frames(file);
    if (frames >= 1)
        file->units.seconds = ETH_PERIOD / frames;
}

static void prepare_stanford(track_file *file)
{
    file->units.metres = USUAL_PIXEL;
    if (file->options->scale == 0)
        cmb_error_record(&file->remark, file->csv.text.path, 0,
                         "is in pixels, and does not say of what size; %g m is assumed until scale is set",
                         USUAL_PIXEL);
}

/* The box is upright in the picture, so it says little of the size. A lost object is out of view. */
static bool amend_stanford(track_file *file, track_row *row)
{
    cmb_csv *csv = &file->csv;
    cmb_pose *pose = &row->object.pose;
    pose->x = (pose->x + cmb_csv_number(csv, cmb_csv_column(csv, "xmax"), CMB_MAX_COORDINATE)) / 2;
    pose->y = (pose->y + cmb_csv_number(csv, cmb_csv_column(csv, "ymax"), CMB_MAX_COORDINATE)) / 2;
    return read_cell(csv, cmb_csv_column(csv, "lost")) != 1;
}

const track_format UCY = {.name = "UCY",
                          .implied_header = "frame,id,x,y",
                          .columns = {[TIME] = "frame", [ID] = "id", [X] = "x", [Y] = "y"},
                          .published = {.seconds = 1 / 25.0},
                          .category = 1 + CMB_PEDESTRIAN,
                          .prepare = prepare_ucy};

/* Its velocities are taken from later rows, and would tell a predictor the future. */
const track_format ETH = {.name = "ETH",
                          .implied_header = "frame,id,x,z,y,v_x,v_z,v_y",
                          .columns = {[TIME] = "frame", [ID] = "id", [X] = "x", [Y] = "y"},
                          .published = {.seconds = 1 / 25.0},
                          .category = 1 + CMB_PEDESTRIAN,
                          .prepare = prepare_eth};

const track_format STANFORD_DRONE = {
    .name = "Stanford Drone",
    .implied_header = "id,xmin,ymin,xmax,ymax,frame,lost,occluded,generated,label",
    .columns = {[TIME] = "frame", [ID] = "id", [CLASS] = "label", [X] = "xmin", [Y] = "ymin"},
    .published = {.seconds = 1 / 30.0, .y_axis = Y_DOWN},
    .prepare = prepare_stanford,
    .amend = amend_stanford};
