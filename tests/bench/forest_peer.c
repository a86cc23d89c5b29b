/* forest_peer MODEL LAYERS: the second stage's trees on one frame's cells, by our inference and by XGBoost's,
 * each on one thread. LAYERS holds the model's layers as floats. Prints both times in ms, and the largest
 * difference of their probabilities. */
#include <camber/memory.h>
#include <camber/road_classifier.h>
#include <time.h>
#include <xgboost/c_api.h>

enum { CELLS = CMB_CUE_CELLS, REPEATS = 7, MOST_NODES = 2 << CMB_FOREST_DEPTH };

static void in_turn(const cmb_host *host, size_t count, cmb_task *task, void *context)
{
    (void)host;
    for (size_t i = 0; i < count; i++)
        task(context, i, 0);
}

static const cmb_host HOST = {.threads = 1, .parallel_for = in_turn};

static void check(int failed, const char *cause)
{
    if (failed) {
        fprintf(stderr, "forest_peer: %s\n", cause ? cause : XGBGetLastError());
        exit(1);
    }
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
    return 1e3 * (double)time.tv_sec + 1e-6 * (double)time.tv_nsec;
}

enum { LEFT, RIGHT, PARENT, FEATURE, CONDITION, ZERO, COLUMNS };

/* Without the splits that only fill our trees up. Returns the node's number. */
static int add_node(double (*nodes)[COLUMNS], int *count, int number, const cmb_forest *forest, size_t first,
                    size_t node)
{
    size_t size = (size_t)1 << forest->depth;
    while (node < size && forest->splits[first + node].threshold == UINT8_MAX)
        node *= 2;
    double *row = nodes[number];
    row[LEFT] = node < size ? (*count)++ : -1;
    row[RIGHT] = node < size ? (*count)++ : -1;
    row[FEATURE] = node < size ? forest->splits[first + node].feature : 0;
    row[CONDITION] =
        node < size ? forest->splits[first + node].threshold + 0.5 : forest->leaves[first + node - size];
    for (int side = LEFT; side <= RIGHT && node < size; side++)
        nodes[add_node(nodes, count, (int)row[side], forest, first, 2 * node + (size_t)side)][PARENT] =
            number;
    return number;
}

static void write_tree(FILE *json, const cmb_forest *forest, size_t tree, size_t features)
{
    static const struct {
        const char *name, *format;
        int column;
    } lists[] = {{"left_children", "%.0f", LEFT},
                 {"right_children", "%.0f", RIGHT},
                 {"parents", "%.0f", PARENT},
                 {"split_indices", "%.0f", FEATURE},
                 {"split_conditions", "%.9e", CONDITION},
                 {"default_left", "%.0f", ZERO},
                 {"base_weights", "%.1f", ZERO},
                 {"loss_changes", "%.1f", ZERO},
                 {"sum_hessian", "%.1f", ZERO}};
    double nodes[MOST_NODES][COLUMNS] = {{[PARENT] = INT32_MAX}};
    int count = 1;
    add_node(nodes, &count, 0, forest, tree << forest->depth, 1);
    fprintf(json, "%s{\"id\":%zu,", tree ? "," : "", tree);
    for (size_t list = 0; list < CMB_COUNT(lists); list++) {
        fprintf(json, "\"%s\":[", lists[list].name);
        for (int i = 0; i < count; i++) {
            fprintf(json, lists[list].format, nodes[i][lists[list].column]);
            fputs(i + 1 < count ? "," : "],", json);
        }
    }
    fprintf(json,
            "\"tree_param\":{\"num_deleted\":\"0\",\"num_feature\":\"%zu\",\"num_nodes\":\"%d\",\"size_leaf_"
            "vector\":\"0\"}}",
            features, count);
}

