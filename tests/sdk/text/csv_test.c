#include "tests/support/test.h"

#include <camber/csv.h>
#include <camber/memory.h>
#include <camber/random.h>

/* Reads t and x, and returns the sum of their products. */
static double read_sum(const char *path, cmb_error *error)
{
    cmb_csv csv;
    double sum = 0;
    cmb_csv_open(&csv, path, "t,x|x_m", error);
    int t = cmb_csv_column(&csv, "t"), x = cmb_csv_column(&csv, "x|x_m");
    while (cmb_csv_next(&csv))
        sum += cmb_csv_number(&csv, t, 1e9) * cmb_csv_number(&csv, x, 1e9);
    cmb_csv_close(&csv);
    return sum;
}

TEST(tables_as_people_save_them_read_alike)
{
    const char *const forms[] = {
        "t,x\n2,1.5\n4,-0.25\n",
        "\xef\xbb\xbft,x\r\n2,1.5\r\n4,-0.25",
        "t,x\r2,1.5\r4,-0.25\r",
        "t,x\n-,-\n2,1.5\n4,-0.25\n",
        "t,x\n[s],[-]\n2,1.5\n4,-0.25\n",
        "T;X\n2;1,5\n4;-0,25\n",
        "x\tnote\tt\n1.5\ta, b\t2\n-0.25\t\t4\n",
        "sep=;\nt;x_m\n2;1.5\n;\n\n4;-2.5e-1\n",
        "Fahrt in K\xf6ln, 3. Mai\n\n\"t\", \"x\" ,\n2,\"1,5\",\n# a pause\n4,\"-0,25\",\n",
        "# t,x\n2,1.5\nt,x\n4,\u22120.25\n"};
    for (size_t i = 0; i < CMB_COUNT(forms); i++) {
        cmb_error error = {0};
        EXPECT_NEAR(read_sum(scratch_text("a table.csv", forms[i]), &error), 2, 0);
        ck_assert_str_eq(error.text, "");
    }
}

TEST(utf16_reads_in_both_orders)
{
    const char plain[] = "t,x\r\n2,1.5\r\n";
    for (size_t big_endian = 0; big_endian < 2; big_endian++) {
        uint8_t wide[2 * sizeof plain] = {0};
        wide[big_endian] = 0xff;
        wide[!big_endian] = 0xfe;
        for (size_t i = 0; plain[i]; i++)
            wide[2 + 2 * i + big_endian] = (uint8_t)plain[i];
        EXPECT_NEAR(read_sum(scratch_bytes("wide.csv", wide, sizeof wide), &(cmb_error){0}), 3, 0);
    }
}

TEST(faults_name_the_line_and_the_cause)
{
    const char *const cases[][2] = {{"", "bad.csv: is empty"},
                                    {"t,y\n1,2\n", "bad.csv:1: the header has no column 'x'"},
                                    {"t,x\n1,2\n3,abc\n", "bad.csv:3: column 'x': 'abc' is not a number"},
                                    {"t,x\n1,nan\n", "bad.csv:2: column 'x': 'nan' is not a number"},
                                    {"t,x\n#N/A,1\n", "bad.csv:2: column 't': '#N/A' is not a number"},
                                    {"t,x\n1\n", "bad.csv:2: column 'x' is empty"},
                                    {"t,x\n1,2,5\n", "bad.csv:2: the row has 3 cells"},
                                    {"t;x\n1;2,5\n1;1.000\n", "bad.csv:3: column 'x': '1.000' has '.'"},
                                    {"t,x\n1,1e10\n", "bad.csv:2: column 'x': 1e10 is beyond"},
                                    {"t,x\n1,\"2\n", "bad.csv:2: a quotation mark is never closed"}};
    for (size_t i = 0; i < CMB_COUNT(cases); i++) {
        cmb_error error = {0};
        read_sum(scratch_text("bad.csv", cases[i][0]), &error);
        EXPECT_CONTAINS(error.text, cases[i][1]);
    }
}

TEST(a_long_table_keeps_its_rows_and_lines_across_parts)
{
    enum { ROWS = 50000 };
    FILE *file = fopen("long.csv", "w");
    fputs("t,note,x\r\n", file);
    for (int i = 1; i <= ROWS; i++)
        fprintf(file, "%d,\"two\r\nlines, \"\"%d\"\"\",2\r\n", i, i);
    fputs("1,,oops\r\n", file);
    fclose(file);
    cmb_error error = {0};
    EXPECT_NEAR(read_sum("long.csv", &error), (double)ROWS * (ROWS + 1), 0);
    EXPECT_CONTAINS(error.text, "long.csv:100002: column 'x'");
}

TEST(written_numbers_are_printfs)
{
    cmb_random random = {1};
    for (int i = 0; i < 5000; i++) {
        double value = cmb_random_normal(&random, pow(10, i % 12 - 2));
        char ours[64] = "", theirs[64];
        FILE *file = fmemopen(ours, sizeof ours, "w");
        cmb_csv_write_row(file, (double[]){value, 0.9999996, -1e-9}, 3);
        fclose(file);
        snprintf(theirs, sizeof theirs, "%.6f,1.000000,0.000000\n", value);
        EXPECT(strcmp(ours, theirs) == 0);
    }
}
