/* A node has at least what the sample gives it. Each other source of its weak component adds at
 * most one for each possible target, and nothing if no shortest path can pass through the node.
 *
 * By hops, a pair at distance d adds d - 1 to the total of all scores, so plain searches give that
 * total exactly. They run 64 at a time, as the bits of a word, which is cheap where the diameter is
 * small. Where it is large, sources lie near to sampled ones, and the triangle inequality bounds
 * their share. */
#include "algorithms/betweenness/bounds.h"

#include "algorithms/common/views.h"
#include "runtime/util.h"

#include <abel/abel.h>

#include <math.h>

#define TOLERANCE 1e-9

enum {
  BATCH = 64,
  MOST_TRIED_NEIGHBOURS = 8,
  /* A batch may scan the graph once for so many sources, each of which the job scans it twice for,
   * and this often in any case. */
  SOURCES_PER_SCAN = 4,
  FREE_SCANS = 4
};

typedef struct node_facts {
  uint32_t size;      /* of the component that it labels */
  bool is_interior;   /* it may be, in a shortest path */
  uint64_t unsampled; /* sources in that component */
} node_facts;

typedef struct bounding {
  abel_runtime *runtime;
  const abel_csr *csr;
  const abel_betweenness_options *all;
  const recounted_sample *sample;
  const abel_node *labels; /* of the weak components */
  node_facts *facts;
  double exact_total;
  bool over_budget;
} bounding;

typedef struct interval {
  long double least;
  long double most;
} interval;

static bool counts_hops(const bounding *job) {
  return !job->all->weighted || !job->csr->weights.type;
}

static bool may_pass_through(const bounding *job, abel_node from, abel_node node) {
  const abel_csr *csr = job->csr;
  if (abel_degree(csr, node) > MOST_TRIED_NEIGHBOURS) return true;
  for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + (size_t)1]; edge++) {
    const abel_node to = csr->neighbours[edge];
    if (to != from && to != node &&
        (!counts_hops(job) || abel_find_edge(csr, from, to) == UINT64_MAX))
      return true;
  }
  return false;
}

static void gather_facts(const bounding *job) {
  const abel_csr *csr = job->csr;
  for (abel_node from = 0; from < csr->nodes; from++) {
    job->facts[job->labels[from]].size++;
    for (uint64_t edge = csr->offsets[from]; edge < csr->offsets[from + (size_t)1]; edge++) {
      const abel_node node = csr->neighbours[edge];
      if (node != from && !job->facts[node].is_interior)
        job->facts[node].is_interior = may_pass_through(job, from, node);
    }
  }
  for (size_t i = 0; i < count_sources(job->all, csr); i++)
    job->facts[job->labels[source_at(job->all, i)]].unsampled++;
  for (size_t i = 0; i < count_sources(job->sample->options, csr); i++)
    job->facts[job->labels[source_at(job->sample->options, i)]].unsampled--;
}

static interval bound_node(const bounding *job, abel_node node) {
  const node_facts *component = &job->facts[job->labels[node]];
  const long double known = job->sample->by_node[node];
  return (interval){known, job->facts[node].is_interior && component->size > 2
                               ? known + (long double)component->unsampled * (component->size - 2)
                               : known};
}

/* A bit for each source of the batch. */
typedef struct search_bits {
  uint64_t seen;
  uint64_t frontier[2]; /* by the parity of the depth */
} search_bits;

/* Returns false if it ran out of scans. */
static bool search_batch(bounding *job, size_t first, search_bits *bits, abel_node *queues) {
  const abel_csr csr = *job->csr;
  const size_t width = min_u64(BATCH, count_sources(job->all, &csr) - first);
  uint64_t budget = max_u64(FREE_SCANS, width / SOURCES_PER_SCAN) * (csr.nodes + csr.edges);
  size_t count = 0;
  for (size_t i = 0; i < width; i++) {
    const abel_node source = source_at(job->all, first + i);
    if (!bits[source].seen) queues[count++] = source;
    bits[source].frontier[0] = bits[source].seen |= UINT64_C(1) << i;
  }
  long double total = 0;
  for (size_t depth = 0; count > 0; depth++) {
    const size_t now = depth % 2;
    abel_node *next = queues + (1 - now) * csr.nodes;
    size_t queued = 0;
    uint64_t pairs = 0;
    for (size_t i = 0; i < count; i++) {
      const abel_node node = queues[now * csr.nodes + i];
      const uint64_t arrived = bits[node].frontier[now];
      if (budget <= abel_degree(&csr, node)) return false;
      budget -= 1 + abel_degree(&csr, node);
      bits[node].frontier[now] = 0;
      pairs += (uint64_t)__builtin_popcountll(arrived);
      for (uint64_t edge = csr.offsets[node]; edge < csr.offsets[node + (size_t)1]; edge++) {
        search_bits *to = &bits[csr.neighbours[edge]];
        const uint64_t fresh = arrived & ~to->seen;
        if (!fresh) continue;
        if (!to->frontier[1 - now]) next[queued++] = csr.neighbours[edge];
        to->frontier[1 - now] |= fresh;
        to->seen |= fresh;
      }
    }
    if (depth > 1) total += (long double)pairs * (depth - 1);
    count = queued;
  }
  abel_atomic_add_f64(&job->exact_total, (double)total);
  return true;
}

