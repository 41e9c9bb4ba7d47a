/* PageRank by residual push. Each node's residual is kept equal to base + damping * incoming -
 * rank, and within the tolerance.
 *
 * When a node gains or loses an out-edge, its rank is scaled with its degree (Zhang, Lofgren and
 * Goel, 2016). What its other neighbours get then stays the same, and only two residuals change. */
#include "engines/incremental/engine.h"
#include "runtime/do_all.h"
#include "runtime/status.h"
#include "runtime/team.h"
#include "runtime/util.h"

#include <abel/memory.h>

#include <math.h>
#include <stdlib.h>

#define DEFAULT_DAMPING 0.85
#define DEFAULT_TOLERANCE 1e-5
#define LEAST_TOLERANCE 1e-13

enum { FEW_NODES = 1 << 14, FEW_EDGES = 1 << 19 /* for which one thread sweeps */ };

typedef struct ranked {
  double rank;
  double residual;
  double degree;
  uint32_t queued_edges;
  bool queued;
} ranked;

typedef struct ranking {
  abel_incremental engine;
  double damping;
  double tolerance;
  double share_of_rank; /* what a residual may be beyond that */
  double edges;
  ranked *nodes;
  float *passed;    /* by node plus one: what each out-edge carries in a sweep */
  abel_node *queue; /* a ring of the engine's capacity */
  uint64_t head;
  uint64_t tail;
  uint64_t backlog; /* the out-edges of the queued nodes */
} ranking;

static abel_status grow(abel_incremental *engine) {
  ranking *job = (ranking *)engine;
  const abel_dynamic *graph = engine->graph;
  if (engine->capacity < graph->capacity) {
    abel_status status = abel_grow_array(&job->nodes, graph->runtime, engine->nodes,
                                         graph->capacity, sizeof(ranked));
    if (!status)
      status = abel_grow_array(&job->passed, graph->runtime, 0, graph->capacity + (size_t)1,
                               sizeof(float));
    if (!status)
      status = abel_grow_array(&job->queue, graph->runtime, 0, graph->capacity, sizeof(abel_node));
    if (status) return status;
  }
  engine->states = (const char *)job->nodes;
  engine->state_size = sizeof(ranked);
  for (abel_node node = engine->nodes; node < graph->nodes; node++)
    job->nodes[node].rank = 1 - job->damping;
  return ABEL_OK;
}

static void release(abel_incremental *engine) {
  ranking *job = (ranking *)engine;
  abel_free(job->nodes);
  abel_free(job->passed);
  abel_free(job->queue);
}

static double rank_of(const abel_incremental *engine, abel_node node) {
  return ((const ranking *)engine)->nodes[node].rank;
}

static double rank_without_edges(abel_node node, const abel_rule *rule) {
  (void)node;
  return 1 - ((const ranking *)rule->context)->damping;
}

static bool is_safe(const abel_incremental *engine, const abel_update *update) {
  (void)engine, (void)update;
  return false;
}

ABEL_INLINE bool is_settled(const ranking *job, const ranked *state) {
  return fabs(state->residual) <= job->tolerance + job->share_of_rank * state->rank;
}

ABEL_INLINE void add_residual(ranking *job, abel_node node, double amount) {
  ranked *state = &job->nodes[node];
  state->residual += amount;
  if (state->queued | is_settled(job, state)) return;
  job->backlog += state->queued_edges = (uint32_t)fmin(state->degree, UINT32_MAX);
  state->queued = true;
  job->queue[job->tail++ % job->engine.capacity] = node;
}

static void raise_rank(ranking *job, abel_node node, double amount) {
  log_change(&job->engine, node, job->nodes[node].rank);
  job->nodes[node].rank += amount;
}

static void push_from(ranking *job, abel_node node) {
  const abel_edge_set *set = &job->engine.graph->sets[OUT][node];
  job->nodes[node].queued = false;
  job->backlog -= job->nodes[node].queued_edges;
  if (is_settled(job, &job->nodes[node])) return; /* it cancelled while it waited */
  ranked *state = &job->nodes[node];
  double share = job->damping * state->residual / fmax(1, state->degree);
  raise_rank(job, node, state->residual);
  state->residual = 0;
  edge_batch batch;
  for (size_t place = 0; next_batch(&batch, set, &place, set_capacity(set));) {
    for (size_t i = 0; i < batch.count; i++)
      __builtin_prefetch(&job->nodes[slot_neighbour(batch.slots[i])], 1);
    for (size_t i = 0; i < batch.count; i++)
      add_residual(job, slot_neighbour(batch.slots[i]),
                   share * (double)(int64_t)slot_copies(set, batch.slots[i]));
  }
}

