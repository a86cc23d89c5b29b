#include "numbers.h"

bool read_numbers(numbers *list, cmb_error *error)
{
    cmb_text text;
    bool opened = cmb_text_open(&text, list->path, error);
    for (char *line; opened && !cmb_failed(error) && (line = cmb_text_line(&text));) {
        bool decimal_commas = strpbrk(line, ";\t") && !strchr(line, '.');
        for (char *at = line; decimal_commas && (at = strchr(at, ','));)
            *at = '.';
        for (char *word; *line != '#' && (word = cmb_next_word(&line, ",; \t\""));) {
            double value = 0;
            if (!cmb_parse_number(cmb_trim(word), &value) || fabs(value) > 10 * CMB_MAX_COORDINATE)
                cmb_error_record(error, list->path, text.line,
                                 "'%.40s' is not a usable number. A parking case is all numbers, and a "
                                 "circuit has a header that names x and y",
                                 word);
            CMB_PUSH(list->items, list->count, (number){value, text.line});
            if (!line)
                break;
        }
    }
    cmb_text_close(&text);
    return !cmb_failed(error);
}

size_t columns_of(const numbers *list)
{
    size_t columns = 0;
    while (columns < list->count && list->items[columns].line == list->items[0].line)
        columns++;
    for (size_t i = 1; i < list->count; i++)
        if ((list->items[i].line != list->items[i - 1].line) != (i % columns == 0))
            return 0;
    return columns && list->count % columns == 0 ? columns : 0;
}
