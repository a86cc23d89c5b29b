#include "median.h"

double quantile_of(double *values, size_t count, double share)
{
    ptrdiff_t wanted = (ptrdiff_t)(share * (double)count), low = 0, high = (ptrdiff_t)count - 1;
    wanted = wanted > high ? high : wanted;
    while (low < high) {
        double pivot = values[wanted];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (values[i] < pivot)
                i++;
            while (pivot < values[j])
                j--;
            if (i <= j) {
                double held = values[i];
                values[i++] = values[j];
                values[j--] = held;
            }
        }
        low = j < wanted ? i : low;
        high = wanted < i ? j : high;
    }
    return values[wanted];
}
