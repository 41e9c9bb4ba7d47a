/* Brandes (2001), for one source. A BFS sorts the nodes into levels. Going out, each node sums the
 * path counts of its in-neighbours; coming back, the credit of its out-neighbours.
 *
 * Neither sum tests a depth. A level's numbers are published only when it is complete, so of a
 * node's neighbours just those one level on have anything but zero.
 *
 * Path counts grow exponentially with depth. If they leave a double's range, all is done again in
 * long doubles. */
#include "algorithms/betweenness/source.h"

#include "graphs/builder.h"
#include "runtime/do_all.h"
#include "runtime/util.h"

#include <abel/arrays.h>
#include <abel/atomics.h>
#include <abel/bfs.h>

#include <abel/memory.h>

#include <float.h>

enum { BLOCK = 512, LOOKAHEAD = 6, STEP = 4 };

typedef struct sweep {
  abel_runtime *runtime;
  const abel_csr *edges;
  const abel_node *order; /* the reached nodes, by level */
  uint64_t first;         /* of this level */
  void *counts;           /* by place in that order; coming back, they turn into credit */
  void *published;        /* by node */
  double *scores;
  bool returning;
  bool overflowed;
} sweep;

/* For a list that is long enough to repay the branch. */
ABEL_INLINE void prefetch_values(const abel_csr *csr, abel_node node, const void *values,
                                 size_t size) {
  enum { MOST = 1024 };
  uint64_t degree = abel_degree(csr, node);
  for (uint64_t i = 0; degree > STEP && i < min_u64(degree, MOST); i++)
    __builtin_prefetch((const char *)values + size * csr->neighbours[csr->offsets[node] + i]);
}

/* The places past a list's end are read too, and then ignored, so that a short list takes no
 * branch. */
#define DEFINE_SWEEPS(name, number, limit)                                                         \
  typedef number name##_number;                                                                    \
  static void name##_sum(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) { \
    (void)worker;                                                                                  \
    sweep *job = context;                                                                          \
    const abel_csr csr = *job->edges;                                                              \
    const number *published = job->published;                                                      \
    name##_number *counts = (number *)job->counts + job->first;                                    \
    const abel_node *order = job->order + job->first;                                              \
    for (uint64_t i = begin; i < end; i++) __builtin_prefetch(&csr.offsets[order[i]]);             \
    for (uint64_t i = begin; i < end; i++) {                                                       \
      __builtin_prefetch(&csr.neighbours[csr.offsets[order[min_u64(i + LOOKAHEAD, end - 1)]]]);    \
      prefetch_values(&csr, order[min_u64(i + 1, end - 1)], published, sizeof *published);         \
      number sum = 0;                                                                              \
      for (uint64_t edge = csr.offsets[order[i]], last = csr.offsets[order[i] + 1]; edge < last;   \
           edge += STEP)                                                                           \
        sum += (published[csr.neighbours[edge]] +                                                  \
                published[neighbour_or_none(&csr, edge + 1, last)]) +                              \
               (published[neighbour_or_none(&csr, edge + 2, last)] +                               \
                published[neighbour_or_none(&csr, edge + 3, last)]);                               \
      if (job->returning) job->scores[order[i]] += (double)(counts[i] * sum);                      \
      counts[i] = job->returning ? 1 / counts[i] + sum : sum;                                      \
      if (ABEL_UNLIKELY(sum > (limit))) ABEL_STORE(&job->overflowed, true);                        \
    }                                                                                              \
  }                                                                                                \
  static void name##_publish(const abel_worker *worker, uint64_t begin, uint64_t end,              \
                             void *context) {                                                      \
    (void)worker;                                                                                  \
    const sweep job = *(const sweep *)context;                                                     \
    for (uint64_t i = job.first + begin; i < job.first + end; i++)                                 \
      ((number *)job.published)[job.order[i]] = ((const number *)job.counts)[i];                   \
  }

/* The array has one more place than there are nodes, which stays zero. */
ABEL_INLINE abel_node neighbour_or_none(const abel_csr *csr, uint64_t edge, uint64_t last) {
  abel_node past = 0 - (abel_node)(edge >= last);
  return (csr->neighbours[edge] & ~past) | (csr->nodes & past);
}

