#include "../common/road_verdict.h"

#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>
#include <camber/road_classifier.h>

enum { FIRST_CHOICE, SECOND_CHOICE, MODELS };

typedef struct {
    const char *model, *second_model;
    double map_weight, network_weight;
    view_options trust;
    int image_step;
    cmb_messages cues;
    const cmb_ground *ground;
    const cmb_map_prior *map;
    const cmb_ego *ego;
    cmb_road_view *view;
    cmb_road_image *image;

    cmb_road_model models[MODELS];
    uint8_t *features;
    float seen[CMB_CUE_CELLS], road[CMB_CUE_CELLS], boundary[CMB_CUE_CELLS];
} boosted;

static bool is_given(const char *path)
{
    return path && *path;
}

static cmb_status start(void *state, const cmb_host *host)
{
    boosted *self = state;
    cmb_error error = {0};
    bool read = cmb_road_model_read(&self->models[FIRST_CHOICE], self->model, &error) &&
                (!is_given(self->second_model) ||
                 cmb_road_model_read(&self->models[SECOND_CHOICE], self->second_model, &error));
    return read ? CMB_OK : cmb_refuse(host, "%s", error.text);
}

/* Whether a wired cue has that layer, if not in this frame. */
static bool is_wired(cmb_messages cues, const char *name)
{
    for (size_t i = 0; i < cues.count; i++) {
        cmb_cue cue = cues.items[i].data ? *(const cmb_cue *)cues.items[i].data : (cmb_cue){0};
        cue.present = true;
        if (cmb_cue_layer(&cue, name))
            return true;
    }
    return false;
}

/* The second model stands in for frames that lack a cue, never for a wiring that does. */
static cmb_status choose_model(const boosted *self, const cmb_road_model **model, const cmb_host *host)
{
    const char *path = self->model;
    *model = &self->models[FIRST_CHOICE];
    const char *lacking = cmb_road_model_lacks(*model, self->cues);
    for (size_t i = 0; i < (*model)->layer_count; i++)
        lacking = is_wired(self->cues, (*model)->layers[i].name) ? lacking : (*model)->layers[i].name;
    if (lacking && is_wired(self->cues, lacking) && is_given(self->second_model)) {
        path = self->second_model;
        *model = &self->models[SECOND_CHOICE];
        lacking = cmb_road_model_lacks(*model, self->cues);
    }
    if (lacking)
        return cmb_refuse(host, "%s: the model was made for other features: no cue gives its layer '%s'",
                          path, lacking);
    return CMB_OK;
}

/* The map moves the log-odds by at most its weight, so it settles doubts and overrules nothing that is plain.
 */
static void apply_prior(float *road, const float *prior, double weight)
{
    for (int cell = 0; cell < CMB_CUE_CELLS; cell++) {
        float for_road = road[cell] * expf((float)weight * (2 * prior[cell] - 1));
        road[cell] = for_road / (for_road + 1 - road[cell]);
    }
}

/* Averages the log-odds: the trees and a network err in different places. */
static void weigh_in(float *road, const float *log_odds, double weight)
{
    const float surest = 1 - 1e-6F;
    for (int cell = 0; cell < CMB_CUE_CELLS; cell++) {
        float own = fmaxf(1 - surest, fminf(road[cell], surest));
        road[cell] = 1 / (1 + expf(-(float)cmb_mix(logf(own / (1 - own)), log_odds[cell], weight)));
    }
}

static bool has_fresh_cue(cmb_messages cues)
{
    for (size_t i = 0; i < cues.count; i++)
        if (cues.items[i].fresh)
            return true;
    return false;
}

static cmb_status step(void *state, const cmb_host *host)
{
    boosted *self = state;
    if (!has_fresh_cue(self->cues) &&
        !host->fresh(host, self->ground)) /* the ego has moved on from an old picture */
        return CMB_IDLE;
    const cmb_road_model *model;
    cmb_status status = choose_model(self, &model, host);
    if (status != CMB_OK)
        return status;
    CMB_RESERVE(self->features, cmb_second_stage_size(model) * CMB_CUE_CELLS);
    cmb_cue_seen(self->ground, self->seen);
    cmb_first_stage_features(self->features, model, self->cues, self->seen, host);
    cmb_classify_cells(self->road, &model->road, self->features, host);
    if (model->second.tree_count) {
        cmb_classify_cells(self->boundary, &model->boundary, self->features, host);
        cmb_second_stage_features(self->features, model, self->road, self->boundary, host);
        cmb_classify_cells(self->road, &model->second, self->features, host);
    }
    cmb_cue_blur(self->road, self->road, 1, 1);

    const float *network = cmb_cues_layer(self->cues, NETWORK_LAYER);
    if (network && self->network_weight > 0)
        weigh_in(self->road, network, self->network_weight);
    const float *prior = self->map ? cmb_cue_layer(&self->map->cue, "map_prior") : NULL;
    if (prior)
        apply_prior(self->road, prior, self->map_weight);
    self->view->sensor = cmb_ground_pose(self->ground, self->ego ? self->ego->pose : (cmb_pose){0});
    write_view(self->view, self->road, self->seen, cmb_cues_layer(self->cues, "clearance"), &self->trust);
    write_image(self->image, self->road, self->ground, self->image_step, host);
    return CMB_OK;
}

static void destroy(void *state)
{
    boosted *self = state;
    for (int i = 0; i < MODELS; i++)
        cmb_road_model_free(&self->models[i]);
    free(self->features);
    free(self->view->cells);
    free(self->image->raster.values);
}

CMB_PLUGIN(
    boosted, "detection.boosted", "Road confidence from camera cues, by two stages of boosted trees.",
    CMB_PARAMS(CMB_PATH(boosted, model, "models/road-stereo.model", "as scripts/train-road.lua writes it"),
               CMB_PATH(boosted, second_model, "models/road-mono.model",
                        "for frames that lack a cue of the first, as with no right image"),
               CMB_REAL(boosted, map_weight, 1, 0, 10, "", "the most that the map prior moves the log-odds"),
               CMB_REAL(boosted, network_weight, 0.5, 0, 1, "",
                        "the share in the log-odds of detection.network's cue, if wired"),
               VERDICT_PARAMS(boosted)),
    CMB_INPUTS(CMB_MANY(boosted, cues, cmb_cue), CMB_PORT(boosted, ground, cmb_ground),
               CMB_OPTIONAL(boosted, map, cmb_map_prior), CMB_OPTIONAL(boosted, ego, cmb_ego)),
    CMB_OUTPUTS(CMB_PORT(boosted, view, cmb_road_view), CMB_PORT(boosted, image, cmb_road_image)),
    .start = start, .step = step, .destroy = destroy);
