/* A model's file: a line that names the format, "layers COUNT", a line "NAME LOW HIGH" for each, three
 * forests and "end". */
#include <camber/memory.h>
#include <camber/road_classifier.h>

#define FORMAT "camber-road-model 1"

static bool take_number(char **rest, double *value)
{
    const char *word = *rest ? cmb_next_word(rest, " \t") : NULL;
    return word && cmb_parse_number(word, value) && fabs(*value) < 1e9;
}

static bool read_layers(cmb_road_model *model, cmb_text *text, cmb_error *error)
{
    char *line = cmb_text_line(text);
    const char *word = line ? cmb_next_word(&line, " \t") : NULL;
    double count, low, high;
    if (!word || strcmp(word, "layers") != 0 || !take_number(&line, &count) || count < 0 ||
        count > CMB_MOST_MODEL_LAYERS)
        return cmb_error_at(error, text->path, text->line, "expected 'layers COUNT', with at most %d",
                            CMB_MOST_MODEL_LAYERS);
    while (model->layer_count < (size_t)count) {
        line = cmb_text_line(text);
        word = line ? cmb_next_word(&line, " \t") : NULL;
        if (!word || !take_number(&line, &low) || !take_number(&line, &high) || !((float)low < (float)high))
            return cmb_error_at(error, text->path, text->line, "expected a layer as 'NAME LOW HIGH'");
        model->layers[model->layer_count++] = (cmb_model_layer){cmb_copy_text(word), (float)low, (float)high};
    }
    return true;
}

static bool read_end(cmb_text *text, cmb_error *error)
{
    const char *line = cmb_text_line(text);
    return (line && strcmp(line, "end") == 0) ||
           cmb_error_at(error, text->path, text->line, "expected 'end' after the forests");
}

static bool read_model(cmb_road_model *model, cmb_text *text, cmb_error *error)
{
    const char *line;
    while ((line = cmb_text_line(text)) && (*line == '#' || !*line))
        continue;
    if (!line || strcmp(line, FORMAT) != 0)
        return cmb_error_at(error, text->path, text->line,
                            "expected '" FORMAT "'; this is no road model, or one for other features");
    return read_layers(model, text, error) &&
           cmb_forest_read(&model->road, text, cmb_first_stage_size(model), error) &&
           cmb_forest_read(&model->boundary, text, cmb_first_stage_size(model), error) &&
           cmb_forest_read(&model->second, text, cmb_second_stage_size(model), error) &&
           read_end(text, error);
}

bool cmb_road_model_read(cmb_road_model *model, const char *path, cmb_error *error)
{
    cmb_text text;
    bool read = cmb_text_open(&text, path, error) && read_model(model, &text, error);
    cmb_text_close(&text);
    return read;
}

void cmb_road_model_write(const cmb_road_model *model, FILE *file)
{
    fprintf(file, FORMAT "\nlayers %zu\n", model->layer_count);
    for (const cmb_model_layer *layer = model->layers; layer < model->layers + model->layer_count; layer++)
        fprintf(file, "%s %.7g %.7g\n", layer->name, layer->low, layer->high);
    cmb_forest_write(&model->road, file);
    cmb_forest_write(&model->boundary, file);
    cmb_forest_write(&model->second, file);
    fputs("end\n", file);
}

void cmb_road_model_free(cmb_road_model *model)
{
    for (size_t i = 0; i < model->layer_count; i++)
        free(model->layers[i].name);
    model->layer_count = 0;
    cmb_forest_free(&model->road);
    cmb_forest_free(&model->boundary);
    cmb_forest_free(&model->second);
}

const char *cmb_road_model_lacks(const cmb_road_model *model, cmb_messages cues)
{
    for (size_t i = 0; i < model->layer_count; i++)
        if (!cmb_cues_layer(cues, model->layers[i].name))
            return model->layers[i].name;
    return NULL;
}
