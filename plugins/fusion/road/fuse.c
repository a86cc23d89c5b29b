#include "fuse.h"

#include "direct.h"

void indirect_clear(indirect_tile *sum)
{
    for (size_t i = 0; i < CMB_TILE_CELLS; i++) {
        sum->missed[i] = 1;
        sum->expected[i] = 0;
    }
}

static void unite(indirect_tile *restrict sum, const float *restrict traversed,
                  const float *restrict expected)
{
    for (size_t i = 0; i < CMB_TILE_CELLS; i++) {
        sum->missed[i] *= 1 - traversed[i];
        sum->expected[i] = expected[i] > sum->expected[i] ? expected[i] : sum->expected[i];
    }
}

void indirect_add(indirect_tile *sum, const cmb_grid *evidence, const cmb_tile *place, double resolution)
{
    if (evidence->resolution == resolution) {
        const cmb_tile *tile = cmb_grid_find(evidence, place->column, place->row);
        if (tile)
            unite(sum, cmb_tile_layer(tile, CMB_TRAVERSED), cmb_tile_layer(tile, CMB_EXPECTED));
        return;
    }
    float resampled[CMB_EVIDENCE_LAYERS][CMB_TILE_CELLS];
    for (size_t layer = 0; layer < CMB_EVIDENCE_LAYERS; layer++) {
        cmb_grid_reader reader = cmb_grid_read(evidence, layer);
        for (size_t i = 0; i < CMB_TILE_CELLS; i++)
            resampled[layer][i] =
                cmb_read_point(&reader, cmb_tile_point(place->column, place->row, i, resolution));
    }
    unite(sum, resampled[CMB_TRAVERSED], resampled[CMB_EXPECTED]);
}

/* (1 - expected)^k, for k from 0 to 1, as a product of square roots: one for each binary digit of k. */
static void avoid(const float *restrict expected, double exponent, float *restrict result)
{
    enum { DIGITS = 12 };
    float root[CMB_TILE_CELLS];
    for (size_t i = 0; i < CMB_TILE_CELLS; i++) {
        root[i] = fabsf(1 - expected[i]);
        result[i] = exponent == 1 ? root[i] : 1;
    }
    for (int digit = 0; digit < DIGITS && exponent > 0 && exponent < 1; digit++) {
        bool is_set = 2 * exponent >= 1;
        exponent = 2 * exponent - is_set;
        for (size_t i = 0; i < CMB_TILE_CELLS; i++)
            root[i] = sqrtf(root[i]);
        for (size_t i = 0; is_set && i < CMB_TILE_CELLS; i++)
            result[i] *= root[i];
    }
}

void fuse(const fusion_settings *settings, const indirect_tile *indirect, const cmb_tile *direct, float *road)
{
    const float prior = (float)settings->prior, least = (float)settings->floor;
    avoid(indirect->expected, settings->avoidance, road);
    for (size_t i = 0; i < CMB_TILE_CELLS; i++)
        road[i] = 1 - indirect->missed[i] * (1 - prior * road[i]); /* C + Avoid (1 - C) */
    if (!direct)
        return;
    const float *visibility = cmb_tile_layer(direct, VISIBILITY),
                *confidence = cmb_tile_layer(direct, CONFIDENCE);
    const float *reliability = cmb_tile_layer(direct, RELIABILITY);
    for (size_t i = 0; i < CMB_TILE_CELLS; i++) {
        float detected = visibility[i] * reliability[i]; /* D */
        road[i] = (least + (1 - least) * confidence[i]) * detected + road[i] * (1 - detected);
    }
}
