#include "engines/edges/sample.h"

#include "graphs/graph.h"

void abel_sample_edges(edge_bench *bench) {
  const abel_csr *csr = bench->job->sides[0];
  abel_edge_batch *sample = &bench->arrivals;
  sample->count = min_u64(SAMPLES, divide_up(csr->edges, 16));
  for (size_t i = 0; i < sample->count; i++) {
    uint64_t edge = scramble(i) % csr->edges;
    sample->senders[i] = abel_edge_source_node(csr, edge);
    sample->nodes[i] = csr->neighbours[edge];
    if (bench->job->stored_weight_size)
      copy_element(bench->stored_weights, i, csr->weights.data, edge,
                   bench->job->stored_weight_size);
  }
}

void abel_cross_sample(edge_bench *bench) {
  for (size_t i = 0; i < bench->arrivals.count; i++)
    copy_element(bench->arrivals.messages, i, bench->turns.messages, 0,
                 bench->job->has.message_size);
  abel_cross_arrivals(bench);
}

int abel_compare_priorities(const void *left, const void *right) {
  uint64_t a = *(const uint64_t *)left;
  uint64_t b = *(const uint64_t *)right;
  return (a > b) - (a < b);
}
