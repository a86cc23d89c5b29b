#include <camber/space.h>

cmb_rigid cmb_rigid_of(cmb_pose3 pose)
{
    const double x = pose.qx, y = pose.qy, z = pose.qz, w = pose.qw;
    return (cmb_rigid){{{1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w)},
                        {2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w)},
                        {2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y)}},
                       {pose.x, pose.y, pose.z}};
}

cmb_rigid cmb_rigid_compose(const cmb_rigid *base, const cmb_rigid *local)
{
    cmb_rigid whole = {.origin = cmb_placed(base, local->origin)};
    for (int i = 0; i < 3; i++)
        whole.axes[i] = cmb_turned(base, local->axes[i]);
    return whole;
}

cmb_rigid cmb_rigid_of_rows(const double rows[12])
{
    return (cmb_rigid){
        {{rows[0], rows[4], rows[8]}, {rows[1], rows[5], rows[9]}, {rows[2], rows[6], rows[10]}},
        {rows[3], rows[7], rows[11]}};
}

bool cmb_solve_symmetric(double *matrix, double *values, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        double *row = matrix + i * size;
        for (size_t j = 0; j <= i; j++) {
            const double *above = matrix + j * size;
            double rest = row[j];
            for (size_t k = 0; k < j; k++)
                rest -= row[k] * above[k];
            if (j == i && !(rest > 0))
                return false;
            row[j] = j == i ? sqrt(rest) : rest / above[j];
        }
        for (size_t k = 0; k < i; k++)
            values[i] -= row[k] * values[k];
        values[i] /= row[i];
    }
    for (size_t i = size; i-- > 0;) {
        for (size_t k = i + 1; k < size; k++)
            values[i] -= matrix[k * size + i] * values[k];
        values[i] /= matrix[i * size + i];
    }
    return true;
}
