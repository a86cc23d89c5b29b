#include "plugins/detection/common/network/convolution.h"
#include "tests/support/test.h"

#include <camber/memory.h>
#include <camber/random.h>

static tensor noise(cmb_random *random, int64_t count, int64_t channels, int64_t rows, int64_t columns)
{
    tensor out =
        tensor_channels_last((tensor){.rank = PICTURE_RANK, .size = {count, channels, rows, columns}});
    out.data = CMB_NEW(float, (size_t)tensor_count(out) + 16);
    for (int64_t i = 0; i < tensor_count(out); i++)
        out.data[i] = (float)cmb_random_uniform(random, -1, 1);
    return out;
}

static int64_t one_to(cmb_random *random, int most)
{
    return 1 + (int64_t)cmb_random_uniform(random, 0, most);
}

static window any_window(cmb_random *random)
{
    return (window){one_to(random, 4), one_to(random, 2), one_to(random, 3), one_to(random, 4) - 1,
                    one_to(random, 4) - 1};
}

static int64_t places(window along, int64_t length)
{
    return (length + along.before + along.after - window_span(along)) / along.stride + 1;
}

static double by_definition(const convolution *layer, int64_t index)
{
    tensor in = layer->in, weights = layer->weights, out = layer->out;
    int64_t output = index % out.size[CHANNEL], pixel = index / out.size[CHANNEL],
            inputs = weights.size[CHANNEL];
    const float *weight = weights.data + output * weights.stride[0];
    double sum = layer->bias[output];
    for (int64_t i = 0; i < weights.size[ROW]; i++)
        for (int64_t j = 0; j < weights.size[COLUMN]; j++, weight += inputs) {
            int64_t y =
                pixel / out.size[COLUMN] * layer->down.stride + i * layer->down.dilation - layer->down.before;
            int64_t x = pixel % out.size[COLUMN] * layer->across.stride + j * layer->across.dilation -
                        layer->across.before;
            int64_t first = output / (out.size[CHANNEL] / layer->groups) * inputs;
            for (int64_t k = 0; k < inputs && y >= 0 && x >= 0 && y < in.size[ROW] && x < in.size[COLUMN];
                 k++)
                sum += weight[k] * in.data[y * in.stride[ROW] + x * in.stride[COLUMN] + first + k];
        }
    return fmax(sum, layer->lowest);
}

static void check(cmb_random *random, convolution layer, int64_t inputs, int64_t outputs)
{
    int64_t rows = 10 + one_to(random, 20), columns = 10 + one_to(random, 9);
    tensor bias = noise(random, 1, outputs, 1, 1);
    layer.bias = bias.data;
    layer.lowest = cmb_random_chance(random, 0.5) ? 0 : -INFINITY;
    layer.in = noise(random, 1, inputs * layer.groups, rows, columns);
    layer.weights = noise(random, outputs, inputs, layer.down.size, layer.across.size);
    enum { ALONE, IN_BANDS, WITHOUT_LIBRARY, WAYS };
    float *results[WAYS];
    for (int way = 0; way < WAYS; way++) {
        layer.out = noise(random, 1, outputs, places(layer.down, rows), places(layer.across, columns));
        convolution_prepare(&layer, way == IN_BANDS ? 3 : 1, way != WITHOUT_LIBRARY);
        convolution_run(&layer, NULL);
        convolution_free(&layer);
        results[way] = layer.out.data;
    }
    for (int64_t i = 0; i < tensor_count(layer.out); i++) {
        EXPECT_NEAR(results[ALONE][i], by_definition(&layer, i), 1e-4);
        EXPECT_NEAR(results[WITHOUT_LIBRARY][i], results[ALONE][i], 1e-4);
        EXPECT(results[IN_BANDS][i] == results[ALONE][i]);
    }
    float *all[] = {results[0], results[1], results[2], bias.data, layer.in.data, layer.weights.data};
    for (size_t i = 0; i < CMB_COUNT(all); i++)
        free(all[i]);
}

TEST(any_convolution_is_as_defined_with_the_library_and_without)
{
    cmb_random random = {7};
    for (int trial = 0; trial < 60; trial++) {
        convolution layer = {
            .down = any_window(&random), .across = any_window(&random), .groups = one_to(&random, 3)};
        check(&random, layer, one_to(&random, 11), layer.groups * one_to(&random, 5));
    }
}

TEST(so_is_one_by_winograds_method)
{
    cmb_random random = {8};
    for (int64_t padding = 0; padding < 6; padding++) {
        window along = {3, 1, 1, padding % 3, padding / 2};
        check(&random, (convolution){.down = along, .across = along, .groups = 1}, 8 * one_to(&random, 2),
              8 * one_to(&random, 3));
    }
}
