/* Peeling edges in rounds. An edge that goes in a round still counts for the others of that round,
 * so the result, and the rounds that prove it, are the same at any thread count.
 *
 * For all the numbers, each edge's triangles are counted, and then counted down (Kabir and Madduri,
 * 2017). For one truss no counts are kept: an edge looks only until it has found enough triangles,
 * and again when one of its triangles goes. */
#include "algorithms/common/shared_neighbours.h"
#include "algorithms/common/views.h"
#include "runtime/util.h"

#include <abel/abel.h>

#include <string.h>

typedef struct peeling {
  const abel_csr *csr;
  abel_truss_edge *edges; /* while an edge is there, its number is its count of triangles */
  uint64_t count;
  uint64_t *ids; /* of the edges, by the graph's */
  uint32_t k;
  uint32_t round;
  uint64_t *current; /* the round's edges; NULL: all */
  abel_bag *next;
  uint64_t *is_next; /* for one truss */
} peeling;

static uint64_t first_above(const abel_csr *csr, uint64_t node) {
  return gallop(csr->neighbours, csr->offsets[node], csr->offsets[node + 1], (abel_node)node + 1);
}

typedef struct numbering {
  peeling *job;
  uint64_t *firsts; /* by node: the id of its first edge to a higher one */
} numbering;

static void count_higher(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const numbering *ids = context;
  ids->firsts[node] = ids->job->csr->offsets[node + 1] - first_above(ids->job->csr, node);
}

static void list_higher(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const numbering *ids = context;
  const abel_csr *csr = ids->job->csr;
  for (uint64_t edge = first_above(csr, node), id = ids->firsts[node];
       edge < csr->offsets[node + 1]; edge++, id++)
    ids->job->edges[ids->job->ids[edge] = id] =
        (abel_truss_edge){(abel_node)node, csr->neighbours[edge]};
}

/* In their order, the edges also come to each higher end in the order of its list. */
static abel_status list_edges(abel_runtime *runtime, peeling *job) {
  enum { AHEAD = 16 };
  const abel_csr *csr = job->csr;
  numbering ids = {job, abel_alloc(runtime, csr->nodes, sizeof(uint64_t), ABEL_INTERLEAVED)};
  abel_status status =
      ids.firsts ? abel_do_all(runtime, csr->nodes, count_higher, &ids, NULL) : ABEL_ERROR_MEMORY;
  if (!status) status = abel_prefix_sum(runtime, ids.firsts, csr->nodes, &job->count);
  job->edges = abel_alloc(runtime, job->count, sizeof *job->edges, ABEL_INTERLEAVED);
  job->ids = abel_alloc(runtime, csr->edges, sizeof *job->ids, ABEL_INTERLEAVED);
  if (!status)
    status = job->edges && job->ids ? abel_do_all(runtime, csr->nodes, list_higher, &ids, NULL)
                                    : ABEL_ERROR_MEMORY;
  uint64_t *cursors =
      status ? NULL : memcpy(ids.firsts, csr->offsets, csr->nodes * sizeof(uint64_t));
  for (uint64_t id = 0; cursors && id < job->count; id++) {
    __builtin_prefetch(&cursors[job->edges[min_u64(id + 2 * AHEAD, job->count - 1)].higher]);
    __builtin_prefetch(&job->ids[cursors[job->edges[min_u64(id + AHEAD, job->count - 1)].higher]],
                       1);
    job->ids[cursors[job->edges[id].higher]++] = id;
  }
  abel_free(ids.firsts);
  return status;
}

static shared_walk walk_triangles(const peeling *job, uint64_t id) {
  return walk_shared(job->csr, job->edges[id].lower, job->edges[id].higher);
}

/* Moves to the next triangle that was whole when the round began, and gives its other edges. */
ABEL_INLINE bool next_triangle(const peeling *job, shared_walk *walk, uint64_t others[2]) {
  while (next_shared(walk)) {
    others[0] = job->ids[walk->edges[0]];
    others[1] = job->ids[walk->edges[1]];
    /* The round 0 of an edge that is there wraps to the highest. */
    if (ABEL_LOAD(&job->edges[others[0]].round) - 1 >= job->round - 1 &&
        ABEL_LOAD(&job->edges[others[1]].round) - 1 >= job->round - 1)
      return true;
  }
  return false;
}

/* In the edges' own order, only the higher end's list is far away. */
static void prefetch_ahead(const peeling *job, uint64_t id) {
  enum { AHEAD = 6 };
  if (id + 2 * AHEAD >= job->count) return;
  __builtin_prefetch(&job->csr->offsets[job->edges[id + 2 * AHEAD].higher]);
  __builtin_prefetch(&job->csr->neighbours[job->csr->offsets[job->edges[id + AHEAD].higher]]);
}

static void test_edge(const abel_worker *worker, uint64_t index, void *context) {
  const peeling *job = context;
  const uint64_t id = job->current ? job->current[index] : index;
  if (!job->current) prefetch_ahead(job, id);
  if (job->edges[id].round) return;
  uint64_t others[2];
  uint32_t found = 0;
  shared_walk walk = walk_triangles(job, id);
  if (job->round == 1) /* when all are there, which spares a look at each */
    while (found + 2 < job->k && next_shared(&walk)) found++;
  while (job->round > 1 && found + 2 < job->k && next_triangle(job, &walk, others)) found++;
  job->edges[id].number = found + 2 < job->k ? 0 : job->k;
  if (job->edges[id].number) return;
  ABEL_STORE(&job->edges[id].round, job->round);
  for (walk = walk_triangles(job, id); found > 0 && next_triangle(job, &walk, others); found--)
    for (size_t i = 0; i < 2; i++)
      if (!abel_bit_set(job->is_next, others[i])) abel_bag_add(job->next, worker, &others[i], 1);
}

