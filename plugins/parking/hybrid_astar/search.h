/* Hybrid A* (Dolgov, Thrun, Montemerlo and Diebel 2010), from both ends at once. */
#ifndef PARKING_SEARCH_H
#define PARKING_SEARCH_H

#include "manoeuvre.h"
#include <camber/msg/sketch.h>

typedef struct {
    const space *world;
    tariff prices;
    cmb_pose start, goal;
    int budget;     /* of expansions */
    bool euclidean; /* the plain heuristic, for comparison */
} search_task;

typedef struct {
    const char *failure; /* NULL if there is a way */
    int expansions;
} search_result;

/* The trees are drawn into the sketch, as they lie in the frame `drawn_in`. */
search_result search(const search_task *task, manoeuvre *found, cmb_sketch *sketch, cmb_pose drawn_in);

#endif
