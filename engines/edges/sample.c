#include "engines/edges/sample.h"

#include "graphs/graph.h"

void abel_sample_edges(edge_scratch *scratch) {
  const abel_csr *csr = scratch->job->sides[0];
  abel_edge_batch *sample = &scratch->in_flight;
  sample->count =
      clamp_u64(csr->edges / 128, min_u64(SAMPLES / 8, divide_up(csr->edges, 16)), SAMPLES);
  for (size_t i = 0; i < sample->count; i++) {
    uint64_t edge = scramble(i) % csr->edges;
    sample->senders[i] = abel_edge_source_node(csr, edge);
    sample->nodes[i] = csr->neighbours[edge];
    if (scratch->job->stored_weight_size)
      copy_element(scratch->stored_weights, i, csr->weights.data, edge,
                   scratch->job->stored_weight_size);
  }
}

void abel_cross_sample(edge_scratch *scratch) {
  for (size_t i = 0; i < scratch->in_flight.count; i++)
    copy_element(scratch->in_flight.messages, i, scratch->sources.messages, 0,
                 scratch->job->has.message_size);
  abel_cross_edges(scratch);
}

int abel_compare_priorities(const void *left, const void *right) {
  uint64_t a = *(const uint64_t *)left;
  uint64_t b = *(const uint64_t *)right;
  return (a > b) - (a < b);
}
