/* Only for inlining: a vertex's calls. */
#ifndef ABEL_INLINE_PREGEL_H
#define ABEL_INLINE_PREGEL_H

#include <abel/pregel.h>

#include <string.h>

ABEL_BEGIN_DECLS

ABEL_INLINE uint64_t abel_out_degree(const abel_vertex *vertex) {
  return vertex->engine.offsets[1] - vertex->engine.offsets[0];
}

ABEL_INLINE abel_node abel_neighbour(const abel_vertex *vertex, uint64_t index) {
  return vertex->engine.neighbours[vertex->engine.offsets[0] + index];
}
ABEL_INLINE double abel_weight(const abel_vertex *vertex, uint64_t index) {
  return abel_value_f64(vertex->engine.weights, vertex->engine.offsets[0] + index);
}

ABEL_API void abel_post_lack_of_in_edges(struct abel_post *post);

/* Where its in-edges start and end, or NULL. */
ABEL_INLINE const uint64_t *abel_in_offsets(const abel_vertex *vertex) {
  if (vertex->engine.in) return vertex->engine.in->offsets + (vertex->node - vertex->engine.first);
  abel_post_lack_of_in_edges(vertex->engine.post);
  return NULL;
}

ABEL_INLINE uint64_t abel_in_degree(const abel_vertex *vertex) {
  const uint64_t *offsets = abel_in_offsets(vertex);
  return offsets ? offsets[1] - offsets[0] : 0;
}

ABEL_INLINE abel_node abel_in_neighbour(const abel_vertex *vertex, uint64_t index) {
  const uint64_t *offsets = abel_in_offsets(vertex);
  return offsets ? vertex->engine.in->neighbours[offsets[0] + index] : vertex->node;
}

ABEL_INLINE double abel_in_weight(const abel_vertex *vertex, uint64_t index) {
  const uint64_t *offsets = abel_in_offsets(vertex);
  return offsets ? abel_value_f64(vertex->engine.in->weights, offsets[0] + index) : 1;
}

ABEL_INLINE void abel_vote_to_halt(abel_vertex *vertex) { vertex->engine.halted = true; }

ABEL_API void abel_post_misaggregation(struct abel_post *post, unsigned aggregator);

ABEL_INLINE void abel_aggregate(abel_vertex *vertex, unsigned aggregator, double value) {
  if (ABEL_UNLIKELY(aggregator >= ABEL_AGGREGATORS))
    abel_post_misaggregation(vertex->engine.post, aggregator);
  else
    abel_fold_f64(vertex->engine.reductions[aggregator], &vertex->engine.totals[aggregator], value);
}

/* The slow paths of the two calls below. */
ABEL_API void abel_post_message(struct abel_post *post, abel_node to, const void *message);
ABEL_API void abel_post_again(struct abel_post *post, abel_node from, const void *message);

ABEL_API void abel_post_short_message(struct abel_post *post);

/* The type is lost by here, but an optimising compiler mostly knows the size. */
ABEL_INLINE bool abel_is_whole_message(const abel_vertex *vertex, const void *message) {
  if (__builtin_object_size(message, 0) >= vertex->engine.message_size) return true;
  abel_post_short_message(vertex->engine.post);
  return false;
}

ABEL_INLINE void abel_send_to(abel_vertex *vertex, abel_node to, const void *message) {
  if (abel_is_whole_message(vertex, message)) abel_post_message(vertex->engine.post, to, message);
}

ABEL_INLINE void abel_broadcast(abel_vertex *vertex, const void *message) {
  if (!abel_is_whole_message(vertex, message)) return;
  if (ABEL_UNLIKELY(vertex->engine.casting))
    abel_post_again(vertex->engine.post, vertex->node, message);
  else
    memcpy(vertex->engine.outbox, message, vertex->engine.message_size);
  vertex->engine.casting = true;
}

ABEL_END_DECLS

#include <abel/inline/pregel_stamp.h>

#endif
