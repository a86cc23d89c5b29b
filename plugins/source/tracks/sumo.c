/* SUMO's floating car data (Lopez et al. 2018), as XML or as its xml2csv writes it: the middle of the front
 * bumper, and a compass bearing in degrees. A row names only its type; sizes are in the route files. */
#include "../common/category.h"
#include "../common/track_memory.h"
#include "track_file.h"

#include <camber/memory.h>
#include <dirent.h>
#include <expat.h>

enum { DEEPEST = 100 };

/* SUMO's own sizes, for a type that gives none. */
static const cmb_point DEFAULT_SIZES[] = {
    [CMB_CAR] = {5, 1.8},          [CMB_TRUCK] = {7.1, 2.4},    [CMB_BUS] = {12, 2.5},
    [CMB_MOTORCYCLE] = {2.2, 0.9}, [CMB_BICYCLE] = {1.6, 0.65}, [CMB_PEDESTRIAN] = {0.215, 0.478},
    [CMB_OTHER] = {5, 1.8}};

typedef struct {
    int32_t category;
    double length, width; /* 0 until the type is known */
} vehicle_type;

typedef struct {
    track_file *file;
    track_memory types;
    XML_Parser parser;
    const char *path; /* that the parser reads */
    int depth;
    bool ended;
    double time;
    track_row *rows; /* of the part that was parsed last */
    size_t count, next;
} fcd;

static const char *attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(*attributes, name) == 0)
            return attributes[1];
    return "";
}

static double number(fcd *self, const char **attributes, const char *name)
{
    const char *text = attribute(attributes, name);
    double value = NAN;
    if (!is_gap(text) && !cmb_parse_number(text, &value))
        cmb_error_record(self->file->error, self->path, XML_GetCurrentLineNumber(self->parser),
                         "%s is '%.40s', not a number", name, text);
    return value;
}

/* A type that no file defines is taken by its name, as "truck_long", or else for a car. */
static vehicle_type *type_named(fcd *self, const char *name, const char *class)
{
    vehicle_type *type = track_memory_recall(&self->types, id_named(name), 0, sizeof *type);
    if (type->length == 0) {
        int32_t category = category_named(class);
        type->category = category < 0 ? CMB_CAR : category;
        type->length = DEFAULT_SIZES[type->category].x;
        type->width = DEFAULT_SIZES[type->category].y;
    }
    return type;
}

static void define_type(fcd *self, const char **attributes)
{
    vehicle_type *type = type_named(self, attribute(attributes, "id"), attribute(attributes, "vClass"));
    double length = number(self, attributes, "length"), width = number(self, attributes, "width");
    type->length = length > 0 ? length : type->length;
    type->width = width > 0 ? width : type->width;
}

static void give_type(cmb_object *object, const vehicle_type *type)
{
    object->category = type->category;
    object->length = type->length;
    object->width = type->width;
}

static void add_row(fcd *self, const char **attributes, bool is_person)
{
    track_row row = empty_row(XML_GetCurrentLineNumber(self->parser));
    const char *type = is_person ? "DEFAULT_PEDTYPE" : attribute(attributes, "type");
    give_type(&row.object, type_named(self, type, is_person ? "pedestrian" : type));
    row.time = self->time;
    row.object.id = id_named(attribute(attributes, "id")) ^ -(int64_t)is_person; /* they may share names */
    row.object.pose = (cmb_pose){number(self, attributes, "x"), number(self, attributes, "y"),
                                 number(self, attributes, "angle")};
    row.object.speed = number(self, attributes, "speed");
    if (isnan(row.time + row.object.pose.x + row.object.pose.y))
        gaps_note(&self->file->gaps, true, self->path, row.line, "time, x or y", "has no value");
    else
        CMB_PUSH(self->rows, self->count, row);
}

static void open_element(void *context, const char *name, const char **attributes)
{
    fcd *self = context;
    bool is_data = self->path == self->file->csv.text.path, is_person = strcmp(name, "person") == 0;
    if (++self->depth > DEEPEST) {
        cmb_error_record(self->file->error, self->path, XML_GetCurrentLineNumber(self->parser),
                         "nested too deeply");
        XML_StopParser(self->parser, false);
    } else if (strcmp(name, "vType") == 0) {
        define_type(self, attributes);
    } else if (is_data && strcmp(name, "timestep") == 0) {
        self->time = number(self, attributes, "time");
    } else if (is_data &&
               (strcmp(name, "vehicle") == 0 || (is_person && !*attribute(attributes, "vehicle")))) {
        add_row(self, attributes, is_person);
    }
}

