#include "tests/engines/model.h"

#include <math.h>
#include <stdlib.h>

#define TOLERANCE 1e-7

model model_create(abel_runtime *runtime, algorithm kind, uint32_t nodes, const abel_update *edges,
                   size_t count, size_t room) {
  model self = {runtime, kind, nodes, count, zeroed(runtime, room, sizeof *edges)};
  abel_node *ends = zeroed(runtime, 2 * count, sizeof *ends);
  double *weights = zeroed(runtime, count, sizeof *weights);
  for (size_t i = 0; i < count; i++) {
    self.edges[i] = edges[i];
    ends[i] = edges[i].source;
    ends[count + i] = edges[i].destination;
    weights[i] = edges[i].weight;
  }
  abel_graph *first;
  REQUIRE_OK(abel_graph_from_edges(
      &first, runtime, &(abel_edge_arrays){nodes, count, ends, ends + count, weights, ABEL_F64}));
  REQUIRE_OK(abel_dynamic_create(&self.graph, runtime, first));
  abel_graph_destroy(first);
  abel_free(ends);
  abel_free(weights);
  const abel_rule rules[] = {abel_rule_bfs(0), abel_rule_sssp(0), abel_rule_sswp(0),
                             abel_rule_wcc()};
  REQUIRE_OK(kind == PAGERANK ? abel_incremental_pagerank(
                                    &self.engine, self.graph,
                                    &(abel_incremental_pagerank_options){.tolerance = TOLERANCE})
                              : abel_incremental_create(&self.engine, self.graph, rules[kind]));
  model_require_values(&self);
  return self;
}

void model_destroy(model *self) {
  abel_incremental_destroy(self->engine);
  abel_dynamic_destroy(self->graph);
  abel_free(self->edges);
}

bool model_follow(model *self, abel_update update) {
  if (update.kind == ABEL_INSERT) {
    self->nodes = (uint32_t)max_u64(self->nodes, max_u64(update.source, update.destination) + 1);
    self->edges[self->count++] = update;
    return true;
  }
  abel_update *found = NULL;
  for (abel_update *edge = self->edges; edge < self->edges + self->count; edge++)
    if (edge->source == update.source && edge->destination == update.destination &&
        (update.kind == ABEL_DELETE ? edge->weight == update.weight
                                    : !found || edge->weight < found->weight))
      found = edge;
  if (found) *found = self->edges[--self->count];
  return found;
}

static bool improve(const model *self, double *values, abel_node from, abel_node to,
                    double weight) {
  const double offers[] = {values[from] + 1, values[from] + weight, fmin(values[from], weight),
                           values[from]};
  double offer = offers[self->algorithm];
  if (self->algorithm == SSWP ? offer <= values[to] : offer >= values[to]) return false;
  values[to] = offer;
  return true;
}

static void relax_until_still(const model *self, double *values) {
  for (abel_node node = 0; node < self->nodes; node++)
    values[node] = self->algorithm == WCC                     ? (double)node
                   : (node == 0) == (self->algorithm == SSWP) ? INFINITY
                                                              : 0;
  for (bool changed = true, forward = true; changed; forward = !forward) {
    changed = false;
    for (size_t i = 0; i < self->count; i++) {
      const abel_update *edge = &self->edges[forward ? i : self->count - 1 - i];
      changed |= improve(self, values, edge->source, edge->destination, edge->weight);
      changed |= self->algorithm == WCC &&
                 improve(self, values, edge->destination, edge->source, edge->weight);
    }
  }
}

static void iterate_ranks(const model *self, double *ranks) {
  double *degrees = zeroed(self->runtime, 2 * (size_t)self->nodes, sizeof *degrees);
  double *incoming = degrees + self->nodes;
  for (size_t i = 0; i < self->count; i++) degrees[self->edges[i].source]++;
  for (int iteration = 0; iteration < 110; iteration++) {
    for (const abel_update *edge = self->edges; edge < self->edges + self->count; edge++)
      incoming[edge->destination] += ranks[edge->source] / degrees[edge->source];
    for (abel_node node = 0; node < self->nodes; node++) {
      ranks[node] = 0.15 + 0.85 * incoming[node];
      incoming[node] = 0;
    }
  }
  abel_free(degrees);
}

void model_require_values(const model *self) {
  double *values = zeroed(self->runtime, self->nodes, sizeof *values);
  (self->algorithm == PAGERANK ? iterate_ranks : relax_until_still)(self, values);
  REQUIRE(abel_dynamic_nodes(self->graph) == self->nodes);
  for (abel_node node = 0; node < self->nodes; node++) {
    double found = abel_incremental_value(self->engine, node);
    REQUIRE(self->algorithm == PAGERANK ? fabs(found / values[node] - 1) < 10 * TOLERANCE
                                        : found == values[node]);
  }
  abel_free(values);
}

static int compare_edges(const void *left, const void *right) {
  const abel_update *a = left;
  const abel_update *b = right;
  if (a->source != b->source) return a->source < b->source ? -1 : 1;
  if (a->destination != b->destination) return a->destination < b->destination ? -1 : 1;
  return (a->weight > b->weight) - (a->weight < b->weight);
}

void model_require_edges(const model *self) {
  abel_graph *snapshot;
  REQUIRE_OK(abel_dynamic_snapshot(&snapshot, self->graph));
  const abel_csr *csr = abel_out_edges(snapshot);
  REQUIRE(csr->nodes == self->nodes && csr->edges == self->count);
  qsort(self->edges, self->count, sizeof *self->edges, compare_edges);
  for (size_t i = 0; i < self->count; i++) {
    const abel_update *edge = &self->edges[i];
    REQUIRE(csr->offsets[edge->source] <= i && i < csr->offsets[edge->source + 1]);
    REQUIRE(csr->neighbours[i] == edge->destination &&
            abel_value_f64(csr->weights, i) == edge->weight);
  }
  abel_graph_destroy(snapshot);
  REQUIRE_OK(abel_incremental_check(self->engine));
}

void model_apply(model *self, const abel_update *updates, size_t count) {
  bool *applied = zeroed(self->runtime, count, sizeof *applied);
  for (size_t i = 0; i < count; i++) abel_incremental_expect(self->engine, &updates[i]);
  REQUIRE_OK(abel_incremental_apply(self->engine, updates, count, applied));
  for (size_t i = 0; i < count; i++) REQUIRE(model_follow(self, updates[i]) == applied[i]);
  abel_free(applied);
  model_require_values(self);
}

abel_update model_random_update(const model *self, uint32_t nodes, uint64_t *seed) {
  static const double weights[] = {0, 0, 1, 1, 1, 2, 3, 0.5};
  abel_update update = {ABEL_INSERT, (abel_node)(scramble(++*seed) % nodes),
                        (abel_node)(scramble(++*seed) % nodes),
                        weights[scramble(++*seed) % COUNT_OF(weights)]};
  /* The number of edges hovers near that of the nodes, where much is cut off and joined again. */
  uint64_t choice = scramble(++*seed) % (3 * (uint64_t)nodes);
  if (choice >= self->count) return update;
  if (choice % 8) update = self->edges[choice];
  update.kind = choice % 16 == 1 ? ABEL_INSERT : choice % 3 ? ABEL_DELETE : ABEL_DELETE_LIGHTEST;
  return update;
}
