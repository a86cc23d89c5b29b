/* OpenACC (Makridis et al. 2021): a row holds the whole platoon, car 1 leading, as SpeedN and metres east
 * and north, EN and NN. A car whose receiver gave nothing has empty cells. */
#include "track_file.h"

#include <camber/memory.h>

enum { MOST_CARS = 100 };

typedef struct {
    struct {
        int east, north, speed;
    } columns[MOST_CARS];
    int count, next;
} platoon;

static int column_of(const cmb_csv *csv, const char *name, int car)
{
    char numbered[32];
    snprintf(numbered, sizeof numbered, "%s%d", name, car + 1);
    return cmb_csv_column(csv, numbered);
}

static void prepare(track_file *file)
{
    platoon *cars = file->own = CMB_NEW(platoon, 1);
    for (; column_of(&file->csv, "E", cars->count) >= 0; cars->count++) {
        if (cars->count == MOST_CARS) {
            cmb_error_record(file->error, file->csv.text.path, file->csv.line, "has over %d cars", MOST_CARS);
            break;
        }
        cars->columns[cars->count].east = column_of(&file->csv, "E", cars->count);
        cars->columns[cars->count].north = column_of(&file->csv, "N", cars->count);
        cars->columns[cars->count].speed = column_of(&file->csv, "Speed", cars->count);
    }
}

static bool next(track_file *file, track_row *row)
{
    platoon *cars = file->own;
    cmb_csv *csv = &file->csv;
    while (cars->next || cmb_csv_next(csv)) {
        int car = cars->next;
        cars->next = (car + 1) % cars->count;
        *row = empty_row(csv->line);
        row->time = read_cell(csv, file->columns[TIME]);
        row->object.id = car + 1;
        row->object.pose.x = read_cell(csv, cars->columns[car].east);
        row->object.pose.y = read_cell(csv, cars->columns[car].north);
        row->object.speed = read_cell(csv, cars->columns[car].speed);
        if (!isnan(row->time + row->object.pose.x + row->object.pose.y))
            return true;
    }
    return false;
}

const track_format OPENACC = {.name = "OpenACC",
                              .required = "Time,Speed1,E1,N1",
                              .columns = {[TIME] = "Time", [X] = "E1", [Y] = "N1", [SPEED] = "Speed1"},
                              .category = 1 + CMB_CAR,
                              .prepare = prepare,
                              .next = next};
