/* Sums are checked by redoing the last iteration, and labels by union-find. Distances: no edge
 * improves one, and some edge offers each. Edges that add no length could vouch for each other in a
 * circle, so they count only from a node that has its evidence, which may take further passes. */
#include "lonestar/common/iterative_job.h"

#include "graphs/weights.h"

#include <math.h>

#define SUM_TOLERANCE 1e-9

/* After so many, edges that add no length are taken on trust. */
enum { MOST_PASSES = 16 };

void edge_check_load(edge_check *check, abel_node slot, const void *states, size_t state_size,
                     size_t index) {
  const iterative_job *job = check->job;
  double *value = &check->values[slot];
  *value = job_value(states, state_size, index, job_keeps_previous(job));
  if (!job_keeps_previous(job)) return;
  check->change += fabs(job_value(states, state_size, index, false) - *value);
  if (job->iterations == 1) *value = job->algorithm == JOB_PAGERANK ? 1.0 / job->nodes : 1;
}

void edge_check_spread(edge_check *check, abel_node slot, double degree) {
  if (degree == 0) check->dangling_rank += check->values[slot];
  check->values[slot] /= fmax(1, degree);
}

static abel_node node_at(const edge_check *check, abel_node slot) {
  return slot < check->own ? check->first + slot : check->other_at(slot);
}

/* A slot's evidence is how far below it its parent is. */
static abel_node parent_of(const edge_check *check, abel_node slot) {
  return slot - (abel_node)check->evidence[slot];
}

abel_node edge_check_root(const edge_check *check, abel_node slot) {
  for (; check->evidence[slot] > 0; slot = parent_of(check, slot))
    check->evidence[slot] += check->evidence[parent_of(check, slot)];
  return slot;
}

static void unite(edge_check *check, abel_node one, abel_node other) {
  one = edge_check_root(check, one);
  other = edge_check_root(check, other);
  check->evidence[one > other ? one : other] = one > other ? one - other : other - one;
}

/* For an edge that offers just what its destination has. */
static void vouch(edge_check *check, abel_node source, abel_node destination) {
  const double to = check->values[destination];
  if (source == destination || isinf(to) || check->evidence[destination] > 0) return;
  if (check->values[source] < to || check->evidence[source] > 0 ||
      node_at(check, source) == check->job->source || check->passes == MOST_PASSES) {
    check->evidence[destination] = 1;
    check->advanced = true;
  } else {
    check->waiting = true;
  }
}

abel_status edge_check_add(edge_check *check, abel_node source, abel_node destination,
                           double weight) {
  double from = check->values[source];
  double to = check->values[destination];
  if (job_keeps_previous(check->job)) {
    if (from != 0) check->evidence[destination] += from * weight;
    if (fabs(from * weight) > check->magnitude) check->magnitude = fabs(from * weight);
    return ABEL_OK;
  }
  bool labels = check->job->algorithm == JOB_COMPONENTS;
  double offer = labels ? from : add_length(from, weight);
  if (labels)
    unite(check, source, destination);
  else if (offer == to)
    vouch(check, source, destination);
  if (labels ? offer == to : offer >= to) return ABEL_OK;
  return abel_fail(ABEL_ERROR_CHECK, "verification failed: node %u has %g, but node %u offers %g",
                   node_at(check, destination), to, node_at(check, source), offer);
}

bool edge_check_repeats(edge_check *check) {
  const bool repeats = check->advanced && check->waiting;
  check->advanced = check->waiting = false;
  check->passes += repeats;
  return repeats;
}

static bool is_supported(const edge_check *check, abel_node slot, double value) {
  const iterative_job *job = check->job;
  const abel_node node = node_at(check, slot);
  double evidence = check->evidence[slot];
  if (job->algorithm == JOB_COMPONENTS) return value == edge_check_root(check, slot);
  if (!job_keeps_previous(job))
    return node == job->source ? value == 0 : isinf(value) || evidence > 0;
  double expected =
      job->algorithm == JOB_PAGERANK ? next_rank(job, evidence, check->dangling_rank) : evidence;
  /* Terms of both signs may cancel, which leaves rounding that is large beside the sum. */
  double floor = job->algorithm == JOB_PRODUCT ? check->magnitude : 0;
  return !isfinite(expected) ? !isfinite(value)
                             : fabs(value - expected) <= SUM_TOLERANCE * (fabs(expected) + floor);
}

abel_status edge_check_judge(const edge_check *check, abel_node slot, double value) {
  if (is_supported(check, slot, value)) return ABEL_OK;
  return abel_fail(ABEL_ERROR_CHECK, "verification failed: its edges do not give node %u its %g",
                   node_at(check, slot), value);
}

abel_status edge_check_conclude(const edge_check *check, app_run *run) {
  const iterative_job *job = check->job;
  if (check->passes == MOST_PASSES)
    run->partial = "the distances, except along long chains of edges that add no length";
  if (job_keeps_previous(job) && job->iterations > 1) run->partial = "only the last iteration";
  if (job->algorithm != JOB_PAGERANK || job->iterations ||
      check->change <= job->max_error * (1 + 1e-6))
    return ABEL_OK;
  return abel_fail(
      ABEL_ERROR_CHECK,
      "verification failed: the last iteration moved the ranks by %g, and %g is allowed",
      check->change, job->max_error);
}