/* Floats, so that more of them stay in cache. Exactly what the rounded share stands for is moved,
 * so rounding loses nothing. */
static void absorb_node(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  ranking *job = context;
  ranked *state = &job->nodes[node];
  const float share = (float)(job->damping * state->residual / fmax(1, state->degree));
  const double moved =
      state->degree > 0 && isnormal(share) ? share * state->degree / job->damping : state->residual;
  raise_rank(job, (abel_node)node, moved);
  state->residual -= moved;
  state->queued = false;
  job->passed[node + 1] = share;
}

/* An empty slot reads passed[0], so the loop has no branch. */
static double sum_passed(const abel_edge_set *set, const float *passed) {
  const uint32_t *slot = set->slots;
  const size_t words = set->layout;
  size_t left = set_capacity(set);
  double sums[2] = {0, 0};
  for (; words != COUNTED && left >= 2; left -= 2, slot += 2 * words) {
    sums[0] += passed[slot[0]];
    sums[1] += passed[slot[words]];
  }
  for (; left > 0; left--, slot += words)
    sums[0] += (double)(int64_t)slot_copies(set, slot) * passed[slot[0]];
  return sums[0] + sums[1];
}

static void gather_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  ranking *job = context;
  uint64_t restless = 0;
  uint64_t backlog = 0;
  for (uint64_t node = begin; node < end; node++) {
    job->nodes[node].residual += sum_passed(&job->engine.graph->sets[IN][node], job->passed);
    if (is_settled(job, &job->nodes[node])) continue;
    restless++;
    backlog += (uint64_t)job->nodes[node].degree;
  }
  abel_atomic_add_u64(&job->tail, restless);
  abel_atomic_add_u64(&job->backlog, backlog);
}

/* Pushing along an edge costs a few times as much as pulling. */
static bool is_crowded(const ranking *job) {
  return (double)(job->tail - job->head + job->backlog) >
         (job->engine.nodes + job->edges) / 4 + FEW_NODES;
}

static bool has_edges(const ranking *job, abel_node node) {
  return job->engine.graph->sets[OUT][node].used || job->engine.graph->sets[IN][node].used;
}

/* Residuals of one sign fade only by the damping, sweep after sweep. But to scale all ranks changes
 * each residual in a known way, so one factor makes them sum to zero. Returns whether it was worth
 * that. */
static bool balance_residuals(ranking *job) {
  const double base = 1 - job->damping;
  double sum = 0;
  double size = 0;
  double bases = 0;
  for (abel_node node = 0; node < job->engine.nodes; node++) {
    sum += job->nodes[node].residual;
    size += fabs(job->nodes[node].residual);
    bases += base * has_edges(job, node);
  }
  if (fabs(sum) < size / 4 || fabs(sum) >= bases / 2) return false;
  const double growth = sum / (bases - sum);
  for (abel_node node = 0; node < job->engine.nodes; node++) {
    if (!has_edges(job, node)) continue;
    raise_rank(job, node, growth * job->nodes[node].rank);
    job->nodes[node].residual += growth * (job->nodes[node].residual - base);
  }
  return true;
}

/* Pulls while most nodes have a residual, and queues those that still have one. */
static void sweep(ranking *job) {
  abel_runtime *runtime = job->engine.graph->runtime;
  const uint32_t nodes = job->engine.nodes;
  const bool alone = abel_team_for(runtime, (uint64_t)(nodes + job->edges), FEW_EDGES / 2) == 1;
  const abel_do_all_options blocks = {.block_size = alone ? nodes : 0};
  bool balanced = false;
  do {
    abel_do_whole(runtime, nodes, absorb_node, job, &blocks);
    job->head = job->tail = job->backlog = 0;
    abel_do_whole_blocks(runtime, nodes, gather_block, job, &blocks);
    if (!balanced && is_crowded(job)) balanced = balance_residuals(job);
  } while (is_crowded(job));
  job->tail = job->backlog = 0;
  for (abel_node node = 0; node < nodes; node++) add_residual(job, node, 0);
}

static void settle(ranking *job) {
  while (job->head < job->tail) {
    if (is_crowded(job))
      sweep(job);
    else
      push_from(job, job->queue[job->head++ % job->engine.capacity]);
  }
}

