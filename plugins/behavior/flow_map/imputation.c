#include "imputation.h"

#include <camber/memory.h>

#define NARROWEST 0.4 /* cells: the kernel's first deviation */
#define WIDENING 1.3
#define REACH 2.5 /* deviations */
enum { WIDENINGS = 7, AVERAGED = 4 };

static size_t slot_of(const sighting *seen)
{
    return (uint64_t)seen->id % PERSON_SLOTS;
}

int people_among(const sightings *all)
{
    bool taken[PERSON_SLOTS] = {false};
    int count = 0;
    for (size_t i = 0; i < all->count; i++) {
        count += !taken[slot_of(&all->items[i])];
        taken[slot_of(&all->items[i])] = true;
    }
    return count;
}

static void add_neighbour(imputation *self, const sighting *seen, double weight)
{
    size_t slot = slot_of(seen);
    self->persons[slot].sum += weight;
    self->persons[slot].nearest = fmax(self->persons[slot].nearest, weight);
    CMB_PUSH(self->neighbours, self->neighbour_count, (neighbour){seen, weight});
}

/* One person's rows are not independent, so together they are worth what the nearest is. Returns the sum of
 * that. Who lingers still gets more of the weight, as of the time that the place is used. */
static double count_people_once(imputation *self, double dwelling)
{
    double people = 0;
    self->total = 0;
    for (size_t i = 0; i < self->neighbour_count; i++) {
        size_t slot = slot_of(self->neighbours[i].seen);
        double once = self->persons[slot].nearest / self->persons[slot].sum;
        people += self->neighbours[i].weight * once;
        self->total += self->neighbours[i].weight *= powf((float)once, (float)(1 - dwelling));
    }
    for (size_t i = 0; i < self->neighbour_count; i++) {
        size_t slot = slot_of(self->neighbours[i].seen);
        self->persons[slot].sum = self->persons[slot].nearest = 0;
    }
    return people;
}

/* With a deviation of 0, those in the cell itself. */
static double gather(imputation *self, const sightings *all, cell at, double deviation,
                     const imputation_options *options)
{
    cmb_point centre = cmb_cell_centre(at.column, at.row, all->side);
    double stretch = options->stretch;
    int64_t reach = (int64_t)ceil(REACH * deviation * stretch / all->side);
    self->neighbour_count = 0;
    for (int64_t row = at.row - reach; row <= at.row + reach; row++) {
        const sighting *end = sightings_from(all, (cell){at.column + reach + 1, row});
        for (const sighting *seen = sightings_from(all, (cell){at.column - reach, row}); seen < end; seen++) {
            cmb_point offset = cmb_sub(seen->place, centre);
            double squared = cmb_square(cmb_dot(offset, seen->heading) / stretch) +
                             cmb_square(cmb_cross(offset, seen->heading));
            if (!reach || squared < cmb_square(REACH * deviation))
                add_neighbour(self, seen, reach ? expf((float)(-0.5 * squared / cmb_square(deviation))) : 1);
        }
    }
    return count_people_once(self, options->dwelling);
}

/* By their weights, and evenly, which adds less noise than independent draws. */
static void draw(imputation *self, cmb_random *random)
{
    double gap = self->total / VIRTUAL_OBSERVATIONS, next = cmb_random_uniform(random, 0, gap), passed = 0;
    self->count = 0;
    for (size_t i = 0; i < self->neighbour_count; i++)
        for (passed += self->neighbours[i].weight; next < passed && self->count < VIRTUAL_OBSERVATIONS;
             next += gap)
            self->samples[self->count++] = self->neighbours[i].seen->velocity;
    for (size_t i = self->count; i > 1; i--) {
        size_t other = cmb_random_below(random, i);
        velocity kept = self->samples[i - 1];
        self->samples[i - 1] = self->samples[other];
        self->samples[other] = kept;
    }
}

/* Each becomes the kernel-weighted mean of a few sightings: smoother, but opposed streams blur into a third.
 */
static void average(imputation *self)
{
    velocity drawn[VIRTUAL_OBSERVATIONS];
    memcpy(drawn, self->samples, sizeof drawn);
    for (size_t i = 0; i < self->count; i++) {
        cmb_point heading = {0, 0};
        double speed = 0;
        for (size_t j = i; j < i + AVERAGED; j++) {
            heading = cmb_add(heading, cmb_direction(drawn[j % self->count].direction));
            speed += drawn[j % self->count].speed / AVERAGED;
        }
        self->samples[i] = (velocity){atan2(heading.y, heading.x), speed};
    }
}

void impute(imputation *self, const sightings *all, cell at, const imputation_options *options,
            cmb_random *random)
{
    double deviation = options->method == NO_IMPUTATION ? 0 : NARROWEST * all->side;
    self->support = self->people = gather(self, all, at, deviation, options);
    for (int i = 0; i < WIDENINGS && deviation > 0 && self->people < options->people; i++)
        self->people = gather(self, all, at, deviation *= WIDENING, options);
    draw(self, random);
    if (options->method == NADARAYA_WATSON)
        average(self);
}
