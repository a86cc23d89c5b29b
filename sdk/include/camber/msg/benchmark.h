/* A recorded scenario of a planning benchmark. */
#ifndef CAMBER_MSG_BENCHMARK_H
#define CAMBER_MSG_BENCHMARK_H

#include <camber/msg/objects.h>

typedef struct {
    const char *scenario, *version, *problem;
    double step;
} cmb_benchmark;

CMB_TYPE(cmb_benchmark, "camber.benchmark/1", "Which problem of a benchmark is being solved.",
         CMB_FIELD(cmb_benchmark, scenario, "", "its id"),
         CMB_FIELD(cmb_benchmark, version, "", "of its format"),
         CMB_FIELD(cmb_benchmark, problem, "", "its id; empty if the scenario has none"),
         CMB_FIELD(cmb_benchmark, step, "s", "between the states that the benchmark judges"));

typedef struct {
    cmb_predictions tracks;
} cmb_true_future;

CMB_TRUTH_TYPE(cmb_true_future, "camber.true_future/1",
               "All that the recorded road users will do. Written once.",
               CMB_NESTED(cmb_true_future, tracks, cmb_predictions,
                          "each with the largest box that it ever has"));

#endif
