/* The named algebras: edge operators like any other, one for each way to keep and type, with
 * weights and without. How an edge weighs a message is chosen at run time, by the context. */
#include "engines/edges/job.h"
#include "graphs/graph.h"
#include "graphs/validate.h"
#include "graphs/weights.h"

#include <math.h>

typedef struct algebra {
  abel_keep keep;
  abel_weighing weighing;
} algebra;

enum { KEEPS = ABEL_KEEP_SUM + 1, WEIGHINGS = ABEL_BOUND_BY_WEIGHT + 1 };

#define EACH_WEIGHING(keep)                                                                        \
  {                                                                                                \
    {keep, ABEL_IGNORE_WEIGHT}, {keep, ABEL_ADD_WEIGHT}, {keep, ABEL_MULTIPLY_BY_WEIGHT}, {        \
      keep, ABEL_BOUND_BY_WEIGHT                                                                   \
    }                                                                                              \
  }
static const algebra algebras[KEEPS][WEIGHINGS] = {
    EACH_WEIGHING(ABEL_KEEP_MIN), EACH_WEIGHING(ABEL_KEEP_MAX), EACH_WEIGHING(ABEL_KEEP_SUM)};

typedef uint32_t u32;
typedef uint64_t u64;
typedef float f32;
typedef double f64;

/* Each type's sum, product, and a number that orders as it does. */
#define DEFINE_INTEGER(T)                                                                          \
  static T add_##T(T a, T b) { return a + (b < (T)~a ? b : (T)~a); }                               \
  static T multiply_##T(T a, T b) { return __builtin_mul_overflow(a, b, &a) ? (T)-1 : a; }         \
  static uint64_t order_##T(T a) { return a; }
#define DEFINE_FLOAT(T, tag)                                                                       \
  static T add_##T(T a, T b) { return a + b; }                                                     \
  static T multiply_##T(T a, T b) { return a * b; }                                                \
  static uint64_t order_##T(T a) { return weight_order((abel_values){tag, &a}, 0); }
DEFINE_INTEGER(u32)
DEFINE_INTEGER(u64)
DEFINE_FLOAT(f32, ABEL_F32)
DEFINE_FLOAT(f64, ABEL_F64)

/* A NaN is no node's choice, so it must not pass for the best message. */
#define DEFINE_CHOICE(name, T, better, flip)                                                       \
  static bool name##_receive(T *value, T message) { /* NOLINT(bugprone-macro-parentheses) */       \
    bool is_better = message better * value;                                                       \
    *value = is_better ? message : *value;                                                         \
    return is_better;                                                                              \
  }                                                                                                \
  static uint64_t name##_priority(T message) {                                                     \
    return isnan((double)message) ? UINT64_MAX : order_##T(message) ^ (flip);                      \
  }                                                                                                \
  DEFINE_BOTH(name, T, .receive = name##_receive, .priority = name##_priority,                     \
              .drop = ABEL_DROP_WORSE_OR_EQUAL)

#define DEFINE_BOTH(name, T, ...)                                                                  \
  ABEL_DEFINE_EDGE_OPERATOR(name, T, T, __VA_ARGS__)                                               \
  ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(name##_weighted, T, T, T, .along_at = weigh_##T, __VA_ARGS__)

#define DEFINE_ALGEBRAS(T)                                                                         \
  static T weigh_##T(T message, T weight, abel_hop hop) {                                          \
    const algebra *rule = hop.context;                                                             \
    if (rule->weighing == ABEL_ADD_WEIGHT) return add_##T(message, weight);                        \
    if (rule->weighing == ABEL_MULTIPLY_BY_WEIGHT) return multiply_##T(message, weight);           \
    return (rule->keep == ABEL_KEEP_MIN ? weight > message : weight < message) ? weight : message; \
  }                                                                                                \
  static T give_##T(T *value) { /* NOLINT(bugprone-macro-parentheses) */                           \
    T all = *value;                                                                                \
    *value = 0;                                                                                    \
    return all;                                                                                    \
  }                                                                                                \
  static bool take_##T(T *value, T message) { /* NOLINT(bugprone-macro-parentheses) */             \
    *value = add_##T(*value, message);                                                             \
    return message != 0;                                                                           \
  }                                                                                                \
  DEFINE_CHOICE(least_##T, T, <, 0)                                                                \
  DEFINE_CHOICE(most_##T, T, >, UINT64_MAX)                                                        \
  DEFINE_BOTH(sum_##T, T, .send = give_##T, .receive = take_##T)                                   \
  static abel_edge_operator algebra_##T(const algebra *rule, void *values) {                       \
    bool weighted = rule->weighing != ABEL_IGNORE_WEIGHT;                                          \
    void *context = (void *)rule;                                                                  \
    if (rule->keep == ABEL_KEEP_MIN)                                                               \
      return (weighted ? least_##T##_weighted : least_##T)(values, context);                       \
    if (rule->keep == ABEL_KEEP_MAX)                                                               \
      return (weighted ? most_##T##_weighted : most_##T)(values, context);                         \
    return (weighted ? sum_##T##_weighted : sum_##T)(values, context);                             \
  }

DEFINE_ALGEBRAS(u32)
DEFINE_ALGEBRAS(u64)
DEFINE_ALGEBRAS(f32)
DEFINE_ALGEBRAS(f64)

abel_edge_operator abel_algebra(abel_keep keep, abel_weighing weighing, abel_values values) {
  if (keep > ABEL_KEEP_SUM || weighing > ABEL_BOUND_BY_WEIGHT) return (abel_edge_operator){0};
  const algebra *rule = &algebras[keep][weighing];
  switch (values.type) {
  case ABEL_U32: return algebra_u32(rule, values.data);
  case ABEL_U64: return algebra_u64(rule, values.data);
  case ABEL_F32: return algebra_f32(rule, values.data);
  case ABEL_F64: return algebra_f64(rule, values.data);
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
