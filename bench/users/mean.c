/* Each node takes the mean of its in-neighbours' 16 floats, as in a graph neural network. */
#include "bench/users/users.h"

enum { WIDTH = 16, ROUNDS = 2 }; /* even, so that swapping two arrays ends in the first */

typedef struct features {
  float at[WIDTH];
} features;

static void reset(const problem *given) {
  features *nodes = given->values;
  for (abel_node node = 0; node < given->out->nodes; node++)
    for (unsigned i = 0; i < WIDTH; i++) nodes[node].at[i] = (float)((node + 7 * i) % 251);
}

static inline bool add(features *self, features other) {
  for (int i = 0; i < WIDTH; i++) self->at[i] += other.at[i];
  return true;
}

static inline features divided(features total, uint64_t count) {
  const float scale = 1 / (float)(count ? count : 1);
  for (int i = 0; i < WIDTH; i++) total.at[i] *= scale;
  return total;
}

/* A round leaves sums, which the next divides as it sends them. */
static inline features send_mean(features *self, abel_site site) {
  const problem *given = site.context;
  const features sent = divided(*self, site.round ? abel_degree(given->in, site.node) : 1);
  *self = (features){{0}};
  return sent;
}
ABEL_DEFINE_EDGE_OPERATOR(gather, features, features, .send_at = send_mean, .receive = add)

static void divide(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const problem *given = context;
  features *nodes = given->values;
  nodes[node] = divided(nodes[node], abel_degree(given->in, (abel_node)node));
}
ABEL_DEFINE_DO_ALL(divide_all, divide)

static void with_abel(const problem *given) {
  problem context = *given;
  repeat_on_all(given, gather(given->values, &context), ROUNDS);
  require(divide_all(given->runtime, given->in->nodes, &context, NULL));
}

static void with_openmp(const problem *given) {
  const abel_csr in = *given->in;
  for (int round = 0; round < ROUNDS; round++) {
    const features *before = round % 2 ? given->spare : given->values;
    features *after = round % 2 ? given->values : given->spare;
#pragma omp parallel for schedule(dynamic, 1024)
    for (abel_node node = 0; node < in.nodes; node++) {
      features total = {{0}};
      for (uint64_t edge = in.offsets[node]; edge < in.offsets[node + 1]; edge++)
        add(&total, before[in.neighbours[edge]]);
      after[node] = divided(total, abel_degree(&in, node));
    }
  }
}

static double result(const void *values, abel_node node) {
  return ((const features *)values)[node].at[node % WIDTH];
}

const algorithm mean = {"mean", sizeof(features), reset, with_abel, with_openmp, result};
