#include "chains.h"

#include <camber/memory.h>

static const double LEAST_CORRELATION = 0.7; /* of two regions' histograms */
static const double LEAST_PARALLAX = 0.03;   /* rad between a chain's ends, for a depth */
enum { LONGEST_GAP = 2 };                    /* key frames */

static double correlation(const float *a, const float *b)
{
    spread pairs = {0};
    for (int i = 0; i < HISTOGRAM_BINS; i++)
        spread_add(&pairs, (cmb_vector){a[i], b[i], 0});
    return pairs.squares[0].y / sqrt(pairs.squares[0].x * pairs.squares[1].y);
}

/* A chain of one. Its sigma points lie √2 times the columns of the covariance's root from the mean. */
static chain chain_of(const region *it, const key_frame *own)
{
    const spread *pixels = &it->pixels;
    cmb_point mean = {pixels->mean.x, pixels->mean.y};
    double across = sqrt(pixels->squares[0].x / pixels->count),
           shear = across > 0 ? pixels->squares[0].y / pixels->count / across : 0;
    const cmb_point roots[] = {{across, shear},
                               {0, sqrt(fmax(pixels->squares[1].y / pixels->count - shear * shear, 0))}};
    cmb_sightline local = cmb_sightline_of(&own->lens, mean);
    chain link = {{cmb_sightline_placed(&own->eye, &local)}, .count = 1, .last_view = own->number};
    for (int i = 0; i < SIGMA_POINTS; i++)
        link.sigma_rays[0][i] =
            ray_through(own, cmb_add(mean, cmb_scale(roots[i / 2], i % 2 ? M_SQRT2 : -M_SQRT2)));
    memcpy(link.histogram, it->histogram, sizeof link.histogram);
    return link;
}

/* A region's mean is no one point from view to view, so it may miss by the region's own radius. */
static chain *best_match(const chains *self, const chain *link, const region *it)
{
    double radius = sqrt((it->pixels.squares[0].x + it->pixels.squares[1].y) / it->pixels.count),
           most = LEAST_CORRELATION;
    chain *best = NULL;
    for (chain *other = self->open; other < self->open + self->count; other++) {
        if (other->last_view == link->last_view || other->count == LONGEST_CHAIN)
            continue;
        cmb_far_point point;
        other->lines[other->count] = link->lines[0];
        double likeness = correlation(other->histogram, link->histogram);
        if (likeness > most && cmb_triangulate(other->lines, other->count + 1, &point) < radius &&
            point.nearness > 0) {
            most = likeness;
            best = other;
        }
    }
    return best;
}

/* Each sigma point's ray meets the plane through the centre that faces its camera. */
static void add_change(const chain *it, const change_settings *settings, cmb_changes *changes)
{
    if (it->count < (size_t)settings->views ||
        cmb_dot3(it->lines->ray, it->lines[it->count - 1].ray) > cos(LEAST_PARALLAX))
        return;
    cmb_far_point point;
    cmb_triangulate(it->lines, it->count, &point);
    cmb_vector centre = cmb_plus(point.anchor, 1 / point.nearness, point.ray);
    if (!(point.nearness > 0 &&
          cmb_length3(cmb_plus(centre, -1, it->lines[it->count - 1].origin)) < settings->range))
        return;
    spread places = {0};
    for (size_t i = 0; i < it->count; i++)
        for (int k = 0; k < SIGMA_POINTS; k++) {
            const cmb_sightline *line = &it->lines[i];
            double distance = cmb_dot3(line->ray, cmb_plus(centre, -1, line->origin));
            spread_add(&places, cmb_plus(line->origin, distance / cmb_dot3(line->ray, it->sigma_rays[i][k]),
                                         it->sigma_rays[i][k]));
        }
    CMB_PUSH(changes->items, changes->count, change_of(&places, (uint32_t)it->count));
}

void chains_add(chains *self, const regions *found, const key_frame *own, const change_settings *settings)
{
    size_t kept = 0;
    for (size_t i = 0; i < self->count; i++)
        if (own->number - self->open[i].last_view > LONGEST_GAP)
            add_change(&self->open[i], settings, &self->closed);
        else
            self->open[kept++] = self->open[i];
    self->count = kept;
    for (const region *it = found->items; it < found->items + found->count; it++) {
        chain link = chain_of(it, own), *match = best_match(self, &link, it);
        if (!match) {
            CMB_PUSH(self->open, self->count, link);
            continue;
        }
        match->lines[match->count] = link.lines[0];
        memcpy(match->sigma_rays[match->count++], link.sigma_rays[0], sizeof link.sigma_rays[0]);
        memcpy(match->histogram, link.histogram, sizeof link.histogram);
        match->last_view = link.last_view;
    }
}

void chains_give_changes(const chains *self, const change_settings *settings, cmb_changes *changes)
{
    changes->count = 0;
    for (size_t i = 0; i < self->closed.count; i++)
        CMB_PUSH(changes->items, changes->count, self->closed.items[i]);
    for (size_t i = 0; i < self->count; i++)
        add_change(&self->open[i], settings, changes);
}

void chains_free(chains *self)
{
    free(self->open);
    free(self->closed.items);
}