DEFINE_SWEEPS(narrow, double, DBL_MAX / 1e20)
DEFINE_SWEEPS(wide, long double, LDBL_MAX / 1e20L)

static abel_status run_level(sweep *job, const abel_csr *levels, abel_node level, bool wide) {
  const abel_do_all_options blocks = {.block_size = BLOCK};
  job->first = levels->offsets[level];
  abel_status status = abel_do_all_blocks(job->runtime, abel_degree(levels, level),
                                          wide ? wide_sum : narrow_sum, job, &blocks);
  return status ? status
                : abel_do_all_blocks(job->runtime, abel_degree(levels, level),
                                     wide ? wide_publish : narrow_publish, job, &blocks);
}

static abel_status run_sweeps(sweep *job, const abel_graph *graph, const abel_csr *levels,
                              bool wide) {
  size_t size = wide ? sizeof(long double) : sizeof(double);
  size_t places = (size_t)abel_out_edges(graph)->nodes + 1;
  job->counts = abel_alloc(job->runtime, levels->edges, size, ABEL_INTERLEAVED);
  job->published = abel_alloc(job->runtime, places, size, ABEL_INTERLEAVED);
  abel_status status = job->counts && job->published ? ABEL_OK : ABEL_ERROR_MEMORY;
  job->returning = job->overflowed = false;
  job->edges = abel_known_in_edges(graph);
  if (!status && wide) ((long double *)job->published)[job->order[0]] = 1;
  if (!status && !wide) ((double *)job->published)[job->order[0]] = 1;
  for (abel_node level = 1; !status && level < levels->nodes && !job->overflowed; level++)
    status = run_level(job, levels, level, wide);
  if (!status && !job->overflowed) {
    abel_fill(job->runtime, job->published, 0, places * size);
    job->returning = true;
    job->edges = abel_out_edges(graph);
    for (abel_node level = levels->nodes - 1; level > 0 && !status; level--)
      status = run_level(job, levels, level, wide);
  }
  abel_free(job->counts);
  abel_free(job->published);
  return status;
}

typedef struct depth_survey {
  const uint32_t *depths;
  uint32_t levels;
} depth_survey;

static void count_levels(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  depth_survey *job = context;
  uint32_t levels = 0;
  for (uint64_t node = begin; node < end; node++)
    levels =
        job->depths[node] + 1 > levels ? job->depths[node] + 1 : levels; /* infinity wraps to 0 */
  abel_atomic_max_u32(&job->levels, levels);
}

/* As edges from a depth to its nodes, which the builder sorts. */
static void emit_reached(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const uint32_t *depths = context;
  for (abel_node node = (abel_node)begin; node < end; node++)
    if (depths[node] != UINT32_MAX) abel_emit(&sink, depths[node], node, 0);
}

abel_status abel_add_dependencies(double *scores, abel_runtime *runtime, const abel_graph *graph,
                                  abel_node source) {
  uint32_t nodes = abel_out_edges(graph)->nodes;
  if (abel_degree(abel_out_edges(graph), source) == 0) return ABEL_OK;
  abel_values depths;
  abel_store *levels = NULL;
  abel_status status = abel_bfs(&depths, runtime, graph, source, NULL);
  depth_survey survey = {depths.data, 0};
  if (!status) status = abel_do_all_blocks(runtime, nodes, count_levels, &survey, NULL);
  if (!status)
    status = abel_build_store(&levels, runtime,
                              &(abel_edge_source){survey.levels, ABEL_NONE, nodes, emit_reached,
                                                  depths.data, .minor = true});
  abel_free(depths.data);
  if (status) return status;
  sweep job = {runtime, .order = levels->neighbours, .scores = scores};
  status = run_sweeps(&job, graph, &levels->csr, false);
  if (!status && job.overflowed) status = run_sweeps(&job, graph, &levels->csr, true);
  if (!status && job.overflowed)
    status =
        abel_fail(ABEL_ERROR_INPUT, "there are more shortest paths than a long double can count");
  abel_store_destroy(levels);
  return status;
}
