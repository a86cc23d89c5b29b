#ifndef RELAX_H
#define RELAX_H

#include <camber/host.h>
#include <camber/msg/places.h>

/* Replaces the poses of the stations, which are the odometry's. False if the graph is singular. */
bool relax_survey(cmb_survey *survey, int rounds, const cmb_host *host);

#endif
