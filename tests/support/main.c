#include "tests/support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static TCase *cases;

void test_register(const TTest *test, bool needs_data)
{
    if (!cases)
        cases = tcase_create("all");
    if (needs_data && !getenv("CAMBER_DATA"))
        printf("skip %s: CAMBER_DATA is not set\n", test->name);
    else
        tcase_add_test(cases, test);
}

void test_expect_part(const char *text, const char *part, const char *file, int line)
{
    if (!text || !strstr(text, part))
        ck_abort_msg("%s:%d: \"%s\" lacks \"%s\"", file, line, text ? text : "(null)", part);
}

static const char *path_under(const char *variable, const char *relative)
{
    static char paths[8][4096];
    static unsigned next;
    const char *folder = getenv(variable);
    char *path = paths[next++ % 8];
    snprintf(path, sizeof paths[0], "%s/%s", folder ? folder : ".", relative);
    return path;
}

const char *data_path(const char *relative)
{
    return path_under("CAMBER_DATA", relative);
}

const char *source_path(const char *relative)
{
    return path_under("CAMBER_SOURCE", relative);
}

const char *scratch_bytes(const char *name, const void *bytes, size_t size)
{
    FILE *file = fopen(name, "wb");
    EXPECT(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
    return name;
}

const char *scratch_text(const char *name, const char *text)
{
    return scratch_bytes(name, text, strlen(text));
}

int main(void)
{
    Suite *suite = suite_create("camber");
    tcase_set_timeout(cases, 300); /* only against a hang */
    suite_add_tcase(suite, cases);
    SRunner *runner = srunner_create(suite);
    fflush(stdout);
    srunner_run_all(runner, CK_SILENT);
    TestResult **results = srunner_results(runner);
    for (int i = 0; i < srunner_ntests_run(runner); i++) {
        if (tr_rtype(results[i]) == CK_PASS)
            printf("ok %d\n", i + 1);
        else
            printf("not ok %s:%d: %s\n", tr_lfile(results[i]), tr_lno(results[i]), tr_msg(results[i]));
    }
    int failed = srunner_ntests_failed(runner);
    free(results);
    srunner_free(runner);
    return failed > 0;
}
