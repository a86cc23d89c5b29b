#include "span.h"

#include <bzlib.h>
#include <camber/text.h>
#include <lz4frame.h>
#include <zstd.h>

enum { LEAST_ROOM = 1 << 16 };

/* The free bytes after the content: up to the expected size and one more, and then ever more. 0 at the limit.
 */
static size_t make_room(cmb_bytes *into, size_t expected)
{
    size_t wanted = into->size <= expected ? expected + 1 : 2 * into->size + LEAST_ROOM;
    wanted = wanted <= CMB_MAX_FILE_SIZE ? wanted : CMB_MAX_FILE_SIZE + 1;
    CMB_RESERVE(into->data, wanted);
    return wanted - into->size;
}

static bool unpack_zstd(span packed, size_t expected, cmb_bytes *into)
{
    ZSTD_DCtx *context = ZSTD_createDCtx();
    ZSTD_inBuffer in = {packed.data, packed.size, 0};
    size_t left = 1;
    for (size_t room; (left || in.pos < in.size) && (room = make_room(into, expected));) {
        ZSTD_outBuffer out = {into->data + into->size, room, 0};
        left = ZSTD_decompressStream(context, &out, &in);
        into->size += out.pos;
        if (ZSTD_isError(left) || (in.pos == in.size && out.pos < room))
            break;
    }
    ZSTD_freeDCtx(context);
    return !left;
}

static bool unpack_lz4(span packed, size_t expected, cmb_bytes *into)
{
    LZ4F_dctx *context;
    if (LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION)))
        return false;
    size_t left = 1;
    for (size_t made; (left || packed.size) && (made = make_room(into, expected));) {
        size_t used = packed.size;
        left = LZ4F_decompress(context, into->data + into->size, &made, packed.data, &used, NULL);
        if (LZ4F_isError(left) || !(made || used))
            break;
        into->size += made;
        take_span(&packed, used);
    }
    LZ4F_freeDecompressionContext(context);
    return !left;
}

static bool unpack_bz2(span packed, size_t expected, cmb_bytes *into)
{
    bz_stream stream = {.next_in = (char *)packed.data, .avail_in = (unsigned)packed.size};
    int status = BZ2_bzDecompressInit(&stream, 0, 0);
    for (size_t room; status == BZ_OK && !stream.avail_out && (room = make_room(into, expected));) {
        stream.next_out = (char *)into->data + into->size;
        stream.avail_out = (unsigned)room;
        status = BZ2_bzDecompress(&stream);
        into->size += room - stream.avail_out;
    }
    BZ2_bzDecompressEnd(&stream);
    return status == BZ_STREAM_END;
}

unpacked unpack(span method, span packed, size_t size, cmb_bytes *into)
{
    bool (*way)(span, size_t, cmb_bytes *) = span_is(method, "zstd")  ? unpack_zstd
                                             : span_is(method, "lz4") ? unpack_lz4
                                             : span_is(method, "bz2") ? unpack_bz2
                                                                      : NULL;
    into->size = 0;
    return !way ? UNKNOWN_METHOD : way(packed, size, into) ? UNPACKED_WHOLE : UNPACKED_PART;
}
