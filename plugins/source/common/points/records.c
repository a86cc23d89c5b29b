#include "records.h"

#include "../gaps.h"

#include <camber/memory.h>
#include <camber/reflect.h>
#include <camber/text.h>
#include <math.h>

static const char *const ROLE_NAMES[ROLES] = {
    "x",
    "y",
    "z",
    "intensity|reflectance|reflectivity|i|scalar_intensity|scalar_Intensity",
    "time|t|timestamp",
    "ring"};
static const double FAR_ORIGIN = 1e4;  /* m, where a float's steps reach a millimetre */
static const double LONGEST_SWEEP = 1; /* s; times that span more are in a smaller unit */

char *next_scan_line(scan_file *file)
{
    while (file->at < file->end) {
        char *line = file->at, *stop = line + strcspn(line, "\r\n");
        file->at = stop + (stop < file->end) + (stop[0] == '\r' && stop[1] == '\n');
        file->line++;
        *stop = '\0';
        line = cmb_trim(line);
        if (*line)
            return line;
    }
    return NULL;
}

bool parse_count(const char *word, size_t *count)
{
    int64_t number = 0;
    bool is_count = word && cmb_parse_integer(word, &number) && number >= 0 && number <= INT32_MAX;
    *count = is_count ? (size_t)number : 0;
    return is_count;
}

void add_column(point_table *table, const char *name, char kind, size_t size, size_t repeats)
{
    for (int role = 0; role < ROLES; role++)
        if (repeats && !table->columns[role].kind && cmb_choice_index(ROLE_NAMES[role], name) >= 0)
            table->columns[role] = (point_column){kind, size, table->record_size, table->word_count};
    table->record_size += size * repeats;
    table->word_count += repeats;
}

/* The points so far, and the time from which their delays count. */
typedef struct {
    scan_file *file;
    const point_table *table;
    double first_time;
} collector;

static bool begin(const collector *self)
{
    const point_column *columns = self->table->columns;
    if (!columns[CMB_POINT_X].kind || !columns[CMB_POINT_Y].kind || !columns[CMB_POINT_Z].kind)
        return scan_error(self->file, "the points have no fields x, y and z");
    cmb_point_cloud *cloud = self->file->cloud;
    CMB_RESERVE(cloud->values, self->table->count * CMB_POINT_VALUES);
    CMB_RESERVE(cloud->delays, columns[ROLE_TIME].kind ? self->table->count : 0);
    CMB_RESERVE(cloud->rings, columns[ROLE_RING].kind ? self->table->count : 0);
    return true;
}

static void collect(collector *self, const double *point)
{
    cmb_point_cloud *cloud = self->file->cloud;
    const point_column *columns = self->table->columns;
    double *origin = self->file->reader->origin;
    if (!(fabs(point[0]) + fabs(point[1]) + fabs(point[2]) < FARTHEST_COORDINATE) ||
        !isfinite(point[ROLE_TIME])) {
        self->file->reader->unusable++;
        return;
    }
    if (!cloud->value_count) {
        self->first_time = point[ROLE_TIME];
        for (int axis = 0; axis < 3; axis++)
            origin[axis] = fabs(point[axis]) > FAR_ORIGIN ? round(point[axis]) : 0;
    }
    for (int axis = 0; axis < 3; axis++)
        cloud->values[cloud->value_count++] = (float)(point[axis] - origin[axis]);
    cloud->values[cloud->value_count++] = (float)fmin(fmax(point[CMB_POINT_REFLECTANCE], 0), UINT16_MAX);
    if (columns[ROLE_TIME].kind)
        cloud->delays[cloud->delay_count++] =
            (float)fmin(fmax(point[ROLE_TIME] - self->first_time, -1e9), 1e9);
    if (columns[ROLE_RING].kind)
        cloud->rings[cloud->ring_count++] = (uint16_t)fmin(fmax(point[ROLE_RING], 0), UINT16_MAX);
}

/* Drivers count in seconds, or in thousandths of them down to nanoseconds. */
static void scale_delays(cmb_point_cloud *cloud)
{
    float longest = 0, unit = 1;
    for (size_t i = 0; i < cloud->delay_count; i++)
        longest = fmaxf(longest, fabsf(cloud->delays[i]));
    while (longest * unit > LONGEST_SWEEP)
        unit /= 1000;
    for (size_t i = 0; i < cloud->delay_count; i++)
        cloud->delays[i] *= unit;
}

double binary_value(const uint8_t *bytes, point_column column, bool is_big_endian)
{
    uint64_t bits = 0, sign = UINT64_C(1) << (8 * column.size - 1);
    for (size_t i = 0; i < column.size; i++)
        bits = bits << 8 | bytes[is_big_endian ? i : column.size - 1 - i];
    if (column.kind != 'F')
        return column.kind == 'I' ? (double)(int64_t)((bits ^ sign) - sign) : (double)bits;
    union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    union {
        uint64_t bits;
        double value;
    } wide = {bits};
    return column.size == sizeof(float) ? narrow.value : wide.value;
}

bool read_binary_records(scan_file *file, const point_table *table, const uint8_t *bytes, size_t size)
{
    collector points = {file, table, 0};
    if (table->record_size && size / table->record_size < table->count)
        return scan_error(file, "the header promises %zu points of %zu bytes, but %zu bytes follow",
                          table->count, table->record_size, size);
    if (!begin(&points))
        return false;
    for (size_t i = 0; i < table->count; i++) {
        double point[ROLES] = {0};
        for (int role = 0; role < ROLES; role++) {
            point_column column = table->columns[role];
            size_t place = table->is_by_column ? column.offset * table->count + i * column.size
                                               : i * table->record_size + column.offset;
            point[role] = column.kind ? binary_value(bytes + place, column, table->is_big_endian) : 0;
        }
        collect(&points, point);
    }
    scale_delays(file->cloud);
    return true;
}

static bool parse_record(scan_file *file, const point_table *table, char *line, double *point)
{
    size_t count = 0;
    for (const char *word; (word = cmb_next_word(&line, " \t")); count++)
        for (int role = 0; role < ROLES; role++) {
            if (!table->columns[role].kind || table->columns[role].word != count)
                continue;
            if (is_gap(word))
                point[role] = NAN;
            else if (!cmb_parse_number(word, &point[role]))
                return scan_error(file, "'%.40s' is not a number", word);
        }
    return count == table->word_count ||
           scan_error(file, "the header promises %zu numbers a point, but here are %zu", table->word_count,
                      count);
}

bool read_text_records(scan_file *file, const point_table *table)
{
    collector points = {file, table, 0};
    if (table->count > (size_t)(file->end - file->at))
        return scan_error(file, "the header promises %zu points, but the file is too short", table->count);
    if (!begin(&points))
        return false;
    for (size_t i = 0; i < table->count; i++) {
        char *line = next_scan_line(file);
        double point[ROLES] = {0};
        if (!line)
            return scan_error(file, "the header promises %zu points, but %zu follow", table->count, i);
        if (!parse_record(file, table, line, point))
            return false;
        collect(&points, point);
    }
    scale_delays(file->cloud);
    return true;
}
