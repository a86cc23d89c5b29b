#include "plugins/fusion/people/pairing.h"
#include "tests/support/test.h"

#include <camber/memory.h>
#include <camber/random.h>

TEST(solving_by_groups_is_solving_the_whole)
{
    cmb_random random = {1};
    pairing sparse = {0};
    assignment whole = {0};
    for (int trial = 0; trial < 200; trial++) {
        size_t rows = cmb_random_below(&random, 20), columns = cmb_random_below(&random, 20);
        assignment_resize(&whole, rows, columns);
        for (size_t i = 0; i < rows * columns; i++) {
            whole.costs[i] =
                cmb_random_chance(&random, 0.08) ? (float)cmb_random_uniform(&random, -9, -1) : 0;
            if (whole.costs[i] < 0)
                CMB_PUSH(sparse.pairs, sparse.count,
                         (possible_pair){i / columns, i % columns, whole.costs[i], 0});
        }
        assignment_solve(&whole);
        pairing_solve(&sparse, rows, columns);
        for (size_t row = 0; row < rows; row++)
            EXPECT(sparse.column_of[row] == whole.column_of[row]);
    }
    pairing_free(&sparse);
    assignment_free(&whole);
}
