/* One sweep: each node gathers its in-neighbours' shares, and stores its new one. */
#include "algorithms/pagerank/sweep.h"
#include "runtime/do_all.h"
#include "runtime/meter.h"

#include <abel/memory.h>

#include <math.h>

enum { USUAL_SWEEPS = 10 };

/* The last two heed weights and seeds. */
typedef enum gathering {
  PLAIN,
  PREFETCHING,
  FEW_EDGES,
  FEW_MUTUAL_EDGES,
  BINNED,
  GENERAL,
  GENERAL_FEW
} gathering;

/* The solver's constants, copied where no store to a share can seem to change them. */
typedef struct step_rule {
  abel_csr out;
  abel_csr in;
  void *shares;
  double *incoming;
  double kept;
  double damping;
  const double *out_weights;
  const double *jumps;
  double bases[2]; /* without an edge, and with */
} step_rule;

typedef struct step {
  double before;
  double after;
  double dangling; /* 1 or 0 */
} step;

ABEL_INLINE step_rule rule_of(const pull_solver *job) {
  return (step_rule){*job->out,        *job->in,         job->shares.data,
                     job->incoming,    1 - job->stretch, job->stretch * job->damping,
                     job->out_weights, job->jumps,       {0, job->stretch * job->base}};
}

ABEL_INLINE double gather_generally(abel_type type, bool few, const step_rule *rule, uint64_t first,
                                    uint64_t last) {
  const abel_node *neighbours = rule->in.neighbours;
  return !rule->out_weights ? gather_shares(type, true, rule->shares, neighbours, first, last)
         : rule->in.weights.type == ABEL_U32
             ? gather_weighted(type, few, rule->shares, neighbours,
                               (abel_values){ABEL_U32, rule->in.weights.data}, first, last)
             : gather_weighted(type, few, rule->shares, neighbours, rule->in.weights, first, last);
}

ABEL_INLINE step update_generally(abel_type type, const step_rule *rule, uint64_t node,
                                  double incoming) {
  const uint64_t degree = rule->out.offsets[node + 1] - rule->out.offsets[node];
  const uint64_t in_degree = rule->in.offsets[node + 1] - rule->in.offsets[node];
  const double out_weight = rule->out_weights ? rule->out_weights[node] : (double)(int64_t)degree;
  const double dangling = one_if(out_weight == 0);
  const double before = load_share(type, rule->shares, node) * (out_weight + dangling);
  const double base =
      rule->bases[(degree | in_degree) != 0] * (rule->jumps ? rule->jumps[node] : 1);
  const double after = (rule->kept * before + base) + rule->damping * incoming;
  store_share(type, rule->shares, node, after * (1 / (out_weight + dangling)));
  return (step){before, after, dangling};
}

ABEL_INLINE step update(abel_type type, gathering method, const step_rule *rule, uint64_t node) {
  if (method >= GENERAL)
    return update_generally(type, rule, node,
                            gather_generally(type, method == GENERAL_FEW, rule,
                                             rule->in.offsets[node], rule->in.offsets[node + 1]));
  const uint64_t *out_offsets = method == FEW_MUTUAL_EDGES ? rule->in.offsets : rule->out.offsets;
  uint64_t degree = out_offsets[node + 1] - out_offsets[node];
  uint64_t first = rule->in.offsets[node];
  uint64_t last = rule->in.offsets[node + 1];
  const abel_node *neighbours = rule->in.neighbours;
  double divisor = share_divisor(degree);
  double before = load_share(type, rule->shares, node) * divisor;
  double incoming =
      method == BINNED ? rule->incoming[node]
      : method == FEW_EDGES || method == FEW_MUTUAL_EDGES
          ? gather_few_shares(type, rule->shares, neighbours, first, last)
          : gather_shares(type, method == PREFETCHING, rule->shares, neighbours, first, last);
  if (method == BINNED) rule->incoming[node] = 0;
  double after = (rule->kept * before + rule->bases[(degree | (last - first)) != 0]) +
                 rule->damping * incoming;
  store_share(type, rule->shares, node, after * (1 / divisor));
  return (step){before, after, one_if(degree == 0)};
}

ABEL_INLINE void sweep(abel_type type, gathering method, const abel_worker *worker,
                       pull_solver *job, uint64_t begin, uint64_t end) {
  const step_rule rule = rule_of(job);
  const double lagging = job->lagging_change;
  sweep_totals totals = {0};
  abel_node laggards[SWEEP_BLOCK];
  size_t count = 0;
  /* A node is often linked to the next, which would have to wait for its new share. */
  const uint64_t stride =
      method == FEW_EDGES || method == FEW_MUTUAL_EDGES || method == GENERAL_FEW ? 2 : 1;
  for (uint64_t first = begin; first < begin + stride; first++)
    for (uint64_t node = first; node < end; node += stride) {
      step taken = update(type, method, &rule, node);
      double change = fabs(taken.after - taken.before);
      totals.rank += taken.after;
      /* In a symmetric graph a node without out-edges has no rank yet. */
      if (method != FEW_MUTUAL_EDGES) totals.dangling_rank += taken.after * taken.dangling;
      totals.change += change;
      totals.largest_change = change > totals.largest_change ? change : totals.largest_change;
      if (ABEL_UNLIKELY(change > lagging) &&
          change > lagging * (double)(1 + abel_degree(&rule.in, (abel_node)node)))
        laggards[count++] = (abel_node)node;
    }
  add_totals(job, totals);
  abel_bag_add(job->laggards, worker, laggards, count);
}

static bool is_general(const pull_solver *job) { return job->out_weights || job->jumps; }

