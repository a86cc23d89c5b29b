#include "scan_match.h"

#define POINT_SIGMA 0.12    /* m; above a laser's noise, since neighbouring points share their errors */
#define LOOSE_WEIGHT 0.3    /* of a point on no wall */
#define SLIDING_WEIGHT 1e-3 /* along a wall */
#define SETTLED 2e-4        /* m or rad: a smaller step ends a stage */
#define POOR_GUESS 0.3      /* m of sigma */
#define GUESS_WEIGHT 0.005  /* of fit, that a result loses for each chi² from the guess */
enum { STAGE_ITERATIONS = 6, SIDE_HEADINGS = 2 };

typedef struct {
    double tolerance, reach; /* m: the error at which a pair's weight is a quarter, and the furthest pair */
    size_t most_points;
} stage;

static const stage ROUGH[] = {{0.5, 1.5, 60}, {0.2, 0.8, 60}}, FINE[] = {{0.2, 0.8, 400}, {0.08, 0.5, 400}};

/* Over x, y and yaw in the pose's frame. */
typedef struct {
    double h[6], right[3];
} equations;

static void add_row(equations *sum, cmb_point direction, cmb_point lever, double error, double weight)
{
    const double row[3] = {direction.x, direction.y, cmb_cross(lever, direction)};
    for (int i = 0, at = 0; i < 3; i++) {
        sum->right[i] -= weight * row[i] * error;
        for (int k = i; k < 3; k++)
            sum->h[at++] += weight * row[i] * row[k];
    }
}

/* Returns the fit. */
static double add_pairs(equations *sum, const scan_cloud *scan, const scan_cloud *cloud, cmb_pose pose,
                        stage how)
{
    cmb_frame frame = cmb_frame_of(pose), turn = {.forward = frame.forward};
    double fit = 0, tried = 0;
    for (size_t i = 0; i < scan->count; i += 1 + scan->count / how.most_points, tried++) {
        cmb_point own = scan->points[i].at;
        const scan_point *near = scan_cloud_nearest(cloud, cmb_to_world(frame, own), how.reach);
        if (!near)
            continue;
        cmb_point error = cmb_sub(own, cmb_to_local(frame, near->at)),
                  normal = cmb_to_local(turn, near->normal);
        bool on_wall = normal.x != 0 || normal.y != 0;
        normal = on_wall ? normal : cmb_xy(1, 0);
        cmb_point tangent = {-normal.y, normal.x};
        double across = cmb_dot(error, normal), along = cmb_dot(error, tangent);
        double weights[2] = {on_wall ? 1 : LOOSE_WEIGHT, on_wall ? SLIDING_WEIGHT : LOOSE_WEIGHT};
        /* Geman and McClure's kernel. */
        double trust =
            1 / (1 + (weights[0] * across * across + weights[1] * along * along) / cmb_square(how.tolerance));
        double weight = cmb_square(trust / POINT_SIGMA);
        add_row(sum, normal, own, across, weight * weights[0]);
        add_row(sum, tangent, own, along, weight * weights[1]);
        fit += trust;
    }
    return tried > 0 ? fit / tried : 0;
}

static void add_guess(equations *sum, cmb_pose pose, pose_guess guess)
{
    cmb_pose way = cmb_pose_relative(pose, guess.pose);
    double weight = 1 / cmb_square(guess.sigma), yaw_weight = 1 / cmb_square(guess.yaw_sigma);
    sum->h[0] += weight, sum->h[3] += weight, sum->h[5] += yaw_weight;
    sum->right[0] += weight * way.x, sum->right[1] += weight * way.y,
        sum->right[2] += yaw_weight * cmb_wrap(way.yaw);
}

static cmb_pose solve(const equations *sum)
{
    const double *h = sum->h, *b = sum->right;
    double yy = h[3] - h[1] * h[1] / h[0], shared = h[4] - h[1] * h[2] / h[0], by = b[1] - h[1] * b[0] / h[0];
    double yaw =
        (b[2] - h[2] * b[0] / h[0] - shared * by / yy) / (h[5] - h[2] * h[2] / h[0] - shared * shared / yy);
    double y = (by - shared * yaw) / yy;
    return (cmb_pose){(b[0] - h[1] * y - h[2] * yaw) / h[0], y, yaw};
}

static scan_match descend(const scan_cloud *scan, const scan_cloud *cloud, pose_guess guess, cmb_pose start,
                          const stage stages[2])
{
    scan_match match = {.pose = start};
    for (const stage *how = stages; how < stages + 2; how++) {
        for (int iteration = 0; iteration < STAGE_ITERATIONS; iteration++) {
            equations sum = {0};
            match.fit = add_pairs(&sum, scan, cloud, match.pose, *how);
            add_guess(&sum, match.pose, guess);
            cmb_pose step = solve(&sum);
            match.pose = cmb_pose_compose(match.pose, step);
            for (int i = 0; i < 6; i++)
                match.information[i] = sum.h[i];
            if (fmax(hypot(step.x, step.y), fabs(step.yaw)) < SETTLED)
                break;
        }
    }
    return match;
}

scan_match scan_match_near(const scan_cloud *scan, const scan_cloud *indexed, pose_guess guess)
{
    return descend(scan, indexed, guess, guess.pose, FINE);
}

static double merit(scan_match match, pose_guess guess)
{
    cmb_pose off = cmb_pose_relative(guess.pose, match.pose);
    return match.fit - GUESS_WEIGHT * (cmb_square(hypot(off.x, off.y) / guess.sigma) +
                                       cmb_square(cmb_wrap(off.yaw) / guess.yaw_sigma));
}

scan_match scan_match_around(const scan_cloud *scan, const scan_cloud *indexed, pose_guess guess)
{
    static const cmb_point SHIFTS[] = {{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    scan_match best = {.pose = guess.pose, .fit = -1};
    for (size_t i = 0; i < (guess.sigma > POOR_GUESS ? CMB_COUNT(SHIFTS) : 1); i++) {
        for (int turn = -SIDE_HEADINGS; turn <= SIDE_HEADINGS; turn++) {
            cmb_pose offset = {SHIFTS[i].x * guess.sigma, SHIFTS[i].y * guess.sigma, turn * guess.yaw_sigma};
            scan_match match = descend(scan, indexed, guess, cmb_pose_compose(guess.pose, offset), ROUGH);
            best = merit(match, guess) > merit(best, guess) ? match : best;
        }
    }
    return descend(scan, indexed, guess, best.pose, FINE);
}
