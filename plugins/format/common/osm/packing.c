/* Text that is packed with gzip or bzip2, in one stream or in several, as parallel packers write it. */
#include "document.h"
#include <bzlib.h>
#include <zlib.h>

enum { BLOCK = 1 << 16 };

static char *room_in(cmb_text *text)
{
    return CMB_RESERVE(text->content, text->size + BLOCK + 1) + text->size;
}

static bool gunzip(cmb_text *text, size_t most)
{
    gzFile file = gzopen(text->path, "rbe");
    int got = file ? 1 : -1, cause = Z_OK;
    while (got > 0 && text->size <= most && (got = gzread(file, room_in(text), BLOCK)) > 0)
        text->size += (size_t)got;
    if (file) {
        gzerror(file, &cause);
        gzclose(file);
    }
    return got >= 0 && cause == Z_OK;
}

static bool bunzip(cmb_text *text, FILE *file, size_t most)
{
    char input[BLOCK];
    bz_stream stream = {0};
    int state = BZ_STREAM_END;
    while (state >= 0 && text->size <= most) {
        if (!stream.avail_in) {
            stream.next_in = input;
            stream.avail_in = (unsigned)fread(input, 1, sizeof input, file);
        }
        bool starved = !stream.avail_in;
        if (state == BZ_STREAM_END && (starved || BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK))
            return starved;
        stream.next_out = room_in(text);
        stream.avail_out = BLOCK;
        state = BZ2_bzDecompress(&stream);
        text->size += BLOCK - stream.avail_out;
        if (state == BZ_STREAM_END)
            BZ2_bzDecompressEnd(&stream);
        else if (starved && stream.avail_out == BLOCK)
            state = BZ_UNEXPECTED_EOF;
    }
    BZ2_bzDecompressEnd(&stream);
    return state >= 0;
}

bool osm_open_text(cmb_text *text, const char *path, size_t most, cmb_error *error)
{
    char magic[4] = "";
    FILE *file = fopen(path, "rbe");
    bool readable = file && fread(magic, 1, 3, file) == 3 && fseek(file, 0, SEEK_SET) == 0;
    bool is_gzip = readable && strncmp(magic, "\x1f\x8b", 2) == 0,
         is_bzip2 = readable && strcmp(magic, "BZh") == 0;
    if (is_gzip || is_bzip2) {
        *text = (cmb_text){.path = cmb_copy_text(path)};
        if (!(is_gzip ? gunzip(text, most) : bunzip(text, file, most)))
            cmb_error_record(error, path, 0, "its %s data is truncated or damaged",
                             is_gzip ? "gzip" : "bzip2");
        else if (text->size > CMB_MAX_FILE_SIZE)
            cmb_error_record(error, path, 0, "cannot be read: unpacked, it is over 1 GiB");
        *room_in(text) = '\0';
    } else {
        cmb_text_open(text, path, error);
    }
    if (file)
        fclose(file);
    return !cmb_failed(error);
}