static abel_status repair(abel_incremental *engine, const abel_update *updates, size_t count,
                          const bool *applied) {
  ranking *job = (ranking *)engine;
  for (size_t i = 0; i < count; i++) {
    if (!applied[i]) continue;
    ranked *from = &job->nodes[updates[i].source];
    double change = updates[i].kind == ABEL_INSERT ? 1 : -1;
    double share = change * from->rank / fmax(1, from->degree);
    if (from->degree > 0 && from->degree + change > 0) {
      raise_rank(job, updates[i].source, share);
      add_residual(job, updates[i].source, -share);
    }
    from->degree += change;
    job->edges += change;
    add_residual(job, updates[i].destination, job->damping * share);
  }
  settle(job);
  return ABEL_OK;
}

/* Ranks start at 1, which gives residuals of both signs that largely cancel. A first sweep moves
 * that 1 from the residuals into the ranks. */
static void start_ranks(ranking *job) {
  const abel_dynamic *graph = job->engine.graph;
  for (abel_node node = 0; node < graph->nodes; node++) {
    job->nodes[node] = (ranked){0, 1, (double)abel_dynamic_out_degree(graph, node)};
    job->edges += job->nodes[node].degree;
  }
  abel_do_whole(graph->runtime, graph->nodes, absorb_node, job, NULL);
  for (abel_node node = 0; node < graph->nodes; node++) job->nodes[node].residual -= job->damping;
  abel_do_whole_blocks(graph->runtime, graph->nodes, gather_block, job, NULL);
  sweep(job);
  settle(job);
}

/* Computes each residual afresh. Rounding may have moved it by a small part of the rank. */
static abel_status check(const abel_incremental *engine, const abel_graph *snapshot) {
  const ranking *job = (const ranking *)engine;
  const abel_csr *out = abel_out_edges(snapshot);
  double *incoming = abel_alloc(engine->graph->runtime, out->nodes, sizeof(double), ABEL_LOCAL);
  if (!incoming) return ABEL_ERROR_MEMORY;
  for (abel_node node = 0; node < out->nodes; node++)
    for (uint64_t edge = out->offsets[node]; edge < out->offsets[node + 1]; edge++)
      incoming[out->neighbours[edge]] += rank_of(engine, node) / (double)abel_degree(out, node);
  abel_status status = ABEL_OK;
  for (abel_node node = 0; node < out->nodes && !status; node++) {
    double expected = 1 - job->damping + job->damping * incoming[node];
    if (!(fabs(expected - rank_of(engine, node)) <=
          job->tolerance + (job->share_of_rank + 1e-9) * expected))
      status = abel_fail(ABEL_ERROR_CHECK,
                         "verification failed: node %u has rank %.9g, but its in-edges give %.9g",
                         node, rank_of(engine, node), expected);
  }
  abel_free(incoming);
  return status;
}

abel_status abel_incremental_pagerank(abel_incremental **engine, abel_dynamic *graph,
                                      const abel_incremental_pagerank_options *options) {
  static const abel_solver solver = {grow, repair, is_safe, rank_of, NULL, check, release};
  *engine = NULL;
  double damping = options && options->damping != 0 ? options->damping : DEFAULT_DAMPING;
  double tolerance = options && options->tolerance != 0 ? options->tolerance : DEFAULT_TOLERANCE;
  if (!(damping > 0 && damping < 1))
    return abel_fail(ABEL_ERROR_ARGUMENT, "the damping is %g, but must be between 0 and 1",
                     damping);
  if (!(tolerance >= LEAST_TOLERANCE))
    return abel_fail(ABEL_ERROR_ARGUMENT, "the tolerance is %g, but must be at least %g", tolerance,
                     LEAST_TOLERANCE);
  double max_error = options ? options->max_error : 0;
  if (max_error != 0 &&
      (!(max_error >= LEAST_TOLERANCE && max_error < 1) || options->tolerance != 0))
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "give a tolerance or a maximum error from %g to 1, not both", LEAST_TOLERANCE);
  ranking *job = malloc(sizeof *job);
  if (!job) return abel_out_of_memory();
  *job = (ranking){{&solver, graph, {rank_without_edges, .context = job}}, damping, tolerance};
  if (max_error > 0) { /* an iteration moves normalised ranks by at most twice the residuals */
    job->tolerance = 0;
    job->share_of_rank = max_error / 2;
  }
  abel_status status = abel_incremental_fit(&job->engine);
  if (!status) start_ranks(job);
  return abel_incremental_finish(engine, &job->engine, status);
}
