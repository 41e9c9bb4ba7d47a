/* Exact signs of the two determinants of Delaunay triangulation (Shewchuk, 1997). Each is first
 * computed in doubles, with a bound on the rounding. Only if that leaves the sign in doubt is it
 * computed again, exactly. */
#ifndef ABEL_ALGORITHMS_MESH_PREDICATES_H
#define ABEL_ALGORITHMS_MESH_PREDICATES_H

#include <abel/mesh.h>

#include <math.h>

/* Within these, no product of four differences overflows or underflows. */
#define LEAST_COORDINATE 1e-60
#define MOST_COORDINATE 1e60

static inline bool is_coordinate(double value) {
  return value == 0 || (fabs(value) >= LEAST_COORDINATE && fabs(value) <= MOST_COORDINATE);
}

static inline bool same_point(abel_point a, abel_point b) { return a.x == b.x && a.y == b.y; }

double abel_exact_turn(abel_point a, abel_point b, abel_point c);
double abel_exact_in_circle(abel_point a, abel_point b, abel_point c, abel_point d);

/* Above zero if a, b, c go counterclockwise, and zero if they are on a line. */
ABEL_INLINE double turn(abel_point a, abel_point b, abel_point c) {
  const double left = (a.x - c.x) * (b.y - c.y);
  const double right = (a.y - c.y) * (b.x - c.x);
  const double rounding = 4 * 0x1p-53 * (fabs(left) + fabs(right));
  return fabs(left - right) > rounding ? left - right : abel_exact_turn(a, b, c);
}

/* For a counterclockwise a, b, c: above zero if d is inside their circle, and zero if it is on it.
 */
ABEL_INLINE double in_circle(abel_point a, abel_point b, abel_point c, abel_point d) {
  const abel_point p = {a.x - d.x, a.y - d.y};
  const abel_point q = {b.x - d.x, b.y - d.y};
  const abel_point r = {c.x - d.x, c.y - d.y};
  const double lifts[] = {p.x * p.x + p.y * p.y, q.x * q.x + q.y * q.y, r.x * r.x + r.y * r.y};
  const double sum = lifts[0] * (q.x * r.y - q.y * r.x) + lifts[1] * (r.x * p.y - r.y * p.x) +
                     lifts[2] * (p.x * q.y - p.y * q.x);
  const double magnitude = lifts[0] * (fabs(q.x * r.y) + fabs(q.y * r.x)) +
                           lifts[1] * (fabs(r.x * p.y) + fabs(r.y * p.x)) +
                           lifts[2] * (fabs(p.x * q.y) + fabs(p.y * q.x));
  return fabs(sum) > 11 * 0x1p-53 * magnitude ? sum : abel_exact_in_circle(a, b, c, d);
}

/* These three are not exact. The first is below zero if the angle at b is obtuse. */
static inline double dot_at(abel_point a, abel_point b, abel_point c) {
  return (a.x - b.x) * (c.x - b.x) + (a.y - b.y) * (c.y - b.y);
}
static inline double squared_distance(abel_point a, abel_point b) { return dot_at(a, b, a); }

static inline double magnitude_of(abel_point a, abel_point b) {
  return fmax(fmax(fabs(a.x), fabs(a.y)), fmax(fabs(b.x), fabs(b.y)));
}

#endif
