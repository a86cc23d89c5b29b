/* Fernández, Fernández-Llorca and Sotelo 2017, section 3.2, for the point that each cell's pixels show. */
#include <camber/cue.h>
#include <camber/plugin.h>

#define LEAST_DISPARITY 1.0                   /* px; an unknown one reads as far away */
enum { NORMAL_ROWS = 2, NORMAL_COLUMNS = 2 }; /* a normal is taken between cells so far to each side */

typedef struct {
    const cmb_disparity *disparity;
    const cmb_ground *ground;
    cmb_cue *cue;
    float *height, *elevation, *normal_up, *normal_side, *curvature;
    float points[3][CMB_CUE_CELLS], normals[3][CMB_CUE_CELLS];
} surface;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    surface *self = state;
    self->height = cmb_cue_add(self->cue, "height", -0.4f, 0.4f);
    self->elevation = cmb_cue_add(self->cue, "elevation", -1, 2);
    self->normal_up = cmb_cue_add(self->cue, "normal_up", 0, 1);
    self->normal_side = cmb_cue_add(self->cue, "normal_side", 0, 0.5f);
    self->curvature = cmb_cue_add(self->cue, "curvature", 0, 0.5f);
    return CMB_OK;
}

static double mean_disparity(const cmb_raster *disparity, cmb_patch patch)
{
    float sum = 0;
    for (int y = patch.top; y < patch.bottom; y++) {
        float row = 0;
        for (int x = patch.left; x < patch.right; x++)
            row += disparity->values[(size_t)y * disparity->width + (size_t)x];
        sum += row;
    }
    double mean = sum / (float)cmb_patch_area(patch);
    return mean > LEAST_DISPARITY ? mean : LEAST_DISPARITY;
}

static void locate_row(void *context, size_t row, unsigned worker)
{
    (void)worker;
    surface *self = context;
    const cmb_ground *ground = self->ground;
    cmb_patch patches[CMB_CUE_COLUMNS];
    cmb_cue_patches(ground, (int)row, patches);
    for (size_t column = 0, cell = row * CMB_CUE_COLUMNS; column < CMB_CUE_COLUMNS; column++, cell++) {
        cmb_patch patch = patches[column];
        double ray[3];
        cmb_ground_ray(
            ground, cmb_xy((patch.left + patch.right - 1) / 2.0, (patch.top + patch.bottom - 1) / 2.0), ray);
        double depth = ground->camera.focal_x * ground->camera.baseline /
                       mean_disparity(&self->disparity->raster, patch);
        for (int i = 0; i < 3; i++)
            self->points[i][cell] = (float)(ray[i] * depth);
        self->height[cell] = self->elevation[cell] = self->points[2][cell] + (float)ground->elevation;
    }
}

static void find_normal(surface *self, int row, int column)
{
    float ahead[3], left[3], normal[3], square = 1e-12f;
    for (int i = 0; i < 3; i++) {
        const float *axis = self->points[i];
        ahead[i] = cmb_cue_at(axis, row - NORMAL_ROWS, column) - cmb_cue_at(axis, row + NORMAL_ROWS, column);
        left[i] =
            cmb_cue_at(axis, row, column - NORMAL_COLUMNS) - cmb_cue_at(axis, row, column + NORMAL_COLUMNS);
    }
    for (int i = 0; i < 3; i++) {
        normal[i] = ahead[(i + 1) % 3] * left[(i + 2) % 3] - ahead[(i + 2) % 3] * left[(i + 1) % 3];
        square += normal[i] * normal[i];
    }
    for (int i = 0; i < 3; i++)
        self->normals[i][row * CMB_CUE_COLUMNS + column] = normal[i] / sqrtf(square);
}

static cmb_status step(void *state, const cmb_host *host)
{
    surface *self = state;
    if (!host->fresh(host, self->disparity)) /* else an old picture would pass for a new one */
        return CMB_IDLE;
    self->cue->present = cmb_disparity_fits(self->disparity, self->ground);
    if (!self->cue->present)
        return CMB_OK;
    host->parallel_for(host, CMB_CUE_ROWS, locate_row, self);
    for (int i = 0; i < 3; i++)
        cmb_cue_blur(self->points[i], self->points[i], 1, 0);
    for (int row = 0; row < CMB_CUE_ROWS; row++)
        for (int column = 0; column < CMB_CUE_COLUMNS; column++)
            find_normal(self, row, column);
    for (int cell = 0; cell < CMB_CUE_CELLS; cell++) {
        self->normal_up[cell] = self->normals[2][cell];
        self->normal_side[cell] = fabsf(self->normals[1][cell]);
    }

    /* Where normals disagree, their mean is short: the root of its shortfall is their spread in radians. */
    for (int i = 0; i < 3; i++)
        cmb_cue_blur(self->normals[i], self->normals[i], 1, 1);
    for (int cell = 0; cell < CMB_CUE_CELLS; cell++) {
        float x = self->normals[0][cell], y = self->normals[1][cell], z = self->normals[2][cell];
        self->curvature[cell] = sqrtf(fabsf(1 - x * x - y * y - z * z));
    }
    return CMB_OK;
}

static void destroy(void *state)
{
    cmb_cue_free(((surface *)state)->cue);
}

CMB_PLUGIN(surface, "detection.surface", "A cue from stereo: height above the ground, normals and curvature.",
           CMB_INPUTS(CMB_PORT(surface, disparity, cmb_disparity), CMB_PORT(surface, ground, cmb_ground)),
           CMB_OUTPUTS(CMB_PORT(surface, cue, cmb_cue)), .start = start, .step = step, .destroy = destroy);