static void add_batch(const abel_worker *worker, uint64_t batch, void *context) {
  bounding *job = context;
  if (ABEL_LOAD(&job->over_budget)) return;
  search_bits *bits = abel_alloc(worker->runtime, job->csr->nodes, sizeof *bits, ABEL_LOCAL);
  abel_node *queues = abel_alloc(worker->runtime, job->csr->nodes, 2 * sizeof *queues, ABEL_LOCAL);
  if (!bits || !queues)
    abel_stop(worker, ABEL_ERROR_MEMORY);
  else if (!search_batch(job, batch * BATCH, bits, queues))
    ABEL_STORE(&job->over_budget, true);
  abel_free(bits);
  abel_free(queues);
}

typedef struct nearest_sampled {
  double total;   /* that source's */
  uint32_t depth; /* plus one; 0: there is none */
} nearest_sampled;

static void find_nearest_sampled(const bounding *job, nearest_sampled *nearest, abel_node *queue) {
  const abel_csr *csr = job->csr;
  size_t count = 0;
  for (size_t i = 0; i < count_sources(job->sample->options, csr); i++) {
    const abel_node source = source_at(job->sample->options, i);
    if (!nearest[source].depth) queue[count++] = source;
    nearest[source] = (nearest_sampled){job->sample->by_source[i], 1};
  }
  for (size_t done = 0; done < count; done++)
    for (uint64_t node = queue[done], edge = csr->offsets[node]; edge < csr->offsets[node + 1];
         edge++)
      if (!nearest[csr->neighbours[edge]].depth)
        nearest[queue[count++] = csr->neighbours[edge]] =
            (nearest_sampled){nearest[node].total, nearest[node].depth + 1};
}

/* In a symmetric graph, two sources d hops apart differ by at most d in the distance to any node.
 * No source gives more than the end of a path does. */
static abel_status bound_by_neighbours(interval *total, const bounding *job) {
  const uint32_t nodes = job->csr->nodes;
  nearest_sampled *nearest = abel_alloc(job->runtime, nodes, sizeof *nearest, ABEL_LOCAL);
  abel_node *queue = abel_alloc(job->runtime, nodes, sizeof *queue, ABEL_LOCAL);
  const abel_status status = nearest && queue ? ABEL_OK : ABEL_ERROR_MEMORY;
  if (!status) find_nearest_sampled(job, nearest, queue);
  *total = (interval){0, 0};
  for (size_t i = 0; !status && i < count_sources(job->all, job->csr); i++) {
    const abel_node source = source_at(job->all, i);
    const nearest_sampled near = nearest[source];
    const long double size = job->facts[job->labels[source]].size;
    total->least += near.depth ? fmaxl(0, near.total - size * (near.depth - 1)) : 0;
    total->most += near.depth ? near.total + size * (near.depth - 1) : (size - 1) * (size - 2) / 2;
  }
  abel_free(nearest);
  abel_free(queue);
  return status;
}

static abel_status bound_total(interval *total, bounding *job, const abel_graph *graph) {
  *total = (interval){0, INFINITY};
  if (!counts_hops(job)) return ABEL_OK;
  const uint64_t batches = divide_up(count_sources(job->all, job->csr), BATCH);
  const abel_status status = abel_do_all(
      job->runtime, batches, add_batch, job,
      &(abel_do_all_options){.block_size = searches_per_block(job->runtime, job->csr, batches),
                             .task = "checking"});
  if (!job->over_budget) *total = (interval){job->exact_total, job->exact_total};
  return !status && job->over_budget && abel_graph_is_symmetric(job->runtime, graph)
             ? bound_by_neighbours(total, job)
             : status;
}

static abel_status compare(bounding *job, const abel_graph *graph, const double *scores,
                           double scale) {
  gather_facts(job);
  long double sum = 0;
  for (abel_node node = 0; node < job->csr->nodes; node++) {
    const interval bounds = bound_node(job, node);
    const long double score = scores[node] / scale;
    if (!(score >= bounds.least * (1 - TOLERANCE) &&
          score <= bounds.most + TOLERANCE * (1 + bounds.most)))
      return abel_fail(ABEL_ERROR_CHECK,
                       "verification failed: node %u has %.9g, not between %.9Lg and %.9Lg", node,
                       scores[node], bounds.least * scale, bounds.most * scale);
    sum += score;
  }
  interval total;
  const abel_status status = bound_total(&total, job, graph);
  const long double slack = TOLERANCE * (job->csr->nodes + sum);
  if (status || (sum >= total.least - slack && sum <= total.most + slack)) return status;
  return abel_fail(ABEL_ERROR_CHECK,
                   "verification failed: the scores sum to %.12Lg, not between %.12Lg and %.12Lg",
                   sum * scale, total.least * scale, total.most * scale);
}

abel_status abel_bound_betweenness(abel_runtime *runtime, const abel_graph *graph,
                                   const double *scores, const chosen_sources *all,
                                   const recounted_sample *sample) {
  abel_values labels;
  abel_status status = abel_components(&labels, runtime, graph, NULL);
  if (status) return status;
  bounding job = {runtime, abel_out_edges(graph), &all->options, sample, labels.data};
  job.facts = abel_alloc(runtime, job.csr->nodes, sizeof *job.facts, ABEL_LOCAL);
  status = job.facts ? compare(&job, graph, scores, all->scale) : ABEL_ERROR_MEMORY;
  abel_free(job.facts);
  abel_free(labels.data);
  return status;
}
