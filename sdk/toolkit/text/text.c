#include <camber/memory.h>
#include <camber/text.h>
#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <iconv.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>
#include <sys/stat.h>

enum { PART_SIZE = 1 << 18, LONGEST_PART = 1 << 26 };

static char *read_stream(FILE *file, size_t *size)
{
    enum { BLOCK = 1 << 16 };
    char *bytes = NULL;
    size_t got = BLOCK;
    for (*size = 0; got == BLOCK && *size <= CMB_MAX_FILE_SIZE; *size += got) {
        CMB_RESERVE(bytes, *size + BLOCK + 1);
        got = fread(bytes + *size, 1, BLOCK, file);
    }
    bytes[*size] = '\0';
    return bytes;
}

char *cmb_read_file(const char *path, size_t *size, cmb_error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file) {
        cmb_error_record(error, path, 0, "cannot be read: %s", strerror(errno));
        return NULL;
    }
    struct stat status;
    bool huge = fstat(fileno(file), &status) == 0 && (size_t)status.st_size > CMB_MAX_FILE_SIZE;
    char *bytes = huge ? NULL : read_stream(file, size);
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (!huge && !cause && *size <= CMB_MAX_FILE_SIZE)
        return bytes;
    cmb_error_record(error, path, 0, "cannot be read: %s", cause ? strerror(cause) : "it is over 1 GiB");
    free(bytes);
    return NULL;
}

bool cmb_file_exists(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0;
}

bool cmb_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool cmb_has_suffix(const char *text, const char *suffix)
{
    size_t length = strlen(text), tail = strlen(suffix);
    return length >= tail && strcasecmp(text + length - tail, suffix) == 0;
}

char *cmb_find_in_folder(const char *folder, const char *name)
{
    char *path = cmb_format("%s/%s", folder, name);
    DIR *listing = cmb_file_exists(path) ? NULL : opendir(folder);
    for (const struct dirent *entry; listing && (entry = readdir(listing));)
        if (strcasecmp(entry->d_name, name) == 0)
            memcpy(path + strlen(folder) + 1, entry->d_name, strlen(name) + 1);
    if (listing)
        closedir(listing);
    return path;
}

static bool is_utf8(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size;) {
        uint8_t lead = bytes[i++];
        if (lead < 0x80)
            continue;
        if (lead < 0xc2 || lead > 0xf4)
            return false;
        for (int more = 1 + (lead >= 0xe0) + (lead >= 0xf0); more > 0; more--)
            if (i == size || (bytes[i++] & 0xc0) != 0x80)
                return false;
    }
    return true;
}

