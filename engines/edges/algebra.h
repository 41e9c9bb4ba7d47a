/* The named algebras: edge operators like any other, one for each way to keep and type, with
 * weights and without. How an edge weighs a message is chosen at run time, by the context. Each
 * type has a file of its own, as they take long to compile. */
#ifndef ABEL_ENGINES_EDGES_ALGEBRA_H
#define ABEL_ENGINES_EDGES_ALGEBRA_H

#include "graphs/weights.h"

#include <abel/edges.h>

#include <math.h>

typedef struct algebra {
  abel_keep keep;
  abel_weighing weighing;
} algebra;

typedef uint32_t u32;
typedef uint64_t u64;
typedef float f32;
typedef double f64;

abel_edge_operator abel_algebra_u32(const algebra *rule, void *values);
abel_edge_operator abel_algebra_u64(const algebra *rule, void *values);
abel_edge_operator abel_algebra_f32(const algebra *rule, void *values);
abel_edge_operator abel_algebra_f64(const algebra *rule, void *values);

/* Each type's sum, product, and a number that orders as it does. */
#define DEFINE_INTEGER(T)                                                                          \
  static T add_##T(T a, T b) { return a + (b < (T)~a ? b : (T)~a); }                               \
  static T multiply_##T(T a, T b) { return __builtin_mul_overflow(a, b, &a) ? (T)-1 : a; }         \
  static uint64_t order_##T(T a) { return a; }
#define DEFINE_FLOAT(T, tag)                                                                       \
  static T add_##T(T a, T b) { return a + b; }                                                     \
  static T multiply_##T(T a, T b) { return a * b; }                                                \
  static uint64_t order_##T(T a) { return weight_order((abel_values){tag, &a}, 0); }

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
  abel_edge_operator abel_algebra_##T(const algebra *rule, void *values) {                         \
    bool weighted = rule->weighing != ABEL_IGNORE_WEIGHT;                                          \
    void *context = (void *)rule;                                                                  \
    if (rule->keep == ABEL_KEEP_MIN)                                                               \
      return (weighted ? least_##T##_weighted : least_##T)(values, context);                       \
    if (rule->keep == ABEL_KEEP_MAX)                                                               \
      return (weighted ? most_##T##_weighted : most_##T)(values, context);                         \
    return (weighted ? sum_##T##_weighted : sum_##T)(values, context);                             \
  }

#endif
