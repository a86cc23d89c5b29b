/* Formulas 8.1 to 8.11 of the paper, for a unit radius. Their conditions on signs are left out: a curve that
 * breaks them is not the shortest, but still arrives, and may pass where the shortest is blocked. */
#include "reeds_shepp.h"

#define QUARTER (CMB_PI / 2)

/* From the centre of the start's left circle to that of the goal's left and right circles. */
typedef struct {
    double left_distance, left_angle, right_distance, right_angle, yaw;
} problem;

typedef bool formula(const problem *p, double lengths[5]);

static bool left_straight_left(const problem *p, double lengths[5])
{
    lengths[0] = p->left_angle;
    lengths[1] = p->left_distance;
    lengths[2] = p->yaw - lengths[0];
    return true;
}

static double tangent(double distance)
{
    return sqrt(distance * distance - 4);
}

static bool left_straight_right(const problem *p, double lengths[5])
{
    if (p->right_distance < 2)
        return false;
    lengths[1] = tangent(p->right_distance);
    lengths[0] = p->right_angle + atan2(2, lengths[1]);
    lengths[2] = lengths[0] - p->yaw;
    return true;
}

static bool three_turns(const problem *p, double lengths[5])
{
    if (p->left_distance > 4)
        return false;
    lengths[1] = -2 * asin(p->left_distance / 4);
    lengths[0] = p->left_angle + lengths[1] / 2 + CMB_PI;
    lengths[2] = p->yaw - lengths[0] + lengths[1];
    return true;
}

/* The middle turns have one cosine, and the third is backwards. The second is forwards if there is one cusp.
 */
static bool four_turns(const problem *p, double cosine, bool has_one_cusp, double lengths[5])
{
    double third = -acos(cosine), second = has_one_cusp ? -third : third, between = second - third;
    double sine = copysign(sqrt(1 - cosine * cosine), second);
    cmb_point turned = has_one_cusp ? cmb_xy(2 * cosine * cosine - 1, 2 * sine * cosine) : cmb_xy(1, 0);
    double skew = atan2(cosine - turned.x - 1, sine - turned.y);
    lengths[0] = p->right_angle - skew + (2 * (turned.x - 2 * cosine) + 3 < 0 ? CMB_PI : 0);
    lengths[1] = second;
    lengths[2] = third;
    lengths[3] = lengths[0] - between - p->yaw;
    return true;
}

static bool four_turns_one_cusp(const problem *p, double lengths[5])
{
    double cosine = (2 + p->right_distance) / 4;
    return cosine <= 1 && four_turns(p, cosine, true, lengths);
}

static bool four_turns_two_cusps(const problem *p, double lengths[5])
{
    double cosine = (20 - cmb_square(p->right_distance)) / 16;
    return cosine >= 0 && cosine <= 1 && four_turns(p, cosine, false, lengths);
}

static bool quarter_straight_left(const problem *p, double lengths[5])
{
    if (p->left_distance < 2)
        return false;
    lengths[0] = p->left_angle + atan2(tangent(p->left_distance), -2);
    lengths[1] = -QUARTER;
    lengths[2] = 2 - tangent(p->left_distance);
    lengths[3] = p->yaw - QUARTER - lengths[0];
    return true;
}

static bool quarter_straight_right(const problem *p, double lengths[5])
{
    lengths[0] = p->right_angle + QUARTER;
    lengths[1] = -QUARTER;
    lengths[2] = 2 - p->right_distance;
    lengths[3] = lengths[0] + QUARTER - p->yaw;
    return p->right_distance >= 2;
}

static bool quarter_straight_quarter(const problem *p, double lengths[5])
{
    if (p->right_distance < 2)
        return false;
    lengths[0] = p->right_angle + atan2(tangent(p->right_distance), -2);
    lengths[1] = lengths[3] = -QUARTER;
    lengths[2] = 4 - tangent(p->right_distance);
    lengths[4] = lengths[0] - p->yaw;
    return true;
}

static const struct {
    formula *solve;
    const char *word;
    bool has_mirror_in_time; /* read from its end, it is another family */
} families[] = {
    {left_straight_left, "LSL", false},
    {left_straight_right, "LSR", false},
    {three_turns, "LRL", true},
    {four_turns_one_cusp, "LRLR", false},
    {four_turns_two_cusps, "LRLR", false},
    {quarter_straight_left, "LRSL", true},
    {quarter_straight_right, "LRSR", true},
    {quarter_straight_quarter, "LRSLR", false},
};

typedef struct {
    double gear, side; /* -1 swaps forwards and backwards, and left and right */
    bool from_end;
} symmetry;

static problem problem_of(cmb_pose goal, cmb_point heading, symmetry change)
{
    cmb_point place = cmb_place(goal);
    if (change.from_end)
        place = cmb_xy(cmb_dot(place, heading), cmb_cross(place, heading));
    double x = change.gear * place.x, y = change.side * place.y - 1,
           sine = change.gear * change.side * heading.y;
    cmb_point left = {x - sine, y + heading.x}, right = {x + sine, y - heading.x};
    return (problem){cmb_norm(left), atan2(left.y, left.x), cmb_norm(right), atan2(right.y, right.x),
                     change.gear * change.side * goal.yaw};
}

static void spell(rs_curve *curve, const char *word, const double *lengths, symmetry change, double radius)
{
    size_t count = word[3] == '\0' ? 3 : word[4] == '\0' ? 4 : 5;
    curve->count = 0;
    curve->length = 0;
    for (size_t place = 0; place < count; place++) {
        size_t i = change.from_end ? count - 1 - place : place;
        double turn = word[i] == 'S' ? 0 : word[i] == 'L' ? change.side : -change.side, length = lengths[i];
        while (turn != 0 && fabs(length) > CMB_PI)
            length -= copysign(2 * CMB_PI, length);
        if (fabs(length) > 1e-9)
            curve->arcs[curve->count++] = (arc){turn / radius, change.gear * length * radius};
        curve->length += fabs(length) * radius;
    }
}

/* Stops at a curve that is no longer than `enough`. */
static size_t list_curves(cmb_pose from, cmb_pose to, double radius, double enough, rs_curve *curves)
{
    cmb_pose goal = cmb_pose_relative(from, to);
    goal = (cmb_pose){goal.x / radius, goal.y / radius, goal.yaw};
    cmb_point heading = cmb_direction(goal.yaw);
    size_t count = 0;
    for (unsigned bits = 0; bits < 8; bits++) {
        symmetry change = {bits & 1 ? -1 : 1, bits & 2 ? -1 : 1, bits & 4};
        problem changed = problem_of(goal, heading, change);
        for (size_t i = 0; i < CMB_COUNT(families); i++) {
            double lengths[5] = {0};
            if ((change.from_end && !families[i].has_mirror_in_time) || !families[i].solve(&changed, lengths))
                continue;
            spell(&curves[count], families[i].word, lengths, change, radius);
            if (curves[count++].length <= enough)
                return count;
        }
    }
    return count;
}

size_t rs_curves(cmb_pose from, cmb_pose to, double radius, rs_curve curves[RS_MOST_CURVES])
{
    return list_curves(from, to, radius, -1, curves);
}

rs_curve rs_shortest(cmb_pose from, cmb_pose to, double radius, double enough)
{
    rs_curve curves[RS_MOST_CURVES];
    size_t count = list_curves(from, to, radius, enough, curves), best = 0;
    for (size_t i = 1; i < count; i++)
        best = curves[i].length < curves[best].length ? i : best;
    return curves[best];
}
