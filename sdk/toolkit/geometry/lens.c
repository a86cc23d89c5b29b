#include <camber/lens.h>
#include <string.h>

static const double LEAST_DEPTH = 1e-6;      /* of a unit ray, from the centre of projection */
static const double PULL_TO_INFINITY = 1e-9; /* keeps a point without a baseline solvable */
enum { REWEIGHTINGS = 2 };

cmb_lens cmb_lens_of(const cmb_camera *camera, uint32_t width, uint32_t height, bool is_right)
{
    cmb_lens lens = {width,      height, camera->focal_x, camera->focal_y, camera->centre_x, camera->centre_y,
                     .mirror = 0};
    memcpy(lens.to_vehicle, camera->to_vehicle, sizeof lens.to_vehicle);
    for (size_t row = 0; is_right && row < 3; row++)
        lens.to_vehicle[4 * row + 3] += camera->baseline * lens.to_vehicle[4 * row];
    return lens;
}

cmb_vector cmb_lens_ray(const cmb_lens *lens, cmb_point pixel)
{
    double x = (pixel.x - lens->centre_x) / lens->focal_x, y = (pixel.y - lens->centre_y) / lens->focal_y;
    double spread = x * x + y * y, xi = lens->mirror;
    double lift = (xi + sqrt(fmax(1 + (1 - xi * xi) * spread, 0))) / (1 + spread);
    return cmb_unit3((cmb_vector){lift * x, lift * y, lift - xi});
}

bool cmb_lens_pixel(const cmb_lens *lens, cmb_vector direction, cmb_point *pixel)
{
    double length = cmb_length3(direction), depth = direction.z + lens->mirror * length;
    if (!(depth > LEAST_DEPTH * length) || lens->mirror * direction.z + length <= 0)
        return false;
    *pixel = cmb_xy(lens->centre_x + lens->focal_x * direction.x / depth,
                    lens->centre_y + lens->focal_y * direction.y / depth);
    return true;
}

bool cmb_features_are_sound(const cmb_features *features)
{
    for (size_t i = 0; i < features->count; i++) {
        const cmb_feature *it = &features->items[i];
        if (it->lens >= features->lens_count || !isfinite(it->u + it->v) ||
            (i && (it->id < it[-1].id || (it->id == it[-1].id && it->lens <= it[-1].lens))))
            return false;
        const cmb_lens *lens = &features->lenses[it->lens];
        if (!(lens->width && lens->height && lens->focal_x > 0 && lens->focal_y > 0))
            return false;
    }
    return true;
}

cmb_sightline cmb_sightline_of(const cmb_lens *lens, cmb_point pixel)
{
    cmb_vector ray = cmb_lens_ray(lens, pixel), deeper = cmb_plus((cmb_vector){0, 0, 1}, lens->mirror, ray);
    double depth = ray.z + lens->mirror;
    cmb_sightline local = {
        .ray = ray,
        .across = {
            cmb_times(lens->focal_x / depth, cmb_plus((cmb_vector){1, 0, 0}, -ray.x / depth, deeper)),
            cmb_times(lens->focal_y / depth, cmb_plus((cmb_vector){0, 1, 0}, -ray.y / depth, deeper))}};
    cmb_rigid mount = cmb_rigid_of_rows(lens->to_vehicle);
    return cmb_sightline_placed(&mount, &local);
}

cmb_sightline cmb_sightline_placed(const cmb_rigid *frame, const cmb_sightline *local)
{
    return (cmb_sightline){cmb_placed(frame, local->origin),
                           cmb_turned(frame, local->ray),
                           {cmb_turned(frame, local->across[0]), cmb_turned(frame, local->across[1])}};
}

double cmb_sightline_error(const cmb_sightline *line, const cmb_far_point *point)
{
    cmb_vector direction = cmb_far_point_from(point, line->origin);
    double along = cmb_dot3(line->ray, direction);
    cmb_point miss = {cmb_dot3(line->across[0], direction), cmb_dot3(line->across[1], direction)};
    return along > 0 ? cmb_norm(miss) / along : INFINITY;
}

/* The errors are linear in the two turns of the ray and the nearness, but for their divisors. */
static void refine(const cmb_sightline *lines, size_t count, cmb_far_point *point)
{
    const cmb_vector turns[2] = {cmb_unit3(lines->across[0]), cmb_unit3(lines->across[1])};
    double normal[9] = {[8] = PULL_TO_INFINITY}, step[3] = {0};
    for (const cmb_sightline *line = lines; line < lines + count; line++) {
        cmb_vector direction = cmb_far_point_from(point, line->origin);
        cmb_vector base = cmb_plus(point->anchor, -1, line->origin);
        double weight = 1 / fmax(cmb_dot3(direction, direction), LEAST_DEPTH);
        for (int k = 0; k < 2; k++) {
            cmb_vector across = line->across[k];
            const double slopes[] = {cmb_dot3(across, turns[0]), cmb_dot3(across, turns[1]),
                                     cmb_dot3(across, base)};
            for (int i = 0; i < 3; i++) {
                step[i] -= weight * slopes[i] * cmb_dot3(across, direction);
                for (int j = 0; j <= i; j++)
                    normal[3 * i + j] += weight * slopes[i] * slopes[j];
            }
        }
    }
    if (!cmb_solve_symmetric(normal, step, 3))
        return;
    cmb_vector ray = cmb_plus(cmb_plus(point->ray, step[0], turns[0]), step[1], turns[1]);
    point->nearness = (point->nearness + step[2]) / cmb_length3(ray);
    point->ray = cmb_unit3(ray);
}

double cmb_triangulate(const cmb_sightline *lines, size_t count, cmb_far_point *point)
{
    *point = (cmb_far_point){lines->origin, lines->ray, 0};
    for (int i = 0; i < REWEIGHTINGS; i++)
        refine(lines, count, point);
    double worst = 0;
    for (size_t i = 0; i < count; i++)
        worst = fmax(worst, cmb_sightline_error(&lines[i], point));
    return worst;
}
