/* Choosing a named algebra, and refusing one that might never end. */
#include "engines/edges/algebra.h"

#include "engines/edges/job.h"
#include "graphs/graph.h"
#include "graphs/validate.h"

enum { KEEPS = ABEL_KEEP_SUM + 1, WEIGHINGS = ABEL_BOUND_BY_WEIGHT + 1 };

#define EACH_WEIGHING(keep)                                                                        \
  {                                                                                                \
    {keep, ABEL_IGNORE_WEIGHT}, {keep, ABEL_ADD_WEIGHT}, {keep, ABEL_MULTIPLY_BY_WEIGHT}, {        \
      keep, ABEL_BOUND_BY_WEIGHT                                                                   \
    }                                                                                              \
  }
static const algebra algebras[KEEPS][WEIGHINGS] = {
    EACH_WEIGHING(ABEL_KEEP_MIN), EACH_WEIGHING(ABEL_KEEP_MAX), EACH_WEIGHING(ABEL_KEEP_SUM)};

abel_edge_operator abel_algebra(abel_keep keep, abel_weighing weighing, abel_values values) {
  if (keep > ABEL_KEEP_SUM || weighing > ABEL_BOUND_BY_WEIGHT) return (abel_edge_operator){0};
  const algebra *rule = &algebras[keep][weighing];
  switch (values.type) {
  case ABEL_U32: return abel_algebra_u32(rule, values.data);
  case ABEL_U64: return abel_algebra_u64(rule, values.data);
  case ABEL_F32: return abel_algebra_f32(rule, values.data);
  case ABEL_F64: return abel_algebra_f64(rule, values.data);
  default: return (abel_edge_operator){0};
  }
}

/* The weights under which no message gets better on an edge. */
static abel_status require_no_gain(const edge_job *job, algebra rule) {
  bool adds = rule.weighing == ABEL_ADD_WEIGHT;
  const abel_weight_range range = rule.keep == ABEL_KEEP_MIN
                                      ? (abel_weight_range){adds ? 0 : 1, INFINITY}
                                      : (abel_weight_range){adds ? -INFINITY : 0, adds ? 0 : 1};
  const abel_values values = {job->has.weight_type, job->op.values};
  uint64_t node = adds ? job->nodes : abel_find_negative_weight(job->runtime, values, job->nodes);
  if (node < job->nodes)
    return abel_fail(ABEL_ERROR_INPUT,
                     "node %u has a negative or NaN value; products of that could improve for "
                     "ever, so give a number of rounds",
                     (abel_node)node);
  const abel_csr *out = abel_out_edges(job->graph);
  uint64_t edge = abel_find_weight_outside(job->runtime, out->weights, out->edges, range);
  if (edge == out->edges) return ABEL_OK;
  return abel_fail_at_edge(job->graph, edge,
                           "that could improve a message for ever, so give a number of rounds");
}

abel_status abel_algebra_require_end(const edge_job *job) {
  for (abel_keep keep = 0; keep <= ABEL_KEEP_SUM; keep++)
    for (abel_weighing weighing = 0; weighing <= ABEL_BOUND_BY_WEIGHT; weighing++) {
      if (job->op.context != &algebras[keep][weighing]) continue;
      if (keep == ABEL_KEEP_SUM)
        return abel_fail(ABEL_ERROR_ARGUMENT,
                         "a sum could go round a cycle for ever, so give a number of rounds");
      if (weighing == ABEL_ADD_WEIGHT || weighing == ABEL_MULTIPLY_BY_WEIGHT)
        return require_no_gain(job, algebras[keep][weighing]);
    }
  return ABEL_OK;
}