static BoosterHandle as_booster(const cmb_forest *forest, size_t features)
{
    char *text;
    size_t size;
    FILE *json = open_memstream(&text, &size);
    fprintf(json,
            "{\"version\":[1,7,4],\"learner\":{\"attributes\":{},"
            "\"objective\":{\"name\":\"binary:logistic\",\"reg_loss_param\":{\"scale_pos_weight\":\"1\"}},"
            "\"learner_model_param\":{\"base_score\":\"0.5\",\"num_class\":\"0\",\"num_feature\":\"%zu\"},"
            "\"gradient_booster\":{\"name\":\"gbtree\",\"model\":{"
            "\"gbtree_model_param\":{\"num_trees\":\"%zu\",\"size_leaf_vector\":\"0\"},\"trees\":[",
            features, forest->tree_count);
    for (size_t tree = 0; tree < forest->tree_count; tree++)
        write_tree(json, forest, tree, features);
    fputs("],\"tree_info\":[", json);
    for (size_t tree = 0; tree < forest->tree_count; tree++)
        fputs(tree ? ",0" : "0", json);
    fputs("]}}}}", json);
    fclose(json);
    BoosterHandle booster;
    check(XGBoosterCreate(NULL, 0, &booster) || XGBoosterLoadModelFromBuffer(booster, text, size) ||
              XGBoosterSetParam(booster, "nthread", "1"),
          NULL);
    free(text);
    return booster;
}

static uint8_t *features_of(const cmb_road_model *model, const char *path)
{
    static float seen[CELLS], road[CELLS], boundary[CELLS];
    cmb_cue cue = {0};
    FILE *file = fopen(path, "rb");
    for (size_t i = 0; i < model->layer_count; i++)
        check(!file ||
                  fread(cmb_cue_add(&cue, model->layers[i].name, 0, 1), sizeof(float), CELLS, file) != CELLS,
              "too few layers");
    for (size_t cell = 0; cell < CELLS; cell++)
        seen[cell] = 1;
    uint8_t *features = CMB_NEW(uint8_t, cmb_second_stage_size(model) * CELLS);
    cmb_first_stage_features(features, model, (cmb_messages){&(cmb_message){.data = &cue}, 1}, seen, &HOST);
    cmb_classify_cells(road, &model->road, features, &HOST);
    cmb_classify_cells(boundary, &model->boundary, features, &HOST);
    cmb_second_stage_features(features, model, road, boundary, &HOST);
    cmb_cue_free(&cue);
    return features;
}

int main(int count, char **arguments)
{
    static cmb_road_model model;
    static float ours[CELLS];
    cmb_error error = {0};
    check(count != 3, "usage: forest_peer MODEL LAYERS");
    check(!cmb_road_model_read(&model, arguments[1], &error), error.text);
    size_t width = cmb_second_stage_size(&model);
    uint8_t *features = features_of(&model, arguments[2]);
    float *table = CMB_NEW(float, width *CELLS);
    for (size_t cell = 0; cell < CELLS; cell++)
        for (size_t i = 0; i < width; i++)
            table[cell * width + i] = features[i * CELLS + cell];
    char *layout = cmb_format("{\"data\":[%ju,true],\"shape\":[%d,%zu],\"typestr\":\"<f4\",\"version\":3}",
                              (uintmax_t)(uintptr_t)table, CELLS, width);
    const char *options = "{\"type\":0,\"training\":false,\"iteration_begin\":0,\"iteration_end\":0,\"strict_"
                          "shape\":false,\"cache_id\":0,\"missing\":-1.0}";
    BoosterHandle booster = as_booster(&model.second, width);

    double our_time = INFINITY, their_time = INFINITY, difference = 0;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const bst_ulong *shape;
        bst_ulong dimensions;
        const float *theirs;
        double start = now();
        cmb_classify_cells(ours, &model.second, features, &HOST);
        double middle = now();
        check(XGBoosterPredictFromDense(booster, layout, options, NULL, &shape, &dimensions, &theirs), NULL);
        their_time = fmin(their_time, now() - middle);
        our_time = fmin(our_time, middle - start);
        for (size_t cell = 0; cell < CELLS; cell++)
            difference = fmax(difference, fabsf(ours[cell] - theirs[cell]));
    }
    printf("%g %g %g\n", our_time, their_time, difference);
    free(layout);
    free(table);
    free(features);
    return 0;
}
