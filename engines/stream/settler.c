/* Small iterations on one thread, from a list of the nodes that have just spoken. */
#include "engines/stream/settler.h"

#include "engines/stream/apply.h"
#include "runtime/pool.h"
#include "runtime/util.h"

#include <abel/memory.h>

/* A graph of small diameter is done within so many iterations, and has few edges within a range. */
enum { PLAIN_ITERATIONS = 8, PLACE_BYTES = 3 * sizeof(uint32_t) + sizeof(bool) };

abel_status abel_settler_create(abel_settler *settler, abel_vertices *vertices, uint64_t most_edges,
                                uint64_t *spare) {
  const abel_feed *feed = &vertices->stream->feed;
  abel_runtime *runtime = feed->disk.runtime;
  const bool weighted = vertices->code.has.weighted && feed->size.weights.type;
  const size_t places = vertices->widest;
  const size_t edge_bytes = sizeof(inner_edge) + (weighted ? sizeof(double) : 0);
  *settler = (abel_settler){vertices};
  if (!vertices->code.monotone || *spare / 2 <= places * PLACE_BYTES) return ABEL_OK;
  const size_t capacity =
      min_u64(min_u64(most_edges, UINT32_MAX), (*spare / 2 - places * PLACE_BYTES) / edge_bytes);
  *spare -= places * PLACE_BYTES + capacity * edge_bytes;
  *settler = (abel_settler){vertices,
                            capacity,
                            0,
                            abel_alloc(runtime, capacity + 1, sizeof(inner_edge), ABEL_LOCAL),
                            weighted ? abel_alloc(runtime, capacity + 1, sizeof(double), ABEL_LOCAL)
                                     : NULL,
                            abel_alloc(runtime, places, sizeof(uint32_t), ABEL_LOCAL),
                            {abel_alloc(runtime, places + 1, sizeof(uint32_t), ABEL_LOCAL),
                             abel_alloc(runtime, places + 1, sizeof(uint32_t), ABEL_LOCAL)},
                            abel_alloc(runtime, places, sizeof(bool), ABEL_LOCAL)};
  return settler->edges && (settler->weights || !weighted) && settler->first && settler->lists[0] &&
                 settler->lists[1] && settler->reached
             ? ABEL_OK
             : ABEL_ERROR_MEMORY;
}

void abel_settler_destroy(abel_settler *settler) {
  void *arrays[] = {settler->edges,    settler->weights,  settler->first,
                    settler->lists[0], settler->lists[1], settler->reached};
  for (size_t i = 0; i < COUNT_OF(arrays); i++) abel_free(arrays[i]);
}

bool abel_settling_pays(const abel_settler *settler) {
  return settler->capacity && settler->vertices->step.iteration > PLAIN_ITERATIONS;
}

void abel_add_inner_edges(abel_settler *settler, unsigned range, const abel_stream_edges *edges) {
  const uint32_t shift = edges->first_destination - settler->vertices->stream->starts[range];
  const uint32_t places = nodes_in(settler->vertices, range);
  for (size_t i = 0; i < edges->count && settler->count < settler->capacity; i++) {
    const uint32_t to = edges->destinations[i] + shift; /* one before the range wraps past it */
    if (to >= places) continue;
    uint32_t *first = &settler->first[edges->sources[i]];
    settler->edges[++settler->count] = (inner_edge){*first, to};
    if (edges->weights) settler->weights[settler->count] = edges->weights[i];
    *first = (uint32_t)settler->count;
  }
}

/* Sends from that many nodes of the first list. Returns how many it has put on the second. */
static size_t send(const abel_settler *settler, unsigned range, size_t senders) {
  abel_vertices *vertices = settler->vertices;
  const abel_node first = vertices->stream->starts[range];
  uint32_t ends[2][VERTEX_BATCH];
  double weights[VERTEX_BATCH];
  abel_stream_edges batch = {
      vertices->program,
      0,
      ends[0],
      ends[1],
      settler->weights ? weights : NULL,
      first,
      first,
      abel_paged_at(&sent_in(vertices, vertices->step.iteration)->signals, range),
      abel_paged_at(&vertices->stream->states, range),
      vertices->gathering->sums};
  size_t reached = 0;
  for (const uint32_t *from = settler->lists[0]; from < settler->lists[0] + senders; from++)
    for (uint32_t edge = settler->first[*from]; edge; edge = settler->edges[edge].next) {
      const uint32_t to = settler->lists[1][reached] = settler->edges[edge].to;
      reached += !settler->reached[to];
      settler->reached[to] = true;
      ends[0][batch.count] = *from;
      ends[1][batch.count] = to;
      if (settler->weights) weights[batch.count] = settler->weights[edge];
      if (++batch.count < VERTEX_BATCH) continue;
      vertices->code.loops.cross(&batch);
      batch.count = 0;
    }
  vertices->code.loops.cross(&batch);
  for (size_t i = 0; i < reached; i++) settler->reached[settler->lists[1][i]] = false;
  return reached;
}

abel_status abel_settle_range(abel_settler *settler, unsigned range) {
  abel_vertices *vertices = settler->vertices;
  const signal_set *set = sent_in(vertices, vertices->step.iteration);
  uint64_t *speakers = abel_paged_at(&set->speakers, range);
  size_t count = 0;
  for (uint32_t word = 0; word < divide_up(nodes_in(vertices, range), 64); word++)
    for (uint64_t bits = speakers[word]; bits; bits &= bits - 1)
      settler->lists[0][count++] = 64 * word + (uint32_t)__builtin_ctzll(bits);
  abel_status status = ABEL_OK;
  while (count && !(status = abel_heed_cancel(vertices->stream->feed.disk.runtime))) {
    uint32_t *next = settler->lists[1];
    count = abel_apply_listed(vertices, range, next, send(settler, range, count));
    for (size_t i = 0; i < count; i++) speakers[next[i] / 64] |= UINT64_C(1) << next[i] % 64;
    settler->lists[1] = settler->lists[0];
    settler->lists[0] = next;
  }
  memset(settler->first, 0, nodes_in(vertices, range) * sizeof *settler->first);
  settler->count = 0;
  return status ? status : abel_store_range(vertices, set, range);
}
