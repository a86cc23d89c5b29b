#include <camber/csv.h>
#include <camber/msg/flows.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>
#include <inttypes.h>

typedef struct {
    const cmb_journey *journey;
    const cmb_path *path;
    const cmb_flow_map *flows;
    FILE *routes;
    size_t failures;
    char first_failure[256];
} writer;

static bool writes_routes(writer *self, const cmb_host *host)
{
    return host->wired(host, &self->journey) && host->wired(host, &self->path);
}

static cmb_status start(void *state, const cmb_host *host)
{
    writer *self = state;
    if (writes_routes(self, host))
        host->announce(host, "routes.csv");
    if (host->wired(host, &self->flows)) {
        host->announce(host, "flows.csv");
        host->announce(host, "busy.csv");
    }
    return CMB_OK;
}

static FILE *table(const cmb_host *host, const char *name, const char *header)
{
    FILE *file = host->create(host, name);
    if (file)
        fprintf(file, "%s\n", header);
    return file;
}

static bool open_routes(writer *self, const cmb_host *host)
{
    return self->routes || (self->routes = table(host, "routes.csv", "task,x,y"));
}

static cmb_status step(void *state, const cmb_host *host)
{
    writer *self = state;
    const cmb_path *path = self->path;
    if (!path || !self->journey || !host->fresh(host, self->journey))
        return CMB_OK;
    if (path->failure && *path->failure && !self->failures++)
        snprintf(self->first_failure, sizeof self->first_failure, "task %" PRId64 ": %s", self->journey->id,
                 path->failure);
    if (!host->output_folder)
        return CMB_OK;
    if (!open_routes(self, host))
        return CMB_FAILED;
    for (size_t i = 0; i < path->count; i++) {
        fprintf(self->routes, "%" PRId64 ",", self->journey->id);
        cmb_csv_write_row(self->routes, (double[]){path->points[i].x, path->points[i].y}, 2);
    }
    return CMB_OK;
}

static void write_place(FILE *flows, FILE *busy, const cmb_flow_place *at)
{
    for (size_t i = 0; i < at->flow_count; i++) {
        cmb_flow it = at->flows[i];
        double row[] = {at->place.x, at->place.y,     it.weight,   it.direction,
                        it.speed,    it.direction_sd, it.speed_sd, it.correlation};
        cmb_csv_write_row(flows, row, CMB_COUNT(row));
    }
    for (size_t i = 0; i <= at->rhythm_count && at->busy > 0; i++) {
        cmb_rhythm it = i ? at->rhythms[i - 1] : (cmb_rhythm){.amplitude = at->busy};
        cmb_csv_write_row(busy, (double[]){at->place.x, at->place.y, it.period, it.amplitude, it.phase}, 5);
    }
}

static cmb_status finish(void *state, const cmb_host *host)
{
    writer *self = state;
    if (self->failures)
        host->conclude(host, false, "%s%s", self->first_failure,
                       self->failures > 1 ? "; and other tasks fail too" : "");
    if (!host->output_folder)
        return CMB_OK;
    if (writes_routes(self, host) && !open_routes(self, host))
        return CMB_FAILED;
    if (!self->flows)
        return CMB_OK;
    FILE *flows = table(host, "flows.csv", "x,y,weight,direction,speed,direction_sd,speed_sd,correlation");
    FILE *busy = flows ? table(host, "busy.csv", "x,y,period,amplitude,phase") : NULL;
    for (size_t i = 0; busy && i < self->flows->count; i++)
        write_place(flows, busy, &self->flows->places[i]);
    return busy ? CMB_OK : CMB_FAILED;
}

CMB_PLUGIN(writer, "output.flows",
           "Writes routes.csv, flows.csv and busy.csv, for the inputs that it has. A task without a way "
           "fails the run.",
           CMB_INPUTS(CMB_OPTIONAL(writer, journey, cmb_journey), CMB_OPTIONAL(writer, path, cmb_path),
                      CMB_OPTIONAL(writer, flows, cmb_flow_map)),
           .start = start, .step = step, .finish = finish);
