/* NGSIM's vehicle trajectories (US Federal Highway Administration 2006): feet, the middle of the front
 * bumper, and no heading. The original text files have no header: 18 columns on freeways, 24 on streets. */
#include "track_file.h"

#define FIRST_COLUMNS                                                                                        \
    "Vehicle_ID,Frame_ID,Total_Frames,Global_Time,Local_X,Local_Y,Global_X,Global_Y,v_Length,v_Width,"       \
    "v_Class,v_Vel,v_Acc,Lane_ID,"
#define LAST_COLUMNS "Preceding,Following,Space_Headway,Time_Headway"

static bool amend(track_file *file, track_row *row)
{
    double code = read_cell(&file->csv, cmb_csv_column(&file->csv, "v_Class"));
    row->object.category = code == 1 ? CMB_MOTORCYCLE : code == 3 ? CMB_TRUCK : CMB_CAR;
    return true;
}

#define NGSIM_WITH(x, y)                                                                                     \
    .name = "NGSIM", .recording_column = "Location", .amend = amend,                                         \
    .columns = {[TIME] = "Global_Time", [ID] = "Vehicle_ID",   [X] = (x),          [Y] = (y),                \
                [SPEED] = "v_Vel",      [LENGTH] = "v_Length", [WIDTH] = "v_Width"},                         \
    .published = {.seconds = 1e-3, .metres = FOOT, .speed = FOOT, .reference = FRONT}

/* The local frame straightens the road, so it serves only where the state plane's was cut out. */
const track_format NGSIM = {NGSIM_WITH("Global_X", "Global_Y"),
                            .required = "Vehicle_ID,Global_Time,Global_X,Global_Y"};
const track_format NGSIM_LOCAL = {NGSIM_WITH("Local_X", "Local_Y"),
                                  .required = "Vehicle_ID,Global_Time,Local_X,Local_Y"};
const track_format NGSIM_FREEWAY = {NGSIM_WITH("Global_X", "Global_Y"),
                                    .implied_header = FIRST_COLUMNS LAST_COLUMNS};
const track_format NGSIM_STREET = {NGSIM_WITH("Global_X", "Global_Y"),
                                   .implied_header = FIRST_COLUMNS
                                   "O_Zone,D_Zone,Int_ID,Section_ID,Direction,Movement," LAST_COLUMNS};
