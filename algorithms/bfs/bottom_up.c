/* Bottom-up levels (Beamer, Asanović and Patterson, 2012): each unreached node looks among its
 * in-neighbours for one in the frontier, and stops at the first.
 *
 * Stopping is a branch that cannot be predicted. So a block's nodes probe a few neighbours each in
 * a round, unconditionally, and those still without a parent go on to the next round. */
#include "algorithms/bfs/search.h"
#include "runtime/do_all.h"
#include "runtime/util.h"

#include <abel/bitset.h>

#include <string.h>

enum {
  BLOCK = 1024,     /* nodes, in whole words */
  FIRST_PROBES = 2, /* in the first rounds, as those often do */
  PROBES = 4,
  PROBED_IN_ROUNDS = 16,
  LOOKAHEAD = 32
};

typedef struct level {
  const bfs_search *search;
  uint64_t *waiting; /* unreached nodes that have an in-edge */
  uint64_t *current;
  uint64_t *next;
  uint64_t found;
  uint64_t found_edges;
} level;

static void mark_nodes(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const level *job = context;
  const uint32_t *depths = job->search->depths + begin;
  const uint64_t *offsets = job->search->in->offsets + begin;
  uint32_t depth = job->search->depth;
  uint8_t current[BLOCK] = {0};
  uint8_t waiting[BLOCK] = {0};
  for (size_t i = 0; i < end - begin; i++) {
    current[i] = depths[i] == depth;
    waiting[i] = (depths[i] == UNREACHED) & (offsets[i] != offsets[i + 1]);
  }
  for (size_t first = 0; first < end - begin; first += 64) {
    job->current[(begin + first) / 64] = pack_flags(current + first);
    job->waiting[(begin + first) / 64] = pack_flags(waiting + first);
  }
}

/* One thread's work on a block. Its nodes are counted from the block's first. */
typedef struct seeking {
  const uint64_t *offsets;
  const abel_node *neighbours;
  const uint64_t *frontier;
  uint8_t *hits;
} seeking;

/* Each seeker looks at so many neighbours, after the first `done`. Returns how many go on. Those
 * are picked out afterwards, as a store whose place hangs on a probe would hold up the next. */
ABEL_INLINE size_t probe_round(const seeking block, uint16_t *seekers, size_t count, uint64_t done,
                               uint64_t probes) {
  for (size_t i = 0; i < LOOKAHEAD; i++) seekers[count + i] = 0;
  for (size_t i = 0; i < min_u64(LOOKAHEAD, count); i++)
    abel_prefetch_far(block.neighbours + block.offsets[seekers[i]] + done + probes - 1);
  uint8_t goes_on[BLOCK];
  for (size_t i = 0; i < count; i++) {
    abel_prefetch_far(block.neighbours + block.offsets[seekers[i + LOOKAHEAD]] + done + probes - 1);
    const uint64_t first = block.offsets[seekers[i]] + done;
    const uint64_t last = block.offsets[seekers[i] + 1] - 1;
    uint64_t hit = bit_of(block.frontier, block.neighbours[first]);
    for (uint64_t probe = 1; probe < probes; probe++)
      hit |= bit_of(block.frontier, block.neighbours[min_u64(first + probe, last)]);
    block.hits[seekers[i]] = (uint8_t)hit;
    goes_on[i] = !hit & (first + probes <= last);
  }
  size_t left = 0;
  for (size_t i = 0; i < count; i++) {
    seekers[left] = seekers[i];
    left += goes_on[i];
  }
  return left;
}

static bool probe_rest(const seeking *block, size_t node, uint64_t done) {
  for (uint64_t edge = block->offsets[node] + done; edge < block->offsets[node + 1]; edge++)
    if (bit_of(block->frontier, block->neighbours[edge])) return true;
  return false;
}

