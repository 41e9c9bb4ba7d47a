/* Sums are checked by redoing the last iteration. Distances: no edge improves one, and some edge
 * offers each. Labels: they agree along edges, and each is a node below that has its own. */
#include "lonestar/common/iterative_job.h"

#include "graphs/weights.h"

#include <math.h>

#define SUM_TOLERANCE 1e-9

void edge_check_spread(edge_check *check, abel_node slot, double degree) {
  if (degree == 0) check->dangling_rank += check->values[slot];
  check->values[slot] /= fmax(1, degree);
}

static abel_node node_at(const edge_check *check, abel_node slot) {
  return slot < check->own ? check->first + slot : check->other_at(slot);
}

static bool labels_itself(const edge_check *check, abel_node label) {
  return label - check->first >= check->own || check->values[label - check->first] == label;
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
  if (offer == to && source != destination) check->evidence[destination] = 1;
  if (labels && source != destination) check->evidence[source] = 1;
  if (labels ? offer == to : offer >= to) return ABEL_OK;
  return abel_fail(ABEL_ERROR_CHECK, "verification failed: node %u has %g, but node %u offers %g",
                   node_at(check, destination), to, node_at(check, source), offer);
}

static bool is_supported(const edge_check *check, abel_node slot, double value) {
  const iterative_job *job = check->job;
  const abel_node node = node_at(check, slot);
  double evidence = check->evidence[slot];
  if (job->algorithm == JOB_COMPONENTS)
    return value == node ||
           (evidence > 0 && value >= 0 && value < node && labels_itself(check, (abel_node)value));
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
