/* Only for inlining: the macros of <abel/stream.h>, which put a user's typed functions behind the
 * untyped ones that <abel/inline/stream_steps.h> calls. All names here start with abel_ or `name`,
 * so that none can hide one of the user's. */
#ifndef ABEL_INLINE_STREAM_H
#define ABEL_INLINE_STREAM_H

#include <abel/inline/stream_steps.h>

/* The engine compares a sum with `nothing` by its bytes, and a copy may leave anything in padding.
 */
#ifdef __has_builtin
#if __has_builtin(__builtin_clear_padding)
#define ABEL_CLEAR_PADDING(pointer) __builtin_clear_padding(pointer)
#define ABEL_CLEARS_PADDING 1
#endif
#endif
#ifndef ABEL_CLEAR_PADDING
#define ABEL_CLEAR_PADDING(pointer) ((void)(pointer))
#define ABEL_CLEARS_PADDING 0
#endif

/* clang-format off */
#define ABEL_STAMP_STREAM_TABLE(name, V, S, U, ...)                                                \
  _Pragma("GCC diagnostic push")                                                                   \
  _Pragma("GCC diagnostic ignored \"-Wmissing-field-initializers\"")                               \
  ABEL_STRICT_FUNCTION_TYPES                                                                       \
  __extension__ static const struct name##_abel_table {                                            \
    bool (*start)(V *, S *, abel_node, uint64_t, abel_stream_step *);                              \
    U (*scatter)(S, abel_hop);                                                                     \
    U (*scatter_weighted)(S, double, abel_hop);                                                    \
    bool (*admit)(const V *, U);                                                                   \
    U (*nothing)(void);                                                                            \
    U (*gather)(U, U);                                                                             \
    bool (*apply)(V *, S *, U, abel_node, abel_stream_step *);                                     \
  } name##_abel = {__VA_ARGS__};                                                                   \
  _Pragma("GCC diagnostic pop")
/* clang-format on */

#define ABEL_STAMP_STREAM_PARTS(name, table, V, S, U)                                              \
  ABEL_ADAPTER abel_stream_traits name##_abel_traits(void) {                                       \
    const abel_stream_traits abel_has = {                                                          \
        sizeof(V),                                                                                 \
        sizeof(S),                                                                                 \
        sizeof(U),                                                                                 \
        (table).scatter_weighted != NULL,                                                          \
        (table).admit != NULL,                                                                     \
        (table).start && (table).nothing && (table).gather && (table).apply,                       \
        (table).scatter ? !(table).scatter_weighted                                                \
                        : (table).scatter_weighted || ABEL_SAME_TYPE(S, U)};                       \
    return abel_has;                                                                               \
  }                                                                                                \
  ABEL_ADAPTER bool name##_abel_start(void *abel_v, void *abel_s, abel_node abel_n,                \
                                      uint64_t abel_degree, abel_stream_step *abel_step) {         \
    return (table).start &&                                                                        \
           (table).start((V *)abel_v, (S *)abel_s, abel_n, abel_degree, abel_step);                \
  }                                                                                                \
  ABEL_ADAPTER void name##_abel_scatter(void *abel_u, const void *abel_s, double abel_weight,      \
                                        abel_hop abel_at) {                                        \
    if ((table).scatter)                                                                           \
      *(U *)abel_u = (table).scatter(*(const S *)abel_s, abel_at);                                 \
    else if ((table).scatter_weighted)                                                             \
      *(U *)abel_u = (table).scatter_weighted(*(const S *)abel_s, abel_weight, abel_at);           \
    else                                                                                           \
      memcpy(abel_u, abel_s, sizeof(S) < sizeof(U) ? sizeof(S) : sizeof(U));                       \
  }                                                                                                \
  ABEL_ADAPTER bool name##_abel_admit(const void *abel_v, const void *abel_u) {                    \
    return !(table).admit || (table).admit((const V *)abel_v, *(const U *)abel_u);                 \
  }                                                                                                \
  ABEL_ADAPTER void name##_abel_nothing(void *abel_u) {                                            \
    if ((table).nothing) *(U *)abel_u = (table).nothing();                                         \
    ABEL_CLEAR_PADDING((U *)abel_u);                                                               \
  }                                                                                                \
  ABEL_ADAPTER void name##_abel_gather(void *abel_sum, const void *abel_u) {                       \
    if ((table).gather) *(U *)abel_sum = (table).gather(*(U *)abel_sum, *(const U *)abel_u);       \
    ABEL_CLEAR_PADDING((U *)abel_sum);                                                             \
  }                                                                                                \
  ABEL_ADAPTER bool name##_abel_apply(void *abel_v, void *abel_s, const void *abel_sum,            \
                                      abel_node abel_n, abel_stream_step *abel_step) {             \
    return (table).apply &&                                                                        \
           (table).apply((V *)abel_v, (S *)abel_s, *(const U *)abel_sum, abel_n, abel_step);       \
  }

