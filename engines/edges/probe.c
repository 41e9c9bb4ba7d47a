/* Pulling for nodes that stop looking once they are done. When that will be cannot be predicted. So
 * a block's nodes probe a few neighbours each in a pass, unconditionally, and those that want more
 * go on to the next. */
#include "engines/edges/pull.h"

enum { PROBES = 4, PASSES = 4, LOOKAHEAD = 24 };

/* A node that is not done, and the edges that it has yet to look at. */
typedef struct seeker {
  uint64_t edge;
  uint64_t end;
  abel_node node;
} seeker;

/* Each seeker looks at its next few edges. The first message that it finds is put in flight, and
 * the seeker moves to `served`, at the same place. Returns how many others have edges left. */
static size_t probe_few(const puller *self, seeker *seekers, size_t count, seeker *served) {
  const abel_node *neighbours = self->in.neighbours;
  const uint64_t *sending = self->round->sending;
  size_t found = 0;
  size_t left = 0;
  for (size_t i = 0; i < min_u64(LOOKAHEAD, count); i++)
    abel_prefetch_far(neighbours + seekers[i].edge);
  for (size_t i = 0; i < count; i++) {
    abel_prefetch_far(neighbours + seekers[min_u64(i + LOOKAHEAD, count - 1)].edge);
    seeker at = seekers[i];
    const abel_node *next = neighbours + at.edge;
    const uint64_t last = at.end - 1 - at.edge;
    uint64_t hits = bit_of(sending, next[0]);
    for (uint64_t probe = 1; probe < PROBES; probe++)
      hits |= bit_of(sending, next[min_u64(probe, last)]) << probe;
    at.edge += (uint64_t)__builtin_ctzll(hits | 1U << (PROBES - 1)) + 1;
    seekers[left] = served[found] = at;
    found += hits != 0;
    left += !hits & (at.edge < at.end);
  }
  self->scratch->in_flight.count = found;
  self->scratch->probed += PROBES * count;
  return left;
}

/* The same for the few that are left: each goes on until it has found `quota` messages, or its list
 * ends. Only with its last message does it have edges left. */
static size_t probe_far(const puller *self, const seeker *seekers, size_t count, seeker *served,
                        size_t quota) {
  const abel_node *neighbours = self->in.neighbours;
  const uint64_t *sending = self->round->sending;
  size_t found = 0;
  for (size_t i = 0; i < count; i++) {
    const seeker at = seekers[i];
    const size_t enough = found + quota;
    uint64_t edge = at.edge;
    for (; edge < at.end && found < enough; edge++)
      if (bit_of(sending, neighbours[edge])) {
        served[found] = (seeker){edge + 1, found + 1 == enough ? at.end : edge + 1, at.node};
        found++;
      }
    self->scratch->probed += edge - at.edge;
  }
  self->scratch->in_flight.count = found;
  return 0;
}

/* Delivers what the served have found. Those that are still not done, and have edges left, join the
 * `count` seekers again. Returns how many there are then. */
static size_t serve(const puller *self, const seeker *served, seeker *seekers, size_t count) {
  const abel_edge_batch in_flight = self->scratch->in_flight;
  const abel_node *neighbours = self->in.neighbours;
  for (size_t i = 0; i < in_flight.count; i++) {
    in_flight.nodes[i] = served[i].node;
    in_flight.senders[i] = neighbours[served[i].edge - 1];
  }
  for (size_t i = 0; self->scratch->job->stored_weight_size && i < in_flight.count; i++)
    copy_weight(self, i, served[i].edge - 1);
  uint32_t places[BATCH];
  size_t undone =
      abel_deliver_from_table(self->scratch, self->round->table, self->woken, self->first, places);
  for (size_t i = 0; i < undone; i++)
    if (served[places[i]].edge < served[places[i]].end) seekers[count++] = served[places[i]];
  return count;
}

void abel_pull_until_done(const puller *self) {
  const uint64_t *offsets = self->in.offsets;
  uint8_t undone[BLOCK] = {0};
  run_task(self->scratch, &(abel_edge_task){.step = ABEL_STEP_FLAG_UNDONE,
                                            .first = self->first,
                                            .count = self->count,
                                            .flags = undone});
  seeker seekers[BLOCK];
  size_t count = 0;
  for (size_t first = 0; first < self->count; first += 64)
    for (uint64_t bits = pack_flags(undone + first); bits; bits &= bits - 1) {
      abel_node node = self->first + (abel_node)first + (abel_node)__builtin_ctzll(bits);
      seekers[count] = (seeker){offsets[node], offsets[node + 1], node};
      count += offsets[node] < offsets[node + 1];
    }
  /* Where nodes have had to look at most of their edges, it is faster to take them all. */
  const abel_frontier *frontier = self->round->frontier;
  if (2 * frontier->state.probed_edges > frontier->job.edges) {
    const uint64_t begin = offsets[self->first];
    const uint64_t end = offsets[self->first + self->count];
    uint64_t wanted = 0;
    for (size_t i = 0; i < count; i++) wanted += seekers[i].end - seekers[i].edge;
    if (2 * wanted > end - begin) {
      self->scratch->probed += wanted;
      abel_pull_edges(self, begin, end);
      return;
    }
  }
  seeker served[BATCH];
  for (size_t pass = 0, quota = 1; count > 0; pass++) {
    quota = min_u64(pass <= PASSES ? 1 : 2 * quota, BATCH / count);
    count = pass < PASSES ? probe_few(self, seekers, count, served)
                          : probe_far(self, seekers, count, served, quota);
    if (self->scratch->in_flight.count) count = serve(self, served, seekers, count);
  }
}