/* NULL for UTF-8. Names and numbers are ASCII in every code page, so guessing one misreads no value. */
static const char *encoding_of(const uint8_t *bytes, size_t size)
{
    if (size >= 4 && (memcmp(bytes, "\xff\xfe\0\0", 4) == 0 || memcmp(bytes, "\0\0\xfe\xff", 4) == 0))
        return "UTF-32";
    if (size >= 2 && ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    if (size >= 2 && ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    return is_utf8(bytes, size) ? NULL : "WINDOWS-1252";
}

static bool convert(cmb_text *text, const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    size_t left = text->size, room = 3 * text->size;
    char *converted = CMB_NEW(char, room + 1), *from = text->content, *to = converted;
    bool whole = iconv(converter, &from, &left, &to, &room) != (size_t)-1;
    iconv_close(converter);
    if (!whole) {
        free(converted);
        return false;
    }
    free(text->content);
    text->content = converted;
    text->size = (size_t)(to - converted);
    return true;
}

static void tidy(cmb_text *text)
{
    char *to = text->content;
    const char *from = to, *end = to + text->size;
    for (; from < end; from++) {
        /* Files that were joined have a byte-order mark in their middle too. */
        if (*from == '\xef' && strncmp(from, "\xef\xbb\xbf", 3) == 0)
            from += 2;
        else if (*from != '\r')
            *to++ = *from;
        else if (from[strspn(from, "\r") == 2 ? 2 : 1] != '\n')
            *to++ = '\n';
    }
    if (to > text->content && to[-1] == '\x1a')
        to--; /* DOS's end of file */
    *to = '\0';
    text->size = (size_t)(to - text->content);
}

static bool decode(cmb_text *text, cmb_error *error)
{
    const char *encoding = encoding_of((const uint8_t *)text->content, text->size);
    bool decoded = !encoding || convert(text, encoding) ||
                   (strcmp(encoding, "WINDOWS-1252") == 0 && convert(text, "ISO-8859-1"));
    if (!decoded || memchr(text->content, 0, text->size))
        return cmb_error_at(error, text->path, 0, "is not a text file");
    tidy(text);
    text->rest = text->content;
    return true;
}

bool cmb_text_open(cmb_text *text, const char *path, cmb_error *error)
{
    *text = (cmb_text){.path = cmb_copy_text(path)};
    text->content = cmb_read_file(path, &text->size, error);
    return text->content && decode(text, error);
}

bool cmb_text_next_part(cmb_text *text, cmb_error *error)
{
    if (!text->stream || feof(text->stream))
        return false;
    bool quoted = false;
    text->rest = NULL;
    text->size = fread(CMB_RESERVE(text->content, PART_SIZE + 1), 1, PART_SIZE, text->stream);
    for (size_t i = 0; i < text->size; i++)
        quoted ^= text->content[i] == '"';
    for (int next = 0; (quoted || next != '\n') && (next = getc_unlocked(text->stream)) != EOF;) {
        if (text->size == LONGEST_PART)
            return cmb_error_at(error, text->path, 0, "a line or a quotation is over 64 MiB");
        quoted ^= next == '"';
        if (text->size >= PART_SIZE && (text->size & (text->size - 1)) == 0) /* full at each power of two */
            CMB_RESERVE(text->content, 2 * text->size + 1);
        text->content[text->size++] = (char)next;
    }
    text->content[text->size] = '\0';
    if (ferror(text->stream))
        return cmb_error_at(error, text->path, 0, "cannot be read: %s", strerror(errno));
    return decode(text, error);
}

/* Only where a byte of 10 is always a line end, so not in UTF-16. */
static bool can_be_cut(FILE *file)
{
    uint8_t start[2];
    bool narrow = fread(start, 1, 2, file) == 2 && start[0] && start[1] && start[0] < 0xfe;
    return narrow && fseek(file, 0, SEEK_SET) == 0;
}

bool cmb_text_open_in_parts(cmb_text *text, const char *path, cmb_error *error)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && status.st_size > PART_SIZE ? fopen(path, "rbe") : NULL;
    if (file && can_be_cut(file)) {
        *text = (cmb_text){.path = cmb_copy_text(path), .stream = file};
        return cmb_text_next_part(text, error);
    }
    if (file)
        fclose(file);
    return cmb_text_open(text, path, error);
}

void cmb_text_close(cmb_text *text)
{
    if (text->stream)
        fclose(text->stream);
    free(text->path);
    free(text->content);
    *text = (cmb_text){0};
}

char *cmb_text_line(cmb_text *text)
{
    char *line = text->rest;
    if (!line || !*line)
        return NULL;
    text->rest = strchrnul(line, '\n');
    if (*text->rest)
        *text->rest++ = '\0';
    text->line++;
    return cmb_trim(line);
}

char *cmb_trim(char *text)
{
    static const char no_break[] = "\xc2\xa0";
    while (isspace((unsigned char)*text) || strncmp(text, no_break, 2) == 0)
        text += *text == no_break[0] ? 2 : 1;
    char *end = text + strlen(text);
    while (end > text) {
        if (isspace((unsigned char)end[-1]))
            end--;
        else if (end - text >= 2 && strncmp(end - 2, no_break, 2) == 0)
            end -= 2;
        else
            break;
    }
    *end = '\0';
    return text;
}

char *cmb_next_word(char **rest, const char *separators)
{
    char *word = *rest + strspn(*rest, separators);
    *rest = word + strcspn(word, separators);
    if (**rest)
        *(*rest)++ = '\0';
    return *word ? word : NULL;
}

bool cmb_parse_number(const char *text, double *value)
{
    double sign = 1;
    if (strncmp(text, "\xe2\x88\x92", 3) == 0) { /* the typographic minus */
        sign = -1;
        text += 3;
    }
    if (!*text || text[strspn(text, "0123456789+-.eE")])
        return false;
    char *end;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0); /* static in glibc, so it costs nothing */
    *value = sign * strtod_l(text, &end, plain);
    freelocale(plain);
    return !*end && isfinite(*value);
}

bool cmb_parse_integer(const char *text, int64_t *value)
{
    char *end;
    errno = 0;
    *value = strtoll(text, &end, 10);
    return end != text && !*end && errno == 0;
}