#define ABEL_STAMP_STREAM_LOOP(name, loop, parameters, call)                                       \
  __attribute__((flatten)) static void name##_abel_##loop parameters {                             \
    name##_abel_signal abel_signal;                                                                \
    name##_abel_update abel_made;                                                                  \
    const abel_stream_parts abel_op = {                                                            \
        name##_abel_traits(), name##_abel_start, name##_abel_scatter, name##_abel_admit,           \
        name##_abel_gather,   name##_abel_apply, &abel_signal,        &abel_made};                 \
    (call);                                                                                        \
  }

/* In memory a signal travels as the message of an edge operator, and becomes an update on the way.
 */
#define ABEL_STAMP_STREAM_OPERATOR(name, table, V, S, U, M)                                        \
  ABEL_ADAPTER M name##_abel_travel(M abel_m, double abel_weight, abel_hop abel_at) {              \
    const abel_stream_scope *abel_scope = (const abel_stream_scope *)abel_at.context;              \
    const S abel_sent = abel_m.signal;                                                             \
    abel_at.context = (void *)abel_scope->context;                                                 \
    name##_abel_scatter(&abel_m.update, &abel_sent, abel_weight, abel_at);                         \
    if (!name##_abel_admit((const V *)abel_scope->states + abel_at.to, &abel_m.update))            \
      name##_abel_nothing(&abel_m.update);                                                         \
    return abel_m;                                                                                 \
  }                                                                                                \
  ABEL_ADAPTER bool name##_abel_arrive(name##_abel_update *abel_sum, M abel_m) {                   \
    name##_abel_gather(abel_sum, &abel_m.update);                                                  \
    return true;                                                                                   \
  }                                                                                                \
  ABEL_ADAPTER M name##_abel_join(M abel_m, M abel_other) {                                        \
    name##_abel_gather(&abel_m.update, &abel_other.update);                                        \
    return abel_m;                                                                                 \
  }                                                                                                \
  ABEL_STAMP_EDGE_OPERATOR(                                                                        \
      name##_abel_edges, U, M, double, ((table).scatter_weighted ? ABEL_F64 : ABEL_NONE),          \
      .along_at = name##_abel_travel, .receive = name##_abel_arrive, .combine = name##_abel_join)  \
  static abel_edge_operator name##_abel_in_memory(void *abel_sums,                                 \
                                                  abel_stream_scope *abel_scope) {                 \
    return name##_abel_edges((U *)abel_sums, abel_scope);                                          \
  }

