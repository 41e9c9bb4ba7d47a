/* An algorithm as a user would write it: as an edge operator, and as a plain OpenMP loop. */
#ifndef ABEL_BENCH_USERS_H
#define ABEL_BENCH_USERS_H

#include "bench/program.h"

#include <string.h>

#define UNREACHED UINT32_MAX

/* The arrays are allocated once, outside the timer, and alike for both versions. */
typedef struct problem {
  abel_runtime *runtime;
  abel_graph *graph;
  const abel_csr *out;
  const abel_csr *in; /* the same pointer if the graph is symmetric */
  abel_node source;
  void *values;
  void *spare;         /* as large as the values */
  abel_node *lists[2]; /* each has room for all nodes */
} problem;

typedef struct algorithm {
  const char *name;
  size_t value_size;
  void (*reset)(const problem *given); /* sets the first values, outside the timer; optional */
  void (*with_abel)(const problem *given);
  void (*with_openmp)(const problem *given); /* none if the yardstick is an app */
  double (*result)(const void *values, abel_node node);
} algorithm;

extern const algorithm betweenness, searches, katz, mean, labels, plain_labels, sssp, bfs;

/* An OpenMP thread appends to a shared list in batches, as one atomic a node would be slow. */
enum { BATCH = 256 };

typedef struct appender {
  abel_node *list;
  size_t *length;
  size_t count;
  abel_node batch[BATCH];
} appender;

static inline void start_appending(appender *self, abel_node *list, size_t *length) {
  self->list = list;
  self->length = length;
  self->count = 0;
}

static inline void flush(appender *self) {
  const size_t at = __atomic_fetch_add(self->length, self->count, __ATOMIC_RELAXED);
  memcpy(self->list + at, self->batch, self->count * sizeof *self->batch);
  self->count = 0;
}

static inline void append(appender *self, abel_node node) {
  self->batch[self->count++] = node;
  if (self->count == BATCH) flush(self);
}

/* Runs an operator for some rounds in which all nodes send. */
static inline void repeat_on_all(const problem *given, abel_edge_operator op, uint64_t rounds) {
  abel_frontier *all;
  require(abel_frontier_create(&all, given->runtime, given->graph, op, NULL));
  require(abel_frontier_set(all, (abel_nodes){.all = true}));
  require(abel_frontier_repeat(all, rounds));
  abel_frontier_destroy(all);
}

#endif
