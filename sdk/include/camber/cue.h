/* The cells on the ground ahead that all camera cues share, and how they map to the image.
 * Rows run from far to near and columns from left to right, as in a picture. Cells are longer than wide,
 * because a camera resolves range far worse than bearing. */
#ifndef CAMBER_CUE_H
#define CAMBER_CUE_H

#include <camber/geometry.h>
#include <camber/host.h>
#include <camber/msg/vision.h>

CMB_BEGIN_DECLS

enum { CMB_CUE_COLUMNS = 128, CMB_CUE_ROWS = 104, CMB_CUE_CELLS = CMB_CUE_COLUMNS * CMB_CUE_ROWS };
#define CMB_CUE_WIDTH 0.2  /* m, of a cell */
#define CMB_CUE_LENGTH 0.4 /* m, of a cell */
#define CMB_CUE_FAR 46.8   /* m, to the first row's far side */

/* A cell's centre in the ground's frame. */
static inline cmb_point cmb_cue_point(double row, double column)
{
    return cmb_xy(CMB_CUE_FAR - (row + 0.5) * CMB_CUE_LENGTH,
                  (CMB_CUE_COLUMNS / 2.0 - column - 0.5) * CMB_CUE_WIDTH);
}

static inline int cmb_cue_clamp(int index, int count)
{
    return index < 0 ? 0 : index < count ? index : count - 1;
}

/* Beyond the sides, the nearest cell. */
static inline float cmb_cue_at(const float *layer, int row, int column)
{
    return layer[cmb_cue_clamp(row, CMB_CUE_ROWS) * CMB_CUE_COLUMNS + cmb_cue_clamp(column, CMB_CUE_COLUMNS)];
}

/* Bilinear between cell centres. */
float cmb_cue_sample(const float *layer, cmb_point point);

/* The mean over the cells within so many rows and columns. It may work in place. */
void cmb_cue_blur(float *blurred, const float *layer, int rows, int columns);

/* Adds a layer of zeros and returns its values. The name is not copied. A classifier resolves the range
 * from low to high in 256 steps. */
float *cmb_cue_add(cmb_cue *cue, const char *name, float low, float high);
void cmb_cue_free(cmb_cue *cue);

/* The layer of that name in a cue that is present, or among several such; else NULL. */
const float *cmb_cue_layer(const cmb_cue *cue, const char *name);
const float *cmb_cues_layer(cmb_messages cues, const char *name);

/* Gives a raster a size, reusing its values. */
float *cmb_raster_resize(cmb_raster *raster, uint32_t width, uint32_t height);

/* The ground that the camera's mounting implies. */
cmb_ground cmb_ground_of(const cmb_camera *camera, uint32_t width, uint32_t height);

/* Turns the ground to a normal in the camera's frame, of any length. */
void cmb_ground_tilt(cmb_ground *ground, const double up[3]);

/* Where the camera sees a point of the ground. Pixel centres have whole coordinates. */
cmb_point cmb_ground_to_image(const cmb_ground *ground, cmb_point point);

/* The point at depth 1 behind a pixel, from the camera: ahead, left and up. */
void cmb_ground_ray(const cmb_ground *ground, cmb_point pixel, double ray[3]);

/* False above the horizon. */
bool cmb_image_to_ground(const cmb_ground *ground, cmb_point pixel, cmb_point *point);

/* The ground's frame in the world, for a vehicle at that pose. */
static inline cmb_pose cmb_ground_pose(const cmb_ground *ground, cmb_pose vehicle)
{
    return cmb_pose_compose(vehicle, ground->foot);
}

/* Whether there is a disparity, of the ground's image, and a baseline to make depth of it. */
static inline bool cmb_disparity_fits(const cmb_disparity *disparity, const cmb_ground *ground)
{
    return disparity && disparity->raster.count && disparity->raster.width == ground->width &&
           disparity->raster.height == ground->height && ground->camera.baseline > 0;
}

/* Sets a layer to 1 where the image shows the cell, and to 0 elsewhere. */
void cmb_cue_seen(const cmb_ground *ground, float *seen);

/* The pixels [left, right) × [top, bottom) that show a cell. For a cell out of view, the nearest ones. */
typedef struct {
    int left, top, right, bottom;
} cmb_patch;

/* Those of a row of cells. None is empty. */
void cmb_cue_patches(const cmb_ground *ground, int row, cmb_patch patches[CMB_CUE_COLUMNS]);

static inline int cmb_patch_area(cmb_patch patch)
{
    return (patch.right - patch.left) * (patch.bottom - patch.top);
}

/* The mean red, green and blue, 0 to 255. */
void cmb_patch_colour(const cmb_image *image, cmb_patch patch, float colour[3]);

/* Refuses an image that is not in colour, or not the one that the ground was made for. */
cmb_status cmb_cue_check_image(const cmb_image *image, const cmb_ground *ground, const cmb_host *host);

CMB_END_DECLS

#endif
