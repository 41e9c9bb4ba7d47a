/* Top-down levels.
 *
 * The frontier is a list of spans of edges, so hubs are split and the size of the next step is
 * known. Each block of a level leaves its finds as one segment, and segments are read in block
 * order. The frontier thus keeps the order of a serial queue however blocks were stolen, and on a
 * road-like graph each thread stays in its own region, level after level.
 *
 * Depths need no compare-and-swap: threads that race on a node all store the same depth, and the
 * worst outcome is that its edges are scanned twice. */
#include "algorithms/bfs/search.h"
#include "graphs/graph.h"
#include "runtime/do_all.h"
#include "runtime/growable.h"
#include "runtime/team.h"
#include "runtime/util.h"

#include <abel/bag.h>
#include <abel/bitset.h>

#include <string.h>

enum {
  SPAN_BITS = 6,
  LONGEST_SPAN = (1 << SPAN_BITS) - 1,
  BLOCK = 128,           /* spans */
  BITSET_BLOCK = 4096,   /* nodes */
  SHORT_COPY = 4,        /* neighbours */
  HEAVY_BLOCK = 1 << 14, /* edges */
  SPANS_BUFFERED = 512,
  SPAN_LOOKAHEAD = 24,
  NODE_LOOKAHEAD = 48,
  THIN = 16, /* edges */
  SURE_PART = 3,
  DIRECT_LOOKAHEAD = 8,
  GRAIN = 1024 /* edges and spans of a level, for each thread */
};

/* A first edge and a count in one word. */
typedef uint64_t span;
static span make_span(uint64_t edge, uint64_t count) { return edge << SPAN_BITS | count; }
static uint64_t span_edge(span edges) { return edges >> SPAN_BITS; }
static uint64_t span_count(span edges) { return edges & LONGEST_SPAN; }

typedef struct segment {
  unsigned thread;
  size_t start; /* in that thread's part of the bag */
  size_t count;
  uint64_t edges;
  uint64_t position; /* in the whole frontier */
} segment;

typedef struct frontier {
  abel_bag *spans;
  segment *segments;
  size_t segment_count;
  size_t segment_capacity;
  uint64_t span_count;
  uint64_t edges;
} frontier;

typedef struct level {
  const bfs_search *search;
  abel_node source;
  frontier *current;
  frontier *next;
  uint64_t *heavy_edges; /* of the next frontier, as far as blocks with many have counted them */
  uint32_t *depth;
} level;

/* Turning costs a pass over the nodes, which a frontier of few edges cannot repay. */
static bool better_bottom_up(const bfs_search *search, uint64_t frontier_edges) {
  return search->in && frontier_edges > search->edges_left / search->alpha &&
         frontier_edges > search->out->nodes / 16;
}

/* Whether the next frontier has so many edges that it is sure to: bottom-up looks at each edge once
 * at most. Then it needs neither spans nor a further count. */
static bool goes_bottom_up(const level *job) {
  const uint64_t edges = ABEL_LOAD(job->heavy_edges);
  return better_bottom_up(job->search, edges) &&
         (!job->search->samples || edges > job->search->edges_left / SURE_PART);
}

/* Writes the block's segment of the next frontier. */
static void record_finds(const abel_worker *worker, const level *job, size_t block,
                         const abel_node *nodes, size_t count) {
  const uint64_t *offsets = job->search->out->offsets;
  abel_bag *bag = job->next->spans;
  segment made = {.thread = worker->thread};
  abel_bag_part(bag, worker->thread, &made.start);
  if (goes_bottom_up(job)) count = 0;
  for (size_t i = 0; i < count; i++) made.edges += offsets[nodes[i] + 1] - offsets[nodes[i]];
  if (made.edges > HEAVY_BLOCK) abel_atomic_add_u64(job->heavy_edges, made.edges);
  if (goes_bottom_up(job)) count = 0;
  span spans[SPANS_BUFFERED];
  size_t buffered = 0;
  for (size_t i = 0; i < count; i++) {
    uint64_t edge = offsets[nodes[i]];
    uint64_t left = offsets[nodes[i] + 1] - edge;
    do {
      uint64_t taken = min_u64(left, LONGEST_SPAN);
      spans[buffered] = make_span(edge, taken);
      buffered += taken > 0;
      edge += taken;
      left -= taken;
      if (buffered < SPANS_BUFFERED) continue;
      abel_bag_add(bag, worker, spans, buffered);
      made.count += buffered;
      buffered = 0;
    } while (left > 0);
  }
  abel_bag_add(bag, worker, spans, buffered);
  made.count += buffered;
  job->next->segments[block] = made;
}

