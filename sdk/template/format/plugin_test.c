#include <camber/format.h>
#include <camber/harness.h>
#include <camber/reflect.h>
#include <check.h>

START_TEST(it_reads_the_sample)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    const cmb_function *read = &camber_plugin.functions[1];
    cmb_scene_request request = {.path = "sample.ring"};
    cmb_scene scene = {0};
    ck_assert_int_eq(read->call(&request, &scene, cmb_harness_host(harness)), CMB_OK);
    ck_assert_double_eq(scene.map.lanes.items[0].points[0].x, 30);
    cmb_message_free(&cmb_scene_type, &scene);
    cmb_harness_close(harness);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, it_reads_the_sample);
}
