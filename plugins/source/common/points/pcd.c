/* The Point Cloud Library's format, up to version 0.7: as text, binary, or binary and compressed. */
#include "records.h"

#include <camber/memory.h>
#include <camber/reflect.h>
#include <camber/text.h>

#define KEYS "FIELDS|SIZE|TYPE|COUNT|WIDTH|HEIGHT|POINTS|DATA|VERSION|VIEWPOINT"
enum { FIELDS, SIZE, TYPE, COUNT, WIDTH, HEIGHT, POINTS, DATA, FORMAT_VERSION, VIEWPOINT, KEY_COUNT };
enum { MOST_REPEATS = 1 << 16, MOST_LZF_GAIN = 88 }; /* three bytes unpack to 264 at most */

static bool read_header(scan_file *file, char **values)
{
    for (char *line; !values[DATA] && (line = next_scan_line(file));) {
        const char *word = cmb_next_word(&line, " \t");
        int key = cmb_choice_index(KEYS, word);
        if (key >= 0)
            values[key] = cmb_trim(line);
        else if (*word != '#')
            return scan_error(file, "expected a line of a PCD header, like FIELDS x y z");
    }
    return (values[FIELDS] && values[SIZE] && values[TYPE] && values[DATA]) ||
           scan_error(file, "the header lacks one of FIELDS, SIZE, TYPE and DATA");
}

static bool read_columns(scan_file *file, char **values, point_table *table)
{
    for (const char *name; (name = cmb_next_word(&values[FIELDS], " \t"));) {
        const char *type = cmb_next_word(&values[TYPE], " \t");
        size_t size, repeats = 1;
        bool is_sound = parse_count(cmb_next_word(&values[SIZE], " \t"), &size) && type &&
                        (!values[COUNT] || parse_count(cmb_next_word(&values[COUNT], " \t"), &repeats));
        if (!is_sound || cmb_choice_index("F|I|U", type) < 0 || repeats > MOST_REPEATS ||
            !(size == 4 || size == 8 || (*type != 'F' && (size == 1 || size == 2))))
            return scan_error(file, "the field '%.40s' has no possible SIZE, TYPE and COUNT", name);
        add_column(table, name, *type, size, repeats);
    }
    return true;
}

static bool count_points(scan_file *file, char **values, point_table *table)
{
    size_t width, height = 1;
    bool has_shape =
        parse_count(values[WIDTH], &width) && (!values[HEIGHT] || parse_count(values[HEIGHT], &height));
    table->count = width * height;
    if (values[POINTS] ? !parse_count(values[POINTS], &table->count) : !has_shape)
        return scan_error(file, "the header has no possible number of POINTS");
    return !has_shape || table->count == width * height ||
           scan_error(file, "the header has %zu POINTS, but WIDTH × HEIGHT is %zu", table->count,
                      width * height);
}

/* Marc Lehmann's LZF: runs of plain bytes, and references back into the output. */
static bool unpack_lzf(const uint8_t *from, size_t packed, uint8_t *to, size_t size)
{
    enum { PLAIN_RUNS = 32, LONG_REFERENCE = 7 };
    size_t read = 0, written = 0;
    while (read < packed) {
        size_t control = from[read++], length = control < PLAIN_RUNS ? control + 1 : control >> 5;
        if (control < PLAIN_RUNS) {
            if (length > packed - read || length > size - written)
                return false;
            memcpy(to + written, from + read, length);
            read += length;
            written += length;
            continue;
        }
        if (read + (length == LONG_REFERENCE) >= packed)
            return false;
        length += 2 + (length == LONG_REFERENCE ? from[read++] : 0);
        size_t back = (control % PLAIN_RUNS << 8) + from[read++] + 1;
        if (back > written || length > size - written)
            return false;
        for (; length; length--, written++)
            to[written] = to[written - back];
    }
    return written == size;
}

static bool read_compressed(scan_file *file, point_table *table)
{
    uint32_t sizes[2] = {0}; /* packed, and unpacked */
    size_t rest = (size_t)(file->end - file->at);
    memcpy(sizes, file->at, rest < sizeof sizes ? 0 : sizeof sizes);
    if (rest < sizeof sizes + sizes[0] || sizes[1] != table->count * table->record_size ||
        sizes[1] / MOST_LZF_GAIN > sizes[0])
        return scan_error(file, "the compressed data do not hold the %zu points that the header promises",
                          table->count);
    uint8_t *plain = CMB_NEW(uint8_t, sizes[1]);
    table->is_by_column = true;
    bool read = unpack_lzf((uint8_t *)file->at + sizeof sizes, sizes[0], plain, sizes[1])
                    ? read_binary_records(file, table, plain, sizes[1])
                    : scan_error(file, "the compressed data are damaged");
    free(plain);
    return read;
}

static bool read_binary(scan_file *file, const point_table *table)
{
    if (!read_binary_records(file, table, (uint8_t *)file->at, (size_t)(file->end - file->at)))
        return false;
    for (const char *rest = file->at + table->count * table->record_size; rest < file->end; rest++)
        if (*rest && *rest != '\n' && *rest != '\r') /* the library pads its files with zeros */
            return scan_error(file, "more follows than the %zu points that the header promises",
                              table->count);
    return true;
}

bool read_pcd(scan_file *file)
{
    char *values[KEY_COUNT] = {0};
    point_table table = {0};
    if (!read_header(file, values) || !read_columns(file, values, &table) ||
        !count_points(file, values, &table))
        return false;
    if (strcmp(values[DATA], "binary") == 0)
        return read_binary(file, &table);
    if (strcmp(values[DATA], "binary_compressed") == 0)
        return read_compressed(file, &table);
    if (strcmp(values[DATA], "ascii") != 0)
        return scan_error(file, "DATA is not ascii, binary or binary_compressed");
    return read_text_records(file, &table) &&
           (!next_scan_line(file) ||
            scan_error(file, "more follows than the %zu points that the header promises", table.count));
}
