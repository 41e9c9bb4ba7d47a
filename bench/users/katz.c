/* Katz centrality on floats, over walks of up to ten edges. */
#include "bench/users/users.h"

#define ATTENUATION 0.01F

enum { ROUNDS = 10 }; /* even, so that swapping two arrays ends in the first */

static void reset(const problem *given) {
  for (abel_node node = 0; node < given->out->nodes; node++) ((float *)given->values)[node] = 1;
}

static float send_score(float *score) {
  const float sent = ATTENUATION * *score;
  *score = 1;
  return sent;
}

static bool add_score(float *score, float amount) { return *score += amount, true; }
static float sum(float one, float other) { return one + other; }
ABEL_DEFINE_EDGE_OPERATOR(walk, float, float, .send = send_score, .receive = add_score,
                          .combine = sum)

static void with_abel(const problem *given) {
  repeat_on_all(given, walk(given->values, NULL), ROUNDS);
}

static void with_openmp(const problem *given) {
  const abel_csr in = *given->in;
  for (int round = 0; round < ROUNDS; round++) {
    const float *before = round % 2 ? given->spare : given->values;
    float *after = round % 2 ? given->values : given->spare;
#pragma omp parallel for schedule(dynamic, 1024)
    for (abel_node node = 0; node < in.nodes; node++) {
      float total = 0;
      for (uint64_t edge = in.offsets[node]; edge < in.offsets[node + 1]; edge++)
        total += before[in.neighbours[edge]];
      after[node] = 1 + ATTENUATION * total;
    }
  }
}

/* Without the 1 that every node has, which would hide a difference. */
static double result(const void *scores, abel_node node) {
  return ((const float *)scores)[node] - 1;
}

const algorithm katz = {"katz", sizeof(float), reset, with_abel, with_openmp, result};
