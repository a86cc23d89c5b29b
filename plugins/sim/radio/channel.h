/* A link's losses and delay. Losses come in bursts, by the two states of Gilbert (1960). */
#ifndef SIM_RADIO_CHANNEL_H
#define SIM_RADIO_CHANNEL_H

#include <camber/random.h>

typedef struct {
    double loss, burst, delay; /* at no distance and no load: a share, messages, s */
    double range, capacity;    /* m, and stations, at which nothing gets through */
} channel;

typedef struct {
    double loss, delay;
} link_quality;

/* Both worsen slowly at first, and then fast. */
static inline link_quality channel_quality(const channel *air, double distance, double stations)
{
    double far = distance / air->range, load = stations / air->capacity;
    far = far < 1 ? far * far : 1;
    load = load < 1 ? load * load : 1;
    return (link_quality){1 - (1 - air->loss) * (1 - far * far) * (1 - load),
                          air->delay * (1 + far + 2 * load)};
}

/* Whether the next message is lost. Where bursts of the usual length could not lose so much, they get longer.
 */
static inline bool channel_loses(const channel *air, double loss, bool lost_last, cmb_random *random)
{
    if (loss >= 1)
        return true;
    double recovery = fmin(1 / air->burst, loss > 0 ? (1 - loss) / loss : 1);
    return cmb_random_chance(random, lost_last ? 1 - recovery : recovery * loss / (1 - loss));
}

#endif
