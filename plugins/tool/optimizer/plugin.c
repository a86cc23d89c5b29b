/* NLopt calls the cost function, but here the caller must. So each call searches anew from the start, with
 * the costs that are known, until the search asks for one more. That also lets a killed tuning go on. */
#include <camber/memory.h>
#include <camber/plugin.h>
#include <nlopt.h>

static const double FIRST_STEP = 0.2, TOLERANCE = 1e-4;

typedef struct {
    int32_t algorithm;
    double *start;
    size_t dimensions;
    double *costs;
    size_t cost_count;
} search_so_far;

CMB_TYPE(search_so_far, "camber.search_so_far/1", "A search for the least cost in the unit cube.",
         CMB_ENUM(search_so_far, algorithm, "subplex|nelder_mead|bobyqa|direct", ""),
         CMB_ARRAY(search_so_far, start, dimensions, "", "each from 0 to 1"),
         CMB_ARRAY(search_so_far, costs, cost_count, "", "of the points given so far"));

typedef struct {
    double *point;
    size_t count;
} next_trial;

CMB_TYPE(next_trial, "camber.next_trial/1", "Where the cost is wanted.",
         CMB_ARRAY(next_trial, point, count, "", "empty once the search has converged"));

typedef struct {
    const search_so_far *known;
    next_trial *next;
    size_t asked;
    nlopt_opt optimizer;
} replay;

static double recall_cost(unsigned dimensions, const double *point, double *gradient, void *context)
{
    (void)gradient;
    replay *self = context;
    if (self->asked < self->known->cost_count)
        return self->known->costs[self->asked++];
    while (self->next->count < dimensions) {
        double coordinate = point[self->next->count];
        CMB_PUSH(self->next->point, self->next->count, coordinate);
    }
    nlopt_force_stop(self->optimizer);
    return 0;
}

static cmb_status next(const void *argument, void *result, const cmb_host *host)
{
    static const nlopt_algorithm algorithms[] = {NLOPT_LN_SBPLX, NLOPT_LN_NELDERMEAD, NLOPT_LN_BOBYQA,
                                                 NLOPT_GN_DIRECT_L};
    const search_so_far *known = argument;
    if (known->dimensions == 0)
        return cmb_refuse(host, "'start' is empty");
    replay self = {known, result, 0, nlopt_create(algorithms[known->algorithm], (unsigned)known->dimensions)};
    double least,
        *point = memcpy(CMB_NEW(double, known->dimensions), known->start, known->dimensions * sizeof(double));
    nlopt_set_min_objective(self.optimizer, recall_cost, &self);
    nlopt_set_lower_bounds1(self.optimizer, 0);
    nlopt_set_upper_bounds1(self.optimizer, 1);
    nlopt_set_initial_step1(self.optimizer, FIRST_STEP);
    nlopt_set_xtol_abs1(self.optimizer, TOLERANCE);
    nlopt_result outcome = nlopt_optimize(self.optimizer, point, &least);
    nlopt_destroy(self.optimizer);
    free(point);
    return outcome == NLOPT_INVALID_ARGS ? cmb_refuse(host, "'start' lies outside the unit cube") : CMB_OK;
}

CMB_PLUGIN(char, "tool.optimizer", "NLopt's searches without derivatives, for scripts.",
           CMB_FUNCTIONS(CMB_FUNCTION("next", next, search_so_far, next_trial, "The next point to try.")));
