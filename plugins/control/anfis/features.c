#include "features.h"

#define REACH_TIME 0.8  /* s */
#define LEAST_REACH 2.5 /* m */

double anfis_reach(double speed)
{
    return fmax(REACH_TIME * fabs(speed), LEAST_REACH);
}

void anfis_features(const cmb_guidance *guidance, const cmb_path *path, double features[FEATURE_COUNT])
{
    const cmb_tracker *tracker = &guidance->tracker;
    double speed = fabs(guidance->speed), reach = anfis_reach(speed);
    features[LATERAL] = guidance->lateral;
    features[HEADING] = guidance->heading;
    features[SPEED] = speed;
    features[CURVATURE] = guidance->curvature;
    features[CORNERING] = guidance->curvature * speed * speed;
    features[OFFSET] = cmb_guidance_offset(guidance, 1.5 * reach);
    features[AIM] = guidance->heading * reach;
    features[BEND] = guidance->curvature * reach * reach;

    /* Mean curvatures, up to half, one and two reaches ahead. */
    double yaw = tracker->point.yaw, from = 0, to = reach / 2;
    for (int stretch = NEAR; stretch <= DISTANT; stretch++) {
        double next_yaw = cmb_tracker_ahead(tracker, path, to).yaw;
        features[stretch] = cmb_wrap(next_yaw - yaw) / (tracker->point.reverse ? from - to : to - from);
        yaw = next_yaw;
        from = to;
        to *= 2;
    }
}
