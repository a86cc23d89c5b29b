/* hash_peer FOLDER: seconds for a look-up among 10,000 places, by the hash and by comparing all. The places
 * are the folder's first 1,000 reference pictures, each rolled sideways in ten ways. */
#include "plugins/detection/appearance/gradients.h"
#include "plugins/locate/sequence/reference.h"

#include <camber/image.h>
#include <time.h>

enum {
    PICTURES = 1000,
    ROLLS = 10,
    ROLL_PIXELS = 6,
    PLACES = PICTURES * ROLLS,
    QUERIES = 200,
    CANDIDATES = 30
};

static void describe(const char *folder, const char *pass, int number, float *features)
{
    char *path = cmb_format("%s/%s/%06d.png", folder, pass, number % PICTURES);
    cmb_image image = {0};
    cmb_error error = {0};
    if (!cmb_image_read(&image, path, &error)) {
        fprintf(stderr, "%s\n", error.text);
        exit(1);
    }
    size_t rolled = (size_t)(number / PICTURES) * ROLL_PIXELS * image.channels;
    memmove(image.pixels, image.pixels + rolled, image.size - rolled);
    describe_gradients(&image, features);
    free(image.pixels);
    free(path);
}

static double seconds_since(clock_t start)
{
    return (double)(clock() - start) / CLOCKS_PER_SEC / QUERIES;
}

int main(int count, char **words)
{
    if (count != 2)
        return 2;
    float *raw = CMB_NEW(float, PLACES *GRADIENT_VALUES), *queries = CMB_NEW(float, QUERIES *GRADIENT_VALUES),
          sum = 0;
    const float *end = queries + QUERIES * GRADIENT_VALUES;
    for (int i = 0; i < PLACES; i++)
        describe(words[1], "reference", i, raw + i * GRADIENT_VALUES);
    reference_route route = reference_of(raw, PLACES, GRADIENT_VALUES, 2, 0);
    for (int i = 0; i < QUERIES; i++) {
        float *query = queries + i * GRADIENT_VALUES;
        describe(words[1], "query", i, query);
        centre(&route.mean, query, query);
        whiten(&route.damping, query);
    }

    clock_t start = clock();
    for (const float *query = queries; query < end; query += GRADIENT_VALUES) {
        uint32_t found[CANDIDATES];
        for (size_t i = hash_look_up(&route.hash, query, found, CANDIDATES); i-- > 0;)
            sum += similarity(query, reference_frame(&route, found[i]), GRADIENT_VALUES);
    }
    double hashed = seconds_since(start);
    start = clock();
    for (const float *query = queries; query < end; query += GRADIENT_VALUES)
        for (size_t i = 0; i < PLACES; i++)
            sum += similarity(query, reference_frame(&route, i), GRADIENT_VALUES);
    printf("%.9f %.9f %g\n", hashed, seconds_since(start), sum);
    reference_free(&route);
    free(queries);
    return 0;
}
