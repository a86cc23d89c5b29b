#include "system.h"

/* From 0 at `from` to 1 at `to`; a step if they are equal. */
static double rising(double x, double from, double to)
{
    return x >= to ? 1 : x <= from ? 0 : (x - from) / (to - from);
}

static double falling(double x, double from, double to)
{
    return rising(-x, -to, -from);
}

static double least(double a, double b)
{
    return a < b ? a : b;
}

static double s_curve(double x, double from, double to)
{
    if (from >= to)
        return x >= (from + to) / 2;
    double share = rising(x, from, to);
    return share < 0.5 ? 2 * share * share : 1 - 2 * (1 - share) * (1 - share);
}

static double z_curve(double x, double from, double to)
{
    return s_curve(-x, -to, -from);
}

static double gaussian(double x, double spread, double centre)
{
    double z = (x - centre) / spread;
    return exp(-z * z / 2);
}

static double sigmoid(double x, double slope, double centre)
{
    return 1 / (1 + exp(-slope * (x - centre)));
}

double fuzzy_membership(const fuzzy_term *term, double x)
{
    const double *p = term->params;
    switch (term->shape) {
    case TRIMF:
        return least(rising(x, p[0], p[1]), falling(x, p[1], p[2]));
    case TRAPMF:
        return least(rising(x, p[0], p[1]), falling(x, p[2], p[3]));
    case GAUSSMF:
        return gaussian(x, p[0], p[1]);
    case GAUSS2MF:
        return (x < p[1] ? gaussian(x, p[0], p[1]) : 1) * (x > p[3] ? gaussian(x, p[2], p[3]) : 1);
    case GBELLMF:
        return 1 / (1 + pow(fabs((x - p[2]) / p[0]), 2 * p[1]));
    case SIGMF:
        return sigmoid(x, p[0], p[1]);
    case DSIGMF:
        return fabs(sigmoid(x, p[0], p[1]) - sigmoid(x, p[2], p[3]));
    case PSIGMF:
        return sigmoid(x, p[0], p[1]) * sigmoid(x, p[2], p[3]);
    case PIMF:
        return s_curve(x, p[0], p[1]) * z_curve(x, p[2], p[3]);
    case SMF:
        return s_curve(x, p[0], p[1]);
    case ZMF:
        return z_curve(x, p[0], p[1]);
    case LINSMF:
        return rising(x, p[0], p[1]);
    case LINZMF:
        return falling(x, p[0], p[1]);
    default:
        return 0;
    }
}
