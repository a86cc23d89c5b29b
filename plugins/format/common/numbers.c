#include "numbers.h"

/* A spreadsheet's errors, such as #DIV/0! and #N/A, start with the same mark. */
static bool is_comment(const char *line)
{
    size_t length = strcspn(line, ",; \t");
    return *line == '#' && strncmp(line, "#N/A", 4) != 0 && !(length > 3 && strchr("!?", line[length - 1]));
}

bool read_numbers(numbers *list, cmb_error *error)
{
    cmb_text text;
    bool opened = cmb_text_open(&text, list->path, error);
    for (char *line; opened && !cmb_failed(error) && (line = cmb_text_line(&text));) {
        bool decimal_commas = strpbrk(line, ";\t") && !strchr(line, '.');
        for (char *at = line; decimal_commas && (at = strchr(at, ','));)
            *at = '.';
        bool skipped_line = is_comment(line);
        for (char *word; !skipped_line && (word = cmb_next_word(&line, ",; \t\""));) {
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

size_t columns_of(const numbers *list, size_t *odd_line)
{
    size_t columns = 0;
    *odd_line = 0;
    for (size_t first = 0, end = 0; first < list->count && !*odd_line; first = end) {
        while (end < list->count && list->items[end].line == list->items[first].line)
            end++;
        columns = first ? columns : end;
        *odd_line = end - first == columns ? 0 : list->items[first].line;
    }
    return columns;
}
