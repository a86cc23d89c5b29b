#include "smoother.h"

#include <string.h>

enum { MOST_ROUNDS = 6 };
static const double FIRM = 100; /* times the pull of the centre line */

static void build_equations(station *stations, size_t count, double weight)
{
    static const double third_difference[BAND] = {-1, 3, -3, 1};
    for (size_t i = 0; i < count; i++) {
        memset(stations[i].row, 0, sizeof stations[i].row);
        stations[i].row[0] = 1 + stations[i].hold;
        stations[i].product = stations[i].hold * stations[i].held_at;
    }
    for (size_t first = 0; first + BAND <= count; first++) {
        station *own = stations + first;
        cmb_point across = cmb_between(own[1].normal, own[2].normal, 0.5);
        double slopes[BAND], residual = 0;
        for (size_t i = 0; i < BAND; i++) {
            slopes[i] = first + i < FIXED_STATIONS ? 0 : third_difference[i] * cmb_dot(across, own[i].normal);
            residual += third_difference[i] * cmb_dot(across, cmb_sub(own[i].centre, own[0].centre));
        }
        for (size_t i = 0; i < BAND; i++) {
            own[i].product -= weight * slopes[i] * residual;
            for (size_t j = 0; j <= i; j++)
                own[i].row[i - j] += weight * slopes[i] * slopes[j];
        }
    }
}

/* Cholesky, within the band. */
static void solve(station *stations, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        station *own = &stations[i];
        size_t reach = i < BAND ? i : BAND - 1;
        for (size_t back = reach + 1; back-- > 0;) {
            const station *other = own - back;
            for (size_t further = back + 1; further <= reach; further++)
                own->row[back] -= own->row[further] * other->row[further - back];
            own->row[back] = back ? own->row[back] / other->row[0] : sqrt(own->row[0]);
            own->product -= back ? own->row[back] * other->product : 0;
        }
        own->product /= own->row[0];
    }
    for (size_t i = count; i-- > 0;) {
        double sum = stations[i].product;
        for (size_t ahead = 1; ahead < BAND && i + ahead < count; ahead++)
            sum -= stations[i + ahead].row[ahead] * stations[i + ahead].offset;
        stations[i].offset = sum / stations[i].row[0];
    }
}

/* A vehicle that starts outside its room is not forced back: it is held only once it has come in. */
static bool hold_strays(station *stations, size_t count)
{
    bool any = false, has_come_in = false;
    for (station *own = stations + FIXED_STATIONS; own < stations + count; own++) {
        bool strays = fabs(own->offset) > own->room;
        has_come_in |= !strays;
        if (strays && has_come_in && own->hold == 0) {
            own->held_at = copysign(own->room, own->offset);
            own->hold = FIRM;
            any = true;
        }
    }
    return any;
}

void smooth(station *stations, size_t count, double stiffness)
{
    for (int round = 0; round == 0 || (round < MOST_ROUNDS && hold_strays(stations, count)); round++) {
        build_equations(stations, count, pow(stiffness, 6));
        solve(stations, count);
    }
}