static void seek_parents(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  level *job = context;
  uint32_t *depths = job->search->depths + begin;
  uint64_t *waiting = job->waiting + begin / 64;
  size_t words = abel_bitset_words(end - begin);

  uint16_t seekers[BLOCK + LOOKAHEAD];
  size_t count = 0;
  for (size_t word = 0; word < words; word++)
    for (uint64_t bits = waiting[word]; bits; bits &= bits - 1)
      seekers[count++] = (uint16_t)(64 * word + (size_t)__builtin_ctzll(bits));
  assume_filled(seekers);
  uint8_t hits[BLOCK] = {0};
  const seeking block = {job->search->in->offsets + begin, job->search->in->neighbours,
                         job->current, hits};
  uint64_t done = 0;
  for (; done < PROBES; done += FIRST_PROBES)
    count = probe_round(block, seekers, count, done, FIRST_PROBES);
  for (; done < PROBED_IN_ROUNDS; done += PROBES)
    count = probe_round(block, seekers, count, done, PROBES);
  for (size_t i = 0; i < count; i++) hits[seekers[i]] = probe_rest(&block, seekers[i], done);

  uint32_t depth = job->search->depth + 1;
  const uint64_t *offsets = job->search->out->offsets + begin;
  uint64_t found = 0;
  const bool samples = job->search->samples;
  uint64_t edges = 0;
  for (size_t word = 0; word < words; word++) {
    uint64_t reached = pack_flags(hits + 64 * word);
    job->next[begin / 64 + word] = reached;
    waiting[word] &= ~reached;
    for (; reached; reached &= reached - 1, found++) {
      const size_t node = 64 * word + (size_t)__builtin_ctzll(reached);
      depths[node] = depth;
      if (samples) edges += offsets[node + 1] - offsets[node];
    }
  }
  if (found == 0) return;
  abel_atomic_add_u64(&job->found, found);
  abel_atomic_add_u64(&job->found_edges, edges);
}

/* In probes of one neighbour. Bottom-up reads its lists in order, and top-down jumps to each. */
bool abel_bottom_up_pays(const bfs_search *search, uint64_t frontier_nodes,
                         uint64_t frontier_edges) {
  enum { SAMPLES = 128, SEEKER_COST = 4, EDGE_COST = 2, EXPANSION_COST = 12 };
  const abel_csr in = *search->in;
  const uint64_t top_down = EDGE_COST * frontier_edges + EXPANSION_COST * frontier_nodes;
  const uint64_t allowed = top_down * SAMPLES / in.nodes;
  abel_node nodes[SAMPLES];
  for (size_t i = 0; i < SAMPLES; i++) {
    nodes[i] = (abel_node)((scramble(i + ((uint64_t)search->depth << 32)) >> 32) * in.nodes >> 32);
    __builtin_prefetch(&search->depths[nodes[i]]);
    __builtin_prefetch(&in.offsets[nodes[i]]);
  }
  uint64_t cost = 0;
  for (size_t i = 0; i < SAMPLES && cost <= allowed; i++) {
    if (search->depths[nodes[i]] != UNREACHED || abel_degree(&in, nodes[i]) == 0) continue;
    cost += SEEKER_COST;
    for (uint64_t edge = in.offsets[nodes[i]];
         edge < in.offsets[nodes[i] + (size_t)1] && cost++ <= allowed &&
         search->depths[in.neighbours[edge]] != search->depth;)
      edge++;
  }
  return cost <= allowed;
}

static bool goes_on(const bfs_search *search, const level *job, uint64_t found_before) {
  if (!search->samples)
    return job->found > found_before || job->found > search->out->nodes / search->beta;
  return job->found > 0 && abel_bottom_up_pays(search, job->found, job->found_edges);
}

static void run_levels(bfs_search *search, level *job) {
  const abel_do_all_options blocks = {.block_size = BLOCK};
  uint32_t nodes = search->out->nodes;
  abel_do_whole_blocks(search->runtime, nodes, mark_nodes, job, &blocks);
  uint64_t before;
  do {
    before = job->found;
    job->found = job->found_edges = 0;
    abel_do_whole_blocks(search->runtime, nodes, seek_parents, job, &blocks);
    search->depth++;
    uint64_t *filled = job->next;
    job->next = job->current;
    job->current = filled;
  } while (goes_on(search, job, before));
  search->finished = job->found == 0;
}

abel_status abel_bfs_bottom_up(bfs_search *search) {
  uint32_t nodes = search->out->nodes;
  level job = {.search = search,
               .waiting = abel_bitset_create(search->runtime, nodes),
               .current = abel_bitset_create(search->runtime, nodes),
               .next = abel_bitset_create(search->runtime, nodes)};
  bool allocated = job.waiting && job.current && job.next;
  if (allocated) run_levels(search, &job);
  abel_free(search->frontier);
  search->frontier = job.current;
  abel_free(job.waiting);
  abel_free(job.next);
  return allocated ? ABEL_OK : ABEL_ERROR_MEMORY;
}
