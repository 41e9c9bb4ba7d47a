/* An expansion is a sum of doubles whose bits do not overlap, the smallest first, so that the last
 * has the sign. Zeros are left out, which keeps those of a lattice to a term or two. This file is
 * compiled without fused multiply-adds, other than the one that it asks for. */
#include "algorithms/mesh/predicates.h"

/* `terms` has room for one more with each that is added. */
typedef struct expansion {
  double *terms;
  size_t count;
} expansion;

static void add(expansion *sum, double value) {
  if (value == 0) return;
  size_t kept = 0;
  for (size_t i = 0; i < sum->count; i++) {
    const double rounded = value + sum->terms[i];
    const double taken = rounded - value;
    const double lost = (value - (rounded - taken)) + (sum->terms[i] - taken);
    if (lost != 0) sum->terms[kept++] = lost;
    value = rounded;
  }
  if (value != 0) sum->terms[kept++] = value;
  sum->count = kept;
}

static void add_product(expansion *sum, double sign, expansion one, expansion other) {
  for (size_t i = 0; i < one.count; i++)
    for (size_t j = 0; j < other.count; j++) {
      const double rounded = one.terms[i] * other.terms[j];
      add(sum, sign * fma(one.terms[i], other.terms[j], -rounded));
      add(sum, sign * rounded);
    }
}

static double sign_of(expansion sum) { return sum.count ? sum.terms[sum.count - 1] : 0; }

/* The most terms of a difference, of a sum of two products of those, and of three products of such
 * sums. */
enum {
  DIFFERENCE = 2,
  QUADRATIC = 2 * 2 * DIFFERENCE * DIFFERENCE,
  QUARTIC = 3 * 2 * QUADRATIC * QUADRATIC
};

typedef struct offset {
  expansion x;
  expansion y;
} offset;

static offset offset_of(abel_point point, abel_point origin, double room[2][DIFFERENCE]) {
  offset made = {{room[0]}, {room[1]}};
  add(&made.x, point.x);
  add(&made.x, -origin.x);
  add(&made.y, point.y);
  add(&made.y, -origin.y);
  return made;
}

static expansion cross(offset one, offset other, double room[QUADRATIC]) {
  expansion made = {room};
  add_product(&made, 1, one.x, other.y);
  add_product(&made, -1, one.y, other.x);
  return made;
}

double abel_exact_turn(abel_point a, abel_point b, abel_point c) {
  double offsets[2][2][DIFFERENCE];
  double terms[QUADRATIC];
  return sign_of(cross(offset_of(a, c, offsets[0]), offset_of(b, c, offsets[1]), terms));
}

double abel_exact_in_circle(abel_point a, abel_point b, abel_point c, abel_point d) {
  double offset_terms[3][2][DIFFERENCE];
  const offset offsets[] = {offset_of(a, d, offset_terms[0]), offset_of(b, d, offset_terms[1]),
                            offset_of(c, d, offset_terms[2])};
  double terms[QUARTIC];
  expansion sum = {terms};
  for (size_t i = 0; i < 3; i++) {
    double lift_terms[QUADRATIC];
    double cross_terms[QUADRATIC];
    expansion lift = {lift_terms};
    add_product(&lift, 1, offsets[i].x, offsets[i].x);
    add_product(&lift, 1, offsets[i].y, offsets[i].y);
    add_product(&sum, 1, lift, cross(offsets[(i + 1) % 3], offsets[(i + 2) % 3], cross_terms));
  }
  return sign_of(sum);
}
