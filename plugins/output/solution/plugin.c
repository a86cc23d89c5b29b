#include <camber/memory.h>
#include <camber/msg/benchmark.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>
#include <camber/vehicle.h>

typedef struct {
    const char *vehicle_model, *cost_function;
    const cmb_benchmark *benchmark;
    const cmb_true_ego *ego;
    const cmb_vehicle *vehicle;
    cmb_ego *states; /* of the body's centre, with a yaw that does not jump */
    size_t count;
} writer;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)state;
    host->announce(host, "solution.xml");
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    writer *self = state;
    cmb_ego ego = self->ego->ego;
    if (fabs(remainder(ego.time, self->benchmark->step)) > 1e-6)
        return CMB_OK;
    ego.pose = cmb_vehicle_box(self->vehicle, ego.pose, 0).pose;
    if (self->count) {
        double last = self->states[self->count - 1].pose.yaw;
        ego.pose.yaw = last + cmb_wrap(ego.pose.yaw - last);
    }
    CMB_PUSH(self->states, self->count, ego);
    return CMB_OK;
}

static void write_escaped(FILE *file, const char *text)
{
    for (; text && *text; text++) {
        if (strchr("<>&\"", *text))
            fprintf(file, "&#%d;", *text);
        else
            fputc(*text, file);
    }
}

static cmb_status finish(void *state, const cmb_host *host)
{
    const writer *self = state;
    if (self->count == 0 || !host->output_folder)
        return CMB_OK;
    FILE *file = host->create(host, "solution.xml");
    if (!file)
        return CMB_FAILED;
    const char *id[] = {self->vehicle_model, self->cost_function, self->benchmark->scenario,
                        self->benchmark->version};
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<CommonRoadSolution benchmark_id=\"", file);
    for (size_t i = 0; i < CMB_COUNT(id); i++) {
        fputs(i ? ":" : "", file);
        write_escaped(file, id[i]);
    }
    fputs("\">\n  <ksTrajectory planningProblem=\"", file);
    write_escaped(file, self->benchmark->problem);
    fputs("\">\n", file);
    for (const cmb_ego *ego = self->states; ego < self->states + self->count; ego++)
        fprintf(file,
                "    <ksState><x>%.6f</x><y>%.6f</y><orientation>%.6f</orientation><velocity>%.6f</velocity>"
                "<steeringAngle>%.6f</steeringAngle><time>%ld</time></ksState>\n",
                ego->pose.x, ego->pose.y, ego->pose.yaw, ego->speed, ego->steer,
                lround(ego->time / self->benchmark->step));
    fputs("  </ksTrajectory>\n</CommonRoadSolution>\n", file);
    return host->close(host, file);
}

static void destroy(void *state)
{
    writer *self = state;
    free(self->states);
}

CMB_PLUGIN(writer, "output.solution", "Writes solution.xml: what the vehicle drove, in CommonRoad's format.",
           CMB_PARAMS(CMB_TEXT(writer, vehicle_model, "KS2", "for the benchmark's id"),
                      CMB_TEXT(writer, cost_function, "SM1", "likewise")),
           CMB_INPUTS(CMB_PORT(writer, benchmark, cmb_benchmark), CMB_TRUTH(writer, ego, cmb_true_ego),
                      CMB_PORT(writer, vehicle, cmb_vehicle)),
           .start = start, .step = step, .finish = finish, .destroy = destroy);