static void close_element(void *context, const char *name)
{
    (void)name;
    ((fcd *)context)->depth--;
}

static void begin_parsing(fcd *self, const char *path)
{
    XML_ParserReset(self->parser, "UTF-8");
    XML_SetUserData(self->parser, self);
    XML_SetElementHandler(self->parser, open_element, close_element);
    self->path = path;
    self->depth = 0;
    self->time = NAN;
}

/* False after the last part. A simulation that was stopped leaves its file unfinished. */
static bool parse_part(fcd *self, cmb_text *text)
{
    track_file *file = self->file;
    if (XML_Parse(self->parser, text->content, (int)text->size, false) != XML_STATUS_OK)
        return cmb_error_at(file->error, self->path, XML_GetCurrentLineNumber(self->parser), "%s",
                            XML_ErrorString(XML_GetErrorCode(self->parser)));
    if (cmb_text_next_part(text, file->error))
        return true;
    if (XML_Parse(self->parser, "", 0, true) != XML_STATUS_OK)
        cmb_error_record(&file->remark, self->path, XML_GetCurrentLineNumber(self->parser),
                         "is cut off, and is read up to here");
    return false;
}

static int may_define_types(const struct dirent *entry)
{
    return *entry->d_name != '.' &&
           (cmb_has_suffix(entry->d_name, ".rou.xml") || cmb_has_suffix(entry->d_name, ".add.xml"));
}

static void read_types(fcd *self, const char *beside)
{
    const char *slash = strrchr(beside, '/');
    char *folder = slash ? cmb_format("%.*s/", (int)(slash - beside), beside) : cmb_copy_text("./");
    struct dirent **entries = NULL;
    for (int i = 0, count = scandir(folder, &entries, may_define_types, alphasort); i < count; i++) {
        char *path = cmb_format("%s%s", folder, entries[i]->d_name);
        cmb_text text;
        begin_parsing(self, path);
        for (bool more = cmb_text_open_in_parts(&text, path, self->file->error); more;)
            more = parse_part(self, &text);
        cmb_text_close(&text);
        free(path);
        free(entries[i]);
    }
    free(entries);
    free(folder);
}

static void prepare(track_file *file)
{
    fcd *self = file->own = CMB_NEW(fcd, 1);
    *self = (fcd){.file = file, .parser = XML_ParserCreate(NULL)};
    read_types(self, file->csv.text.path);
    begin_parsing(self, file->csv.text.path);
    /* SUMO repeats its options in a comment at the top. */
    file->units.is_geographic = strstr(file->csv.text.content, "<fcd-output.geo value=\"true\"") != NULL;
}

static bool next(track_file *file, track_row *row)
{
    fcd *self = file->own;
    while (self->next == self->count && !self->ended) {
        self->next = self->count = 0;
        self->ended = !parse_part(self, &file->csv.text);
    }
    if (self->next == self->count)
        return false;
    *row = self->rows[self->next++];
    return true;
}

static bool amend_csv(track_file *file, track_row *row)
{
    const char *type = cmb_csv_text(&file->csv, cmb_csv_column(&file->csv, "vehicle_type"));
    give_type(&row->object, type_named(file->own, type, type));
    return true;
}

static void release(void *own)
{
    fcd *self = own;
    XML_ParserFree(self->parser);
    track_memory_free(&self->types);
    free(self->rows);
    free(self);
}

#define SUMO                                                                                                 \
    .name = "SUMO", .published = {.radians = CMB_DEGREE, .yaw = COMPASS, .reference = FRONT},                \
    .prepare = prepare, .release = release

const track_format SUMO_XML = {SUMO, .mark = "<fcd-export", .next = next};
const track_format SUMO_CSV = {SUMO, .required = "timestep_time,vehicle_id,vehicle_x,vehicle_y",
                               .columns = {[TIME] = "timestep_time",
                                           [ID] = "vehicle_id",
                                           [X] = "vehicle_x",
                                           [Y] = "vehicle_y",
                                           [YAW] = "vehicle_angle",
                                           [SPEED] = "vehicle_speed"},
                               .lacks = LACKS_ROWS, .amend = amend_csv};