static void read_spans(const frontier *from, uint64_t begin, uint64_t end, span *spans) {
  const segment *at = from->segments;
  for (size_t left = from->segment_count; left > 1; left -= left / 2)
    if (at[left / 2].position <= begin) at += left / 2;
  for (; begin < end; at++) {
    size_t size;
    const span *part = abel_bag_part(from->spans, at->thread, &size);
    uint64_t count = min_u64(end, at->position + at->count) - begin;
    if (count) memcpy(spans, part + at->start + (begin - at->position), count * sizeof *spans);
    spans += count;
    begin += count;
  }
}

/* Copying a fixed few past the end saves a mispredicted branch for each low-degree node. */
static size_t list_neighbours(abel_node *nodes, const abel_node *neighbours, const span *spans,
                              size_t count) {
  _Static_assert((int)SHORT_COPY <= (int)ABEL_EDGE_PADDING, "the copy stays within the padding");
  for (size_t i = 0; i < min_u64(SPAN_LOOKAHEAD, count); i++)
    __builtin_prefetch(neighbours + span_edge(spans[i]));
  size_t listed = 0;
  for (size_t i = 0; i < count; i++) {
    if (i + SPAN_LOOKAHEAD < count)
      __builtin_prefetch(neighbours + span_edge(spans[i + SPAN_LOOKAHEAD]));
    const abel_node *from = neighbours + span_edge(spans[i]);
    if (span_count(spans[i]) <= SHORT_COPY)
      memcpy(nodes + listed, from, SHORT_COPY * sizeof *nodes);
    else
      memcpy(nodes + listed, from, span_count(spans[i]) * sizeof *nodes);
    listed += span_count(spans[i]);
  }
  return listed;
}

static size_t keep_unreached(abel_node *nodes, size_t count, const uint32_t *depths) {
  for (size_t i = 0; i < min_u64(NODE_LOOKAHEAD, count); i++) __builtin_prefetch(&depths[nodes[i]]);
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    if (i + NODE_LOOKAHEAD < count) __builtin_prefetch(&depths[nodes[i + NODE_LOOKAHEAD]]);
    abel_node node = nodes[kept] = nodes[i];
    kept += ABEL_LOAD(&depths[node]) == UNREACHED;
  }
  return kept;
}

static size_t reach_in_stages(abel_node *nodes, const bfs_search *search, const span *spans,
                              size_t count) {
  uint32_t *depths = search->depths;
  const uint32_t depth = search->depth + 1;
  const size_t unreached =
      keep_unreached(nodes, list_neighbours(nodes, search->out->neighbours, spans, count), depths);
  size_t found = 0;
  for (size_t i = 0; i < unreached; i++) {
    abel_node node = nodes[found] = nodes[i];
    found += ABEL_LOAD(&depths[node]) == UNREACHED; /* again, for repeats within the block */
    ABEL_STORE(&depths[node], depth);
  }
  return found;
}

static size_t reach_directly(abel_node *nodes, const bfs_search *search, const span *spans,
                             size_t count) {
  const abel_node *neighbours = search->out->neighbours;
  const uint64_t *offsets = search->out->offsets;
  uint32_t *depths = search->depths;
  const uint32_t depth = search->depth + 1;
  for (size_t i = 0; i < min_u64(DIRECT_LOOKAHEAD, count); i++)
    __builtin_prefetch(neighbours + span_edge(spans[i]));
  size_t found = 0;
  for (size_t i = 0; i < count; i++) {
    if (i + DIRECT_LOOKAHEAD < count) {
      const span later = spans[i + DIRECT_LOOKAHEAD];
      __builtin_prefetch(neighbours + span_edge(later));
      __builtin_prefetch(neighbours + span_edge(later) + span_count(later) - 1);
    }
    const abel_node *at = neighbours + span_edge(spans[i]);
    for (const abel_node *end = at + span_count(spans[i]); at < end; at++) {
      const abel_node node = *at;
      if (ABEL_LOAD(&depths[node]) != UNREACHED) continue;
      ABEL_STORE(&depths[node], depth);
      __builtin_prefetch(&offsets[node]);
      nodes[found++] = node;
    }
  }
  return found;
}

/* Where lists are long and near, few edges find a node and few depths miss the cache, so a branch
 * on each costs less than stages do. */
static void expand_spans(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const level *job = context;
  const bfs_search *search = job->search;
  span spans[BLOCK];
  read_spans(job->current, begin, end, spans);
  abel_node nodes[BLOCK * LONGEST_SPAN + SHORT_COPY];
  const bool is_direct =
      !search->scattered && job->current->edges > SHORT_COPY * job->current->span_count;
  const size_t found =
      (is_direct ? reach_directly : reach_in_stages)(nodes, search, spans, end - begin);
  for (size_t i = 0, count = is_direct || goes_bottom_up(job) ? 0 : found; i < count; i++)
    __builtin_prefetch(&search->out->offsets[nodes[i]]);
  record_finds(worker, job, begin / BLOCK, nodes, found);
}

