#include <camber/image.h>
#include <camber/memory.h>
#include <camber/text.h>
#include <spng.h>
#include <turbojpeg.h>

static bool make_room(cmb_image *image, uint32_t width, uint32_t height, const char *name, cmb_error *error)
{
    if (!width || !height || width > CMB_MAX_IMAGE_SIDE || height > CMB_MAX_IMAGE_SIDE)
        return cmb_error_at(error, name, 0, "the image is %u × %u; a side may have 1 to %d pixels", width,
                            height, CMB_MAX_IMAGE_SIDE);
    image->width = width;
    image->height = height;
    image->channels = 3;
    image->size = (size_t)width * height * 3;
    CMB_RESERVE(image->pixels, image->size);
    return true;
}

static void decode_png(cmb_image *image, const void *bytes, size_t size, const char *name, cmb_error *error)
{
    /* The chunks' CRCs guard the data already. */
    spng_ctx *png = spng_ctx_new(SPNG_CTX_IGNORE_ADLER32);
    struct spng_ihdr header = {0};
    int cause = spng_set_png_buffer(png, bytes, size);
    if (!cause)
        cause = spng_get_ihdr(png, &header);
    if (!cause && make_room(image, header.width, header.height, name, error))
        cause = spng_decode_image(png, image->pixels, image->size, SPNG_FMT_RGB8, 0);
    if (cause)
        cmb_error_record(error, name, 0, "the PNG image is truncated or damaged: %s", spng_strerror(cause));
    spng_ctx_free(png);
}

/* Some cameras pad between markers, or fill in a header loosely, which costs no pixel. */
static bool is_harmless(tjhandle jpeg)
{
    const char *message = tjGetErrorStr2(jpeg);
    return tjGetErrorCode(jpeg) == TJERR_WARNING &&
           (strstr(message, "extraneous bytes") || strstr(message, "JFIF revision") ||
            strstr(message, "Invalid SOS"));
}

/* The library tells only its first warning, so a harmless one can hide that the file is cut off. */
static bool last_scan_ends(const uint8_t *bytes, size_t size)
{
    enum { MARKER = 0xff, END_OF_IMAGE = 0xd9, START_OF_SCAN = 0xda };
    for (size_t at = size - 1; at > 0; at--)
        if (bytes[at - 1] == MARKER && (bytes[at] == END_OF_IMAGE || bytes[at] == START_OF_SCAN))
            return bytes[at] == END_OF_IMAGE;
    return false;
}

static void decode_jpeg(cmb_image *image, const void *bytes, size_t size, const char *name, cmb_error *error)
{
    tjhandle jpeg = tjInitDecompress();
    int width = 0, height = 0, sampling, colours;
    int failed = tjDecompressHeader3(jpeg, bytes, size, &width, &height, &sampling, &colours);
    if ((!failed || is_harmless(jpeg)) && make_room(image, (uint32_t)width, (uint32_t)height, name, error))
        failed = tjDecompress2(jpeg, bytes, size, image->pixels, width, 0, height, TJPF_RGB, 0);
    if (failed && !(is_harmless(jpeg) && last_scan_ends(bytes, size)))
        cmb_error_record(error, name, 0, "the JPEG image is truncated or damaged: %s", tjGetErrorStr2(jpeg));
    tjDestroy(jpeg);
}

bool cmb_image_decode(cmb_image *image, const void *bytes, size_t size, const char *name, cmb_error *error)
{
    if (size >= 4 && memcmp(bytes, "\x89PNG", 4) == 0)
        decode_png(image, bytes, size, name, error);
    else if (size >= 2 && memcmp(bytes, "\xff\xd8", 2) == 0)
        decode_jpeg(image, bytes, size, name, error);
    else
        cmb_error_record(error, name, 0, size ? "is neither a PNG nor a JPEG image" : "is empty");
    return !cmb_failed(error);
}

bool cmb_image_read(cmb_image *image, const char *path, cmb_error *error)
{
    size_t size;
    char *bytes = cmb_read_file(path, &size, error);
    bool decoded = bytes && cmb_image_decode(image, bytes, size, path, error);
    free(bytes);
    return decoded;
}

bool cmb_png_write(FILE *file, const void *pixels, uint32_t width, uint32_t height, uint32_t channels,
                   uint32_t bits)
{
    struct spng_ihdr header = {.width = width,
                               .height = height,
                               .bit_depth = (uint8_t)bits,
                               .color_type =
                                   channels == 1 ? SPNG_COLOR_TYPE_GRAYSCALE : SPNG_COLOR_TYPE_TRUECOLOR};
    spng_ctx *png = spng_ctx_new(SPNG_CTX_ENCODER);
    bool failed = spng_set_png_file(png, file) || spng_set_ihdr(png, &header) ||
                  spng_set_option(png, SPNG_IMG_COMPRESSION_LEVEL, 3) ||
                  spng_set_option(png, SPNG_FILTER_CHOICE, SPNG_FILTER_CHOICE_UP) ||
                  spng_encode_image(png, pixels, (size_t)width * height * channels * bits / 8, SPNG_FMT_PNG,
                                    SPNG_ENCODE_FINALIZE);
    spng_ctx_free(png);
    return !failed;
}

bool cmb_jpeg_encode(cmb_bytes *encoded, const cmb_image *image, int quality)
{
    bool grey = image->channels == 1;
    unsigned char *bytes = NULL;
    unsigned long size = 0;
    tjhandle jpeg = tjInitCompress();
    bool written = image->size == (size_t)image->width * image->height * (grey ? 1 : 3) &&
                   tjCompress2(jpeg, image->pixels, (int)image->width, 0, (int)image->height,
                               grey ? TJPF_GRAY : TJPF_RGB, &bytes, &size, grey ? TJSAMP_GRAY : TJSAMP_420,
                               quality, 0) == 0;
    if (written)
        cmb_bytes_add(encoded, bytes, size);
    tjFree(bytes);
    tjDestroy(jpeg);
    return written;
}
