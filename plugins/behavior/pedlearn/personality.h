/* A guess at a person's traits, and at the room that they want, from how they walk. */
#ifndef PEDLEARN_PERSONALITY_H
#define PEDLEARN_PERSONALITY_H

#include <camber/msg/people.h>

#define USUAL_PACE 1.4 /* m/s */
#define USUAL_ROOM 0.8 /* m */

/* `pace` is the preferred speed, and `room` half the distance kept from the nearest other. */
cmb_personality personality_of(int64_t id, double pace, double room);

#endif