/* A thin frontier, as on a path, would spend all its time on the stages above. This goes on by
 * itself until it widens. */
static void expand_thin(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const level *job = context;
  const abel_csr csr = *job->search->out;
  uint32_t *depths = job->search->depths;
  span spans[THIN];
  abel_node nodes[THIN];
  size_t count = end - begin;
  read_spans(job->current, begin, end, spans);
  for (uint32_t depth = *job->depth + 1;; depth++) {
    size_t found = 0;
    for (size_t i = 0; i < count; i++)
      for (uint64_t edge = span_edge(spans[i]), last = edge + span_count(spans[i]); edge < last;
           edge++)
        if (depths[csr.neighbours[edge]] == UNREACHED)
          depths[nodes[found++] = csr.neighbours[edge]] = depth;
    uint64_t edges = 0;
    for (count = 0; count < found; count++) {
      edges += abel_degree(&csr, nodes[count]);
      spans[count] = make_span(csr.offsets[nodes[count]], abel_degree(&csr, nodes[count]));
    }
    if (edges > 0 && edges <= THIN) continue;
    *job->depth = depth - 1;
    record_finds(worker, job, 0, nodes, found);
    return;
  }
}

static void list_source(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const level *job = context;
  record_finds(worker, job, 0, &job->source, end - begin);
}

static void list_bitset(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const level *job = context;
  abel_node nodes[BITSET_BLOCK];
  size_t count = 0;
  for (uint64_t first = begin; first < end; first += 64)
    for (uint64_t bits = job->search->frontier[first / 64]; bits; bits &= bits - 1)
      nodes[count++] = (abel_node)first + (abel_node)__builtin_ctzll(bits);
  record_finds(worker, job, begin / BITSET_BLOCK, nodes, count);
}

/* Runs a loop whose blocks fill the next frontier, and makes that the current one. */
static abel_status advance(level *job, uint64_t count, uint64_t block_size, abel_block_fn *body) {
  abel_runtime *runtime = job->search->runtime;
  frontier *next = job->next;
  next->segment_count = divide_up(count, block_size);
  if (!reserve_placed(&next->segments, &next->segment_capacity, runtime, 0, next->segment_count,
                      sizeof(segment)))
    return ABEL_ERROR_MEMORY;
  abel_bag_clear(next->spans);
  *job->heavy_edges = 0;
  const unsigned team = abel_team_for(runtime, count + job->current->edges, GRAIN);
  abel_status status = abel_do_shared_blocks(runtime, team, count, body, job, block_size);
  if (status) return status;
  next->span_count = next->edges = 0;
  for (segment *at = next->segments; at < next->segments + next->segment_count; at++) {
    at->position = next->span_count;
    next->span_count += at->count;
    next->edges += at->edges;
  }
  job->next = job->current;
  job->current = next;
  return ABEL_OK;
}

static abel_status run_levels(bfs_search *search, level *job) {
  abel_status status = search->frontier
                           ? advance(job, search->out->nodes, BITSET_BLOCK, list_bitset)
                           : advance(job, 1, 1, list_source);
  while (!status && job->current->edges > 0) {
    if (goes_bottom_up(job) ||
        (better_bottom_up(search, job->current->edges) &&
         (!search->samples ||
          abel_bottom_up_pays(search, job->current->span_count, job->current->edges))))
      return ABEL_OK;
    search->edges_left -= min_u64(search->edges_left, job->current->edges);
    status = advance(job, job->current->span_count, BLOCK,
                     job->current->edges <= THIN ? expand_thin : expand_spans);
    search->depth++;
  }
  search->finished = true;
  return status;
}

abel_status abel_bfs_top_down(bfs_search *search, abel_node source) {
  frontier pair[2] = {{.spans = abel_bag_create(search->runtime, sizeof(span))},
                      {.spans = abel_bag_create(search->runtime, sizeof(span))}};
  abel_status status = ABEL_ERROR_MEMORY;
  if (pair[0].spans && pair[1].spans)
    status = run_levels(
        search, &(level){search, source, &pair[0], &pair[1], &(uint64_t){0}, &search->depth});
  for (size_t i = 0; i < COUNT_OF(pair); i++) {
    abel_bag_destroy(pair[i].spans);
    abel_free(pair[i].segments);
  }
  return status;
}
