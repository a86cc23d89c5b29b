/* corridor_peer HYPOTHESES: milliseconds for a selection over 20 segments, and for an exhaustive search of
 * each. */
#include "tests/plugins/corridor/multi_hypothesis/models.h"

#include <stdio.h>
#include <time.h>

enum { SEGMENTS = 20, ROUNDS = 20 };

static double milliseconds(void)
{
    return 1000.0 * (double)clock() / CLOCKS_PER_SEC;
}

int main(int argc, char **argv)
{
    size_t count = argc > 1 ? strtoul(argv[1], NULL, 10) : 100;
    cmb_road_hypotheses road = {0};
    make_random_road(&road, &(cmb_random){1}, count, SEGMENTS, (size_t)ceil(sqrt((double)count)));
    inference search = {.aim.width = 2};
    cmb_corridor corridor = {0};
    double start = milliseconds(), sum = 0;
    for (int round = 0; round < ROUNDS; round++)
        infer_corridor(&search, &road, &corridor);
    double middle = milliseconds();
    for (size_t segment = 0; segment < SEGMENTS; segment++)
        sum += exhaustive_search(&road, segment, search.aim.width);
    printf("%f %f\n", (middle - start) / ROUNDS, milliseconds() - middle);
    return corridor.count == SEGMENTS + 1 && sum > 0 ? 0 : 1;
}