static void count_triangles(const abel_worker *worker, uint64_t id, void *context) {
  (void)worker;
  const peeling *job = context;
  for (shared_walk walk = walk_triangles(job, id); next_shared(&walk);) job->edges[id].number++;
}

/* Of a triangle's edges that go in the same round, the lowest speaks for it. */
static void count_down(const abel_worker *worker, uint64_t index, void *context) {
  const peeling *job = context;
  const uint64_t id = job->current[index];
  uint64_t others[2];
  uint32_t left = job->edges[id].number;
  for (shared_walk walk = walk_triangles(job, id); left > 0 && next_triangle(job, &walk, others);
       left--)
    for (size_t i = 0; i < 2; i++) {
      abel_truss_edge *other = &job->edges[others[i]];
      if (other->round || (job->edges[others[!i]].round && others[!i] < id)) continue;
      if (abel_atomic_add_u32(&other->number, UINT32_MAX) == job->k - 1)
        abel_bag_add(job->next, worker, &others[i], 1);
    }
  job->edges[id].number = job->k;
}

static abel_status begin_round(abel_runtime *runtime, peeling *job, size_t *count) {
  *count = abel_bag_count(job->next);
  abel_free(job->current);
  job->current = abel_alloc(runtime, *count, sizeof *job->current, ABEL_INTERLEAVED);
  abel_status status = job->current ? abel_bag_copy(job->next, job->current) : ABEL_ERROR_MEMORY;
  abel_bag_clear(job->next);
  job->round++;
  return status ? status
                : abel_sort_u64(runtime, job->current,
                                *count); /* so that an end's list is read once */
}

static const abel_do_all_options by_edge = {.block_size = 256};

static abel_status find_one_truss(abel_runtime *runtime, peeling *job) {
  job->is_next = abel_bitset_create(runtime, job->count);
  abel_status status = job->is_next ? ABEL_OK : ABEL_ERROR_MEMORY;
  for (size_t count = job->count; count && !status;) {
    status = abel_do_all(runtime, count, test_edge, job, &by_edge);
    if (!status) status = begin_round(runtime, job, &count);
    for (size_t i = 0; i < count && !status; i++) job->is_next[job->current[i] / 64] = 0;
  }
  abel_free(job->is_next);
  return status;
}

typedef struct edges_left {
  peeling *job;
  uint64_t *ids;
  uint32_t fewest; /* triangles */
} edges_left;

static void gather_weakest(const abel_worker *worker, uint64_t index, void *context) {
  const edges_left *left = context;
  if (left->job->edges[left->ids[index]].number == left->fewest)
    abel_bag_add(left->job->next, worker, &left->ids[index], 1);
}

/* Drops the edges that have gone, and finds the fewest triangles of the others. */
static uint64_t compact(edges_left *left, uint64_t count) {
  uint64_t kept = 0;
  left->fewest = UINT32_MAX;
  for (uint64_t i = 0; i < count; i++) {
    const abel_truss_edge *edge = &left->job->edges[left->ids[i]];
    if (edge->round) continue;
    left->fewest = (uint32_t)min_u64(left->fewest, edge->number);
    left->ids[kept++] = left->ids[i];
  }
  return kept;
}

static abel_status peel_level(abel_runtime *runtime, peeling *job) {
  for (size_t count;;) {
    abel_status status = begin_round(runtime, job, &count);
    if (status || count == 0) return status;
    for (size_t i = 0; i < count; i++) job->edges[job->current[i]].round = job->round;
    if ((status = abel_do_all(runtime, count, count_down, job,
                              &(abel_do_all_options){.block_size = 16})))
      return status;
  }
}

static abel_status find_all_numbers(abel_runtime *runtime, peeling *job) {
  edges_left left = {job, abel_alloc(runtime, job->count, sizeof(uint64_t), ABEL_INTERLEAVED)};
  if (!left.ids) return ABEL_ERROR_MEMORY;
  for (uint64_t id = 0; id < job->count; id++) left.ids[id] = id;
  abel_status status = abel_do_all(runtime, job->count, count_triangles, job,
                                   &(abel_do_all_options){.block_size = 256, .task = "counting"});
  for (uint64_t count = job->count; !status && (count = compact(&left, count));) {
    job->k = left.fewest + 2;
    status = abel_report_progress(runtime, "peeling", job->count - count, job->count);
    if (!status) status = abel_do_all(runtime, count, gather_weakest, &left, NULL);
    if (!status) status = peel_level(runtime, job);
  }
  abel_free(left.ids);
  return status;
}

abel_status abel_ktruss(abel_truss_edge **edges, size_t *count, abel_runtime *runtime,
                        const abel_graph *graph, const abel_ktruss_options *options) {
  abel_view view = {0};
  peeling job = {.k = options ? options->only : 0,
                 .round = 1,
                 .next = abel_bag_create(runtime, sizeof(uint64_t))};
  abel_status status = job.next ? ABEL_OK : ABEL_ERROR_MEMORY;
  if (job.k == 1)
    status = abel_fail(ABEL_ERROR_ARGUMENT, "there is no 1-truss; the whole graph is the 2-truss");
  if (!status) status = abel_view_as(&view, runtime, graph, ABEL_UNDIRECTED_SORTED);
  job.csr = view.csr;
  if (!status) status = list_edges(runtime, &job);
  if (!status) status = (job.k ? find_one_truss : find_all_numbers)(runtime, &job);
  abel_bag_destroy(job.next);
  abel_free(job.current);
  abel_free(job.ids);
  abel_view_release(&view);
  if (status) abel_free(job.edges);
  *edges = status ? NULL : job.edges;
  *count = status ? 0 : job.count;
  return status;
}
