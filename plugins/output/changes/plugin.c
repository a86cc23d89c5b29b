#include <camber/csv.h>
#include <camber/msg/features.h>
#include <camber/plugin.h>

typedef struct {
    const cmb_changes *changes;
} writer;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)state;
    host->announce(host, "changes.csv");
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    const cmb_changes *changes = ((writer *)state)->changes;
    if (!host->output_folder)
        return CMB_OK;
    FILE *file = host->create(host, "changes.csv");
    if (!file)
        return CMB_FAILED;
    fputs("x,y,z,xx,xy,xz,yy,yz,zz,views\n", file);
    for (size_t i = 0; changes && i < changes->count; i++) {
        const double *at = changes->items[i].centre, *spread = changes->items[i].covariance;
        const double row[] = {at[0],     at[1],     at[2],     spread[0], spread[1],
                              spread[2], spread[4], spread[5], spread[8], changes->items[i].views};
        cmb_csv_write_row(file, row, CMB_COUNT(row));
    }
    return host->close(host, file);
}

CMB_PLUGIN(writer, "output.changes", "Writes changes.csv: each change's centre and covariance.",
           CMB_INPUTS(CMB_PORT(writer, changes, cmb_changes)), .start = start, .finish = finish);