ABEL_INLINE void sweep_as(abel_type type, const abel_worker *worker, pull_solver *job,
                          uint64_t begin, uint64_t end) {
  const uint64_t *offsets = job->in->offsets;
  const bool few = offsets[end] - offsets[begin] <= SHORT_LIST * (end - begin) &&
                   offsets[end] + SHORT_LIST <= job->in->edges;
  if (is_general(job) && few && !job->scattered)
    sweep(type, GENERAL_FEW, worker, job, begin, end);
  else if (is_general(job))
    sweep(type, GENERAL, worker, job, begin, end);
  else if (job->bins)
    sweep(type, BINNED, worker, job, begin, end);
  /* Leaves, with an edge each, mostly hang on a few hubs that stay in the cache. */
  else if (job->scattered && offsets[end] - offsets[begin] > end - begin)
    sweep(type, PREFETCHING, worker, job, begin, end);
  else if (few && job->in == job->out)
    sweep(type, FEW_MUTUAL_EDGES, worker, job, begin, end);
  else if (few)
    sweep(type, FEW_EDGES, worker, job, begin, end);
  else
    sweep(type, PLAIN, worker, job, begin, end);
}

static void run_task(const abel_worker *worker, uint64_t index, void *context) {
  pull_solver *job = context;
  sweep_task *task = &job->tasks[index];
  const uint64_t *offsets = job->in->offsets;
  uint64_t work = task->end - task->begin;
  if (task->hub != ABEL_NO_NODE) {
    const step_rule rule = rule_of(job);
    if (!job->bins)
      task->incoming = gather_generally(job->shares.type, false, &rule, task->begin, task->end);
  } else {
    work += offsets[task->end] - offsets[task->begin];
    if (job->shares.type == ABEL_F32)
      sweep_as(ABEL_F32, worker, job, task->begin, task->end);
    else
      sweep_as(ABEL_F64, worker, job, task->begin, task->end);
  }
  meter_task(worker, work);
}

/* A hub's slices follow one another. */
static void update_hubs(pull_solver *job) {
  const step_rule rule = rule_of(job);
  double incoming = 0;
  for (const sweep_task *task = job->tasks; task < job->tasks + job->task_count; task++) {
    if (task->hub == ABEL_NO_NODE) continue;
    incoming += task->incoming;
    if (task->end < job->in->offsets[task->hub + (size_t)1]) continue;
    const step taken = job->bins ? update(job->shares.type, BINNED, &rule, task->hub)
                                 : update_generally(job->shares.type, &rule, task->hub, incoming);
    const double change = fabs(taken.after - taken.before);
    add_totals(job, (sweep_totals){taken.after, taken.after * taken.dangling, change, change});
    incoming = 0;
  }
}

/* The sum is a double either way, or a hub's would lose the accuracy asked for. */
static bool add_float_share(double *incoming, float share) {
  *incoming += share;
  return true;
}
ABEL_DEFINE_EDGE_OPERATOR(sum_floats, double, float, .receive = add_float_share)

void abel_start_binning(abel_runtime *runtime, const abel_graph *graph, pull_solver *job) {
  const abel_csr *out = job->out;
  if (is_general(job) || !job->scattered || out->edges < UINT64_C(4) * out->nodes) return;
  job->incoming = abel_alloc(runtime, out->nodes, sizeof(double), ABEL_INTERLEAVED);
  const abel_edge_operator sum =
      job->shares.type == ABEL_F32
          ? sum_floats(job->incoming, NULL)
          : abel_algebra(ABEL_KEEP_SUM, ABEL_IGNORE_WEIGHT, (abel_values){ABEL_F64, job->incoming});
  const abel_frontier_options options = {.messages = job->shares.data,
                                         .expected_rounds = USUAL_SWEEPS};
  if (!job->incoming || abel_frontier_create(&job->bins, runtime, graph, sum, &options) ||
      abel_frontier_set(job->bins, (abel_nodes){.all = true}))
    abel_stop_binning(job);
}

void abel_stop_binning(pull_solver *job) {
  abel_frontier_destroy(job->bins);
  abel_free(job->incoming);
  job->bins = NULL;
  job->incoming = NULL;
}

abel_status abel_sweep_all(abel_runtime *runtime, pull_solver *job) {
  abel_status status = job->bins ? abel_frontier_repeat(job->bins, 1) : ABEL_OK;
  if (status) return status;
  job->totals = (sweep_totals){0};
  abel_bag_clear(job->laggards);
  status =
      abel_do_all(runtime, job->task_count, run_task, job, &(abel_do_all_options){.block_size = 1});
  if (!status && job->has_hubs) update_hubs(job);
  return status;
}

static void sweep_part(const abel_worker *worker, uint64_t thread, void *context) {
  (void)worker;
  pull_solver *job = context;
  const step_rule rule = rule_of(job);
  size_t count;
  const abel_node *nodes = abel_bag_part(job->laggards, (unsigned)thread, &count);
  sweep_totals gained = {0};
  for (size_t i = 0; i < count; i++) {
    step taken = update(job->shares.type, is_general(job) ? GENERAL : PLAIN, &rule, nodes[i]);
    gained.rank += taken.after - taken.before;
    gained.dangling_rank += (taken.after - taken.before) * taken.dangling;
  }
  add_totals(job, gained);
}

void abel_sweep_laggards(abel_runtime *runtime, pull_solver *job, unsigned times) {
  if (abel_bag_count(job->laggards) == 0) return;
  while (times--) abel_do_whole(runtime, abel_thread_count(runtime), sweep_part, job, NULL);
}
