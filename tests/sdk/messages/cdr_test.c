#include "tests/fixtures/plugins/sample.h"
#include "tests/support/test.h"

#include <camber/cdr.h>
#include <camber/reflect.h>

static const uint8_t ENCODED[] = {0, 0,    0,    0, 0,   0,   0xf8, 0x3f, 200,
                                  1, 0,    0,    1, 0,   0,   0, /* value, small, flag, padding, mood */
                                  3, 0,    0,    0, 'h', 'i', 0,    0,    0,
                                  0, 0x80, 0x3f, 0, 0,   0,   0x40, /* label, padding, and of triple two */
                                  0, 0,    0,    0, 1,   0,   0,    0,    0,
                                  0, 0,    0,    0, 0,   0,   0x40, /* the third; one point, and its x */
                                  0, 0,    0,    0, 0,   0,   0,    0xc0};

TEST(a_message_is_laid_out_as_cdr_says)
{
    sample message = {1.5, 200, true, 1, "hi", {1, 2, 0}, &(cmb_point){2, -2}, 1};
    cmb_bytes bytes = {0};
    cmb_cdr_write(&(cmb_cdr_writer){.bytes = &bytes}, &sample_type, &message);
    ck_assert_uint_eq(bytes.size, sizeof ENCODED);
    ck_assert_mem_eq(bytes.data, ENCODED, sizeof ENCODED);
    free(bytes.data);
}

TEST(only_the_whole_of_a_message_reads)
{
    sample message = {0};
    for (size_t size = 0; size <= sizeof ENCODED; size++) {
        cmb_cdr_reader reader = {.data = ENCODED, .size = size};
        cmb_cdr_read(&reader, &sample_type, &message);
        EXPECT(reader.failed == (size < sizeof ENCODED));
    }
    EXPECT(message.value == 1.5 && strcmp(message.label, "hi") == 0 && message.count == 1 &&
           message.points[0].y == -2);
    cmb_message_free(&sample_type, &message);
}
