/* In-edges, and the test that finds them unnecessary. */
#include "graphs/builder.h"
#include "graphs/edge_walk.h"
#include "graphs/fingerprint.h"
#include "runtime/do_all.h"

#include <abel/atomics.h>

#include <abel/transforms.h>

typedef struct fingerprint {
  const abel_csr *csr;
  abel_node first;
  uint64_t key;
  uint64_t balance;
} fingerprint;

static void weigh_edges(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  fingerprint *job = context;
  const abel_csr csr = *job->csr;
  uint64_t balance = 0;
  for (edge_walk at = walk_from(job->csr, begin); at.edge < end; walk_on(&csr, &at))
    balance += edge_fingerprint(job->key, job->first + at.source, csr.neighbours[at.edge],
                                csr.weights, at.edge);
  abel_atomic_add_u64(&job->balance, balance);
}

uint64_t abel_fingerprint(abel_runtime *runtime, const abel_csr *csr, abel_node first,
                          uint64_t key) {
  fingerprint job = {csr, first, key, 0};
  abel_do_whole_blocks(runtime, csr->edges, weigh_edges, &job,
                       &(abel_do_all_options){.block_size = 1 << 18});
  return job.balance;
}

/* Most directed graphs show it on the first few edges that are tried. */
static bool lacks_a_reverse(const abel_csr *csr) {
  enum { TRIES = 16, EDGES_PER_TRY = 1024 };
  for (uint64_t i = 0; i < min_u64(TRIES, csr->edges / EDGES_PER_TRY); i++) {
    const uint64_t edge = scramble(i) % csr->edges;
    const abel_node from = abel_edge_source_node(csr, edge);
    const abel_node to = csr->neighbours[edge];
    if (abel_degree(csr, to) > csr->edges / EDGES_PER_TRY) continue;
    uint64_t back = csr->offsets[to];
    while (back < csr->offsets[to + (size_t)1] && csr->neighbours[back] != from) back++;
    if (back == csr->offsets[to + (size_t)1]) return true;
  }
  return false;
}

bool abel_graph_is_symmetric(abel_runtime *runtime, const abel_graph *graph) {
  const abel_csr *csr = abel_out_edges(graph);
  return !lacks_a_reverse(csr) && abel_fingerprint(runtime, csr, 0, fingerprint_key()) == 0;
}

static void emit_reversed(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const abel_csr csr = *(const abel_csr *)context;
  if (!sink.neighbours) {
    for (uint64_t edge = begin; edge < end; edge++) abel_emit(&sink, csr.neighbours[edge], 0, 0);
    return;
  }
  for (edge_walk at = walk_from(context, begin); at.edge < end; walk_on(&csr, &at))
    abel_emit(&sink, csr.neighbours[at.edge], at.source, weight_bits(csr.weights, at.edge));
}

abel_status abel_build_transpose(abel_store **store, abel_runtime *runtime, const abel_csr *csr) {
  return abel_build_store(
      store, runtime,
      &(abel_edge_source){csr->nodes, csr->weights.type, csr->edges, emit_reversed, csr});
}

abel_status abel_in_edges(const abel_csr **in, abel_runtime *runtime, const abel_graph *graph) {
  *in = abel_known_in_edges(graph);
  if (*in) return ABEL_OK;
  abel_store *built = graph->out;
  if (!abel_graph_is_symmetric(runtime, graph)) {
    abel_status status = abel_build_transpose(&built, runtime, abel_out_edges(graph));
    if (status) return status;
  }
  /* The exchange publishes the arrays. Of two threads that both built them, one gives way. */
  abel_store *none = NULL;
  if (!atomic_compare_exchange_strong(&((abel_graph *)graph)->in, &none, built) &&
      built != graph->out)
    abel_store_destroy(built);
  *in = abel_known_in_edges(graph);
  return ABEL_OK;
}

abel_status abel_graph_transpose(abel_runtime *runtime, abel_graph *graph) {
  const abel_csr *in;
  abel_status status = abel_in_edges(&in, runtime, graph);
  if (!status) graph->out = atomic_exchange(&graph->in, graph->out);
  return status;
}
