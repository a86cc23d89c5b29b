/* Check tests that register themselves. Each runs in a process of its own. */
#ifndef TESTS_SUPPORT_TEST_H
#define TESTS_SUPPORT_TEST_H

#include <check.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

void test_register(const TTest *test, bool needs_data);

#define TEST_WITH_(name, needs_data)                                                                         \
    static void name##_body(void);                                                                           \
    START_TEST(name)                                                                                         \
    {                                                                                                        \
        name##_body();                                                                                       \
    }                                                                                                        \
    END_TEST                                                                                                 \
    __attribute__((constructor)) static void name##_register(void)                                           \
    {                                                                                                        \
        test_register(name, needs_data);                                                                     \
    }                                                                                                        \
    static void name##_body(void)

#define TEST(name) TEST_WITH_(name, false)

/* Skipped, visibly, unless CAMBER_DATA is set. */
#define DATA_TEST(name) TEST_WITH_(name, true)

/* Check's own assertions write to a file each time that they pass, which is too slow for loops. */
#define EXPECT(holds)                                                                                        \
    do {                                                                                                     \
        if (!(holds))                                                                                        \
            ck_abort_msg("%s", #holds);                                                                      \
    } while (0)

#define EXPECT_NEAR(value, wanted, tolerance)                                                                \
    do {                                                                                                     \
        double value_ = (value), wanted_ = (wanted);                                                         \
        if (!(fabs(value_ - wanted_) <= (tolerance)))                                                        \
            ck_abort_msg("%s is %.12g, not %.12g", #value, value_, wanted_);                                 \
    } while (0)

void test_expect_part(const char *text, const char *part, const char *file, int line);
#define EXPECT_CONTAINS(text, part) test_expect_part(text, part, __FILE__, __LINE__)

/* Paths under CAMBER_DATA and under the source folder, valid for the next few calls. */
const char *data_path(const char *relative);
const char *source_path(const char *relative);

/* Writes a file into the test's scratch folder, and returns its name. */
const char *scratch_bytes(const char *name, const void *bytes, size_t size);
const char *scratch_text(const char *name, const char *text);

#endif
