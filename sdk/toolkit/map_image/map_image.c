#include <camber/image.h>
#include <camber/map_image.h>
#include <camber/text.h>
#include <ctype.h>
#include <strings.h>
#include <yaml.h>

#define FINEST_CELL 1e-3 /* m */

typedef struct {
    const char *path;
    yaml_document_t document;
    cmb_error *error;
} description;

static const char *text_of(const yaml_node_t *node)
{
    return node && node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : "";
}

static const yaml_node_t *member(description *self, const char *key)
{
    const yaml_node_t *root = yaml_document_get_root_node(&self->document);
    if (!root || root->type != YAML_MAPPING_NODE)
        return NULL;
    for (const yaml_node_pair_t *pair = root->data.mapping.pairs.start; pair < root->data.mapping.pairs.top;
         pair++)
        if (!strcmp(text_of(yaml_document_get_node(&self->document, pair->key)), key))
            return yaml_document_get_node(&self->document, pair->value);
    return NULL;
}

static double number_of(description *self, const yaml_node_t *node, const char *key, double least,
                        double most)
{
    double value = 0;
    if (!cmb_parse_number(text_of(node), &value) || value < least || value > most)
        cmb_error_record(self->error, self->path, node ? node->start_mark.line + 1 : 0,
                         "`%s` needs a number from %g to %g", key, least, most);
    return value;
}

static double threshold_of(description *self, const char *key, double otherwise)
{
    return member(self, key) ? number_of(self, member(self, key), key, 0, 1) : otherwise;
}

static cmb_pose origin_of(description *self)
{
    const yaml_node_t *list = member(self, "origin");
    double values[3] = {0};
    if (!list || list->type != YAML_SEQUENCE_NODE ||
        list->data.sequence.items.top - list->data.sequence.items.start != 3) {
        cmb_error_record(self->error, self->path, list ? list->start_mark.line + 1 : 0,
                         "`origin` needs [x, y, yaw]");
        return (cmb_pose){0};
    }
    for (int i = 0; i < 3; i++)
        values[i] =
            number_of(self, yaml_document_get_node(&self->document, list->data.sequence.items.start[i]),
                      "origin", -CMB_MAX_COORDINATE, CMB_MAX_COORDINATE);
    return (cmb_pose){values[0], values[1], values[2]};
}

/* The next number of a PGM's header or text, or -1. */
static long pgm_number(char **rest)
{
    while (isspace((unsigned char)**rest) || **rest == '#')
        *rest += **rest == '#' ? strcspn(*rest, "\n") : 1;
    return isdigit((unsigned char)**rest) ? strtol(*rest, rest, 10) : -1;
}

static bool decode_pgm(cmb_image *image, char *bytes, size_t size, const char *path, cmb_error *error)
{
    char *rest = bytes + 2;
    long width = pgm_number(&rest), height = pgm_number(&rest), white = pgm_number(&rest);
    if (width < 1 || height < 1 || width > CMB_MAX_IMAGE_SIDE || height > CMB_MAX_IMAGE_SIDE || white < 1 ||
        white > UINT16_MAX)
        return cmb_error_at(error, path, 0, "the PGM's header is damaged, or a side is over %d",
                            CMB_MAX_IMAGE_SIDE);
    size_t count = (size_t)(width * height), depth = white > UINT8_MAX ? 2 : 1;
    if (size - (size_t)(rest - bytes) < 1 + count * depth)
        return cmb_error_at(error, path, 0, "the image is cut short");
    *image = (cmb_image){NULL, (uint32_t)width, (uint32_t)height, 1, CMB_NEW(uint8_t, count), count};
    const uint8_t *raw = (const uint8_t *)rest + 1;
    for (size_t i = 0; i < count; i++) {
        long value = bytes[1] == '2' ? pgm_number(&rest)
                     : depth == 1    ? raw[i]
                                     : raw[2 * i] << 8 | raw[2 * i + 1];
        if (value < 0 || value > white)
            return cmb_error_at(error, path, 0, "pixel %zu is missing, or brighter than white", i + 1);
        image->pixels[i] = (uint8_t)(value * UINT8_MAX / white);
    }
    return true;
}

static bool read_image(description *self, cmb_image *image)
{
    const char *name = text_of(member(self, "image")), *slash = strrchr(self->path, '/');
    if (!*name)
        return cmb_error_at(self->error, self->path, 0, "`image` needs the name of a file");
    char *path =
        cmb_format("%.*s%s", slash && *name != '/' ? (int)(slash + 1 - self->path) : 0, self->path, name);
    size_t size;
    char *bytes = cmb_read_file(path, &size, self->error);
    bool is_pgm = bytes && bytes[0] == 'P' && (bytes[1] == '2' || bytes[1] == '5');
    bool read = bytes && (is_pgm ? decode_pgm(image, bytes, size, path, self->error)
                                 : cmb_image_decode(image, bytes, size, path, self->error));
    free(bytes);
    free(path);
    return read;
}

static void read_description(description *self, cmb_map_image *map)
{
    const char *negate = text_of(member(self, "negate"));
    map->resolution = number_of(self, member(self, "resolution"), "resolution", FINEST_CELL, 100);
    map->origin = origin_of(self);
    map->raw = !strcmp(text_of(member(self, "mode")), "raw");
    map->negated = !strcmp(negate, "1") || !strcasecmp(negate, "true");
    map->occupied = threshold_of(self, "occupied_thresh", 0.65);
    map->vacant = threshold_of(self, "free_thresh", 0.196);
}

bool cmb_map_image_read(cmb_map_image *map, const char *yaml_path, cmb_error *error)
{
    description self = {.path = yaml_path, .error = error};
    cmb_text text;
    yaml_parser_t parser;
    if (cmb_text_open(&text, yaml_path, error) && yaml_parser_initialize(&parser)) {
        yaml_parser_set_input_string(&parser, (const unsigned char *)text.content, text.size);
        if (yaml_parser_load(&parser, &self.document)) {
            read_description(&self, map);
            if (!cmb_failed(error))
                read_image(&self, &map->image);
            yaml_document_delete(&self.document);
        } else {
            cmb_error_record(error, yaml_path, parser.problem_mark.line + 1, "is no YAML: %s",
                             parser.problem ? parser.problem : "");
        }
        yaml_parser_delete(&parser);
    }
    cmb_text_close(&text);
    return !cmb_failed(error);
}
