/* Prints the nanoseconds of a bare round trip through two pipes, and of one memcpy of so many bytes. */
#include <camber/memory.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { TRIPS = 50000, COPIES = 500, SMALL = 64 };

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

int main(int argc, char **argv)
{
    int there[2], back[2];
    char message[SMALL] = "";
    if (argc != 2 || pipe(there) || pipe(back))
        return 2;
    if (fork() == 0) {
        close(there[1]);
        while (read(there[0], message, SMALL) > 0 && write(back[1], message, SMALL) > 0)
            continue;
        return 0;
    }
    double start = now();
    for (int i = 0; i < TRIPS; i++)
        if (write(there[1], message, SMALL) < 0 || read(back[0], message, SMALL) < 0)
            return 1;
    double trip = (now() - start) / TRIPS;

    size_t size = strtoul(argv[1], NULL, 10);
    char *from = memset(CMB_NEW(char, size), 1, size), *to = memset(CMB_NEW(char, size), 2, size);
    void *(*volatile copy)(void *, const void *, size_t) = memcpy;
    start = now();
    for (int i = 0; i < COPIES; i++)
        copy(to, from, size);
    printf("%f %f\n", trip, (now() - start) / COPIES);
    free(from);
    free(to);
    return 0;
}