#define ABEL_STAMP_STREAM_FUNCTIONS(name, state_type, signal_type, update_type, ...)               \
  typedef state_type name##_abel_state;                                                            \
  typedef signal_type name##_abel_signal;                                                          \
  typedef update_type name##_abel_update;                                                          \
  typedef union {                                                                                  \
    name##_abel_signal signal;                                                                     \
    name##_abel_update update;                                                                     \
  } name##_abel_either;                                                                            \
  ABEL_REQUIRE_PLAIN(name##_abel_state)                                                            \
  ABEL_STAMP_STREAM_TABLE(name, name##_abel_state, name##_abel_signal, name##_abel_update,         \
                          __VA_ARGS__)                                                             \
  ABEL_STAMP_STREAM_PARTS(name, name##_abel, name##_abel_state, name##_abel_signal,                \
                          name##_abel_update)                                                      \
  ABEL_STAMP_STREAM_OPERATOR(name, name##_abel, name##_abel_state, name##_abel_signal,             \
                             name##_abel_update, name##_abel_either)                               \
  ABEL_STAMP_STREAM_LOOP(name, step_all,                                                           \
                         (const abel_stream_nodes *abel_all, abel_stream_step *abel_step),         \
                         abel_step_nodes(&abel_op, *abel_all, abel_step))                          \
  ABEL_STAMP_STREAM_LOOP(name, scatter_all, (const abel_stream_edges *abel_all),                   \
                         abel_step_edges(&abel_op, *abel_all, true, false))                        \
  ABEL_STAMP_STREAM_LOOP(name, gather_all, (const abel_stream_edges *abel_all),                    \
                         abel_step_edges(&abel_op, *abel_all, false, true))                        \
  ABEL_STAMP_STREAM_LOOP(name, cross_all, (const abel_stream_edges *abel_all),                     \
                         abel_step_edges(&abel_op, *abel_all, true, true))                         \
  static const abel_stream_functions name = {name##_abel_traits,     name##_abel_nothing,          \
                                             name##_abel_step_all,   name##_abel_scatter_all,      \
                                             name##_abel_gather_all, name##_abel_cross_all,        \
                                             name##_abel_in_memory};

/* The engine runs a kernel as the edges' half of such functions, with weights or without. */
#define ABEL_STAMP_STREAM_KERNEL(name, on_edge, combine)                                           \
  ABEL_ADAPTER double name##_abel_weigh(double abel_signal, double abel_weight,                    \
                                        abel_hop abel_at) {                                        \
    return on_edge(abel_signal, abel_weight, abel_at.context);                                     \
  }                                                                                                \
  ABEL_ADAPTER double name##_abel_pass(double abel_signal, abel_hop abel_at) {                     \
    return name##_abel_weigh(abel_signal, 1, abel_at);                                             \
  }                                                                                                \
  ABEL_ADAPTER double name##_abel_add(double abel_sum, double abel_more) {                         \
    return combine(abel_sum, abel_more);                                                           \
  }                                                                                                \
  ABEL_STAMP_STREAM_FUNCTIONS(name##_abel_plain, char, double, double,                             \
                              .scatter = name##_abel_pass, .gather = name##_abel_add)              \
  ABEL_STAMP_STREAM_FUNCTIONS(name##_abel_weighted, char, double, double,                          \
                              .scatter_weighted = name##_abel_weigh, .gather = name##_abel_add)    \
  static void name##_abel_scatter(double *abel_signals, const double *abel_weights,                \
                                  size_t abel_count, const void *abel_context) {                   \
    for (size_t abel_i = 0; abel_i < abel_count; abel_i++)                                         \
      abel_signals[abel_i] = on_edge(abel_signals[abel_i], abel_weights[abel_i], abel_context);    \
  }                                                                                                \
  static void name##_abel_gather(double *abel_sums, const uint32_t *abel_places,                   \
                                 const double *abel_updates, size_t abel_count) {                  \
    for (size_t abel_i = 0; abel_i < abel_count; abel_i++)                                         \
      name##_abel_plain_abel_gather(&abel_sums[abel_places[abel_i]], &abel_updates[abel_i]);       \
  }                                                                                                \
  static const abel_stream_kernel name = {                                                         \
      name##_abel_scatter, name##_abel_gather, {&name##_abel_plain, &name##_abel_weighted}};

#endif
