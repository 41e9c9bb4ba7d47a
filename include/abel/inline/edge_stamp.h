/* Only for inlining: the macros behind ABEL_DEFINE_EDGE_OPERATOR, which
 * put a user's typed functions behind the untyped ones that the steps in <abel/inline/edge_steps.h>
 * call. */
#ifndef ABEL_INLINE_EDGE_STAMP_H
#define ABEL_INLINE_EDGE_STAMP_H

#include <abel/inline/edge_steps.h>

#define ABEL_TYPE_OF(type)                                                                         \
  (sizeof(type) != 4 && sizeof(type) != 8 ? (abel_type)(ABEL_F64 + 1)                              \
   : (double)(type)0.5 > 0                ? (sizeof(type) == 4 ? ABEL_F32 : ABEL_F64)              \
   : (double)(type)(-1) < 0               ? (sizeof(type) == 4 ? ABEL_I32 : ABEL_I64)              \
                                          : (sizeof(type) == 4 ? ABEL_U32 : ABEL_U64))

/* Too loosely aligned for one, or of the class of integers or of floats. */
#define ABEL_HOLDS_NO_POINTER(type)                                                                \
  (__alignof__(type) < sizeof(void *) || __builtin_classify_type(*(type *)0) == 1 ||               \
   __builtin_classify_type(*(type *)0) == 8)

#ifdef __x86_64__
#define ABEL_WIDE_TARGET __attribute__((target("avx2")))
#else
#define ABEL_WIDE_TARGET
#endif

/* A function of the wrong type would be called with garbage, so that is no mere warning. */
#ifdef __cplusplus
#define ABEL_STRICT_FUNCTION_TYPES
#define ABEL_SAME_TYPE __is_same
#else
#define ABEL_SAME_TYPE __builtin_types_compatible_p
#define ABEL_STRICT_FUNCTION_TYPES _Pragma("GCC diagnostic error \"-Wincompatible-pointer-types\"")
#endif

/* The user's functions go into a constant table, whose calls the compiler resolves and inlines. All
 * names here start with abel_ or `name`, so that none can hide one of the user's. */
/* clang-format off */
#define ABEL_STAMP_EDGE_TABLE(name, ...)                                                           \
  _Pragma("GCC diagnostic push")                                                                   \
  _Pragma("GCC diagnostic ignored \"-Wmissing-field-initializers\"")                               \
  ABEL_STRICT_FUNCTION_TYPES                                                                       \
  __extension__ static const struct name##_abel_table {                                            \
    name##_abel_message (*send)(name##_abel_value *);                                              \
    name##_abel_message (*send_at)(name##_abel_value *, abel_site);                                \
    bool (*silent)(name##_abel_value);                                                             \
    bool (*silent_at)(name##_abel_value, abel_site);                                               \
    name##_abel_message (*along)(name##_abel_message, name##_abel_weight);                         \
    name##_abel_message (*along_at)(name##_abel_message, name##_abel_weight, abel_hop);            \
    bool (*receive)(name##_abel_value *, name##_abel_message);                                     \
    bool (*receive_at)(name##_abel_value *, name##_abel_message, abel_site);                       \
    bool (*done)(name##_abel_value);                                                               \
    bool (*done_at)(name##_abel_value, abel_site);                                                 \
    uint64_t (*priority)(name##_abel_message);                                                     \
    uint64_t (*priority_at)(name##_abel_message, abel_site);                                       \
    name##_abel_message (*combine)(name##_abel_message, name##_abel_message);                      \
    abel_drop drop;                                                                                \
  } name##_abel = {__VA_ARGS__};                                                                   \
  _Pragma("GCC diagnostic pop")
/* clang-format on */

/* The user's function is inlined into its adapter, and that into the loops, whatever their size. */
#define ABEL_ADAPTER static inline __attribute__((flatten))

#define ABEL_HAS(table, part) ((table).part || (table).part##_at)
#define ABEL_HAS_TWICE(table, part) ((table).part && (table).part##_at)
#define ABEL_CALL(table, part, otherwise, place, ...)                                              \
  ((table).part        ? ((table).part)(__VA_ARGS__)                                               \
   : (table).part##_at ? (table).part##_at(__VA_ARGS__, place)                                     \
                       : (otherwise))

#define ABEL_STAMP_EDGE_PARTS(name, table, V, M, W, weight_tag)                                    \
  ABEL_ADAPTER void name##_abel_send(void *abel_m, void *abel_v, abel_site abel_at) {              \
    if (ABEL_HAS(table, send))                                                                     \
      *(M *)abel_m = ABEL_CALL(table, send, *(M *)abel_m, abel_at, (V *)abel_v);                   \
    else                                                                                           \
      memcpy(abel_m, abel_v, sizeof(V) < sizeof(M) ? sizeof(V) : sizeof(M));                       \
  }                                                                                                \
  ABEL_ADAPTER bool name##_abel_silent(const void *abel_v, abel_site abel_at) {                    \
    return ABEL_CALL(table, silent, false, abel_at, *(const V *)abel_v);                           \
  }                                                                                                \
  ABEL_ADAPTER void name##_abel_along(void *abel_m, const void *abel_w, abel_type abel_stored,     \
                                      uint64_t abel_edge, abel_hop abel_at) {                      \
    *(M *)abel_m =                                                                                 \
        ABEL_CALL(table, along, *(M *)abel_m, abel_at, *(M *)abel_m,                               \
                  (W)((weight_tag) == ABEL_NONE ? (W)1                                             \
                      : abel_stored == ABEL_U32 ? (W)((const uint32_t *)abel_w)[abel_edge]         \
                      : abel_stored == ABEL_F32 ? (W)((const float *)abel_w)[abel_edge]            \
                                                : ((const W *)abel_w)[abel_edge]));                \
  }                                                                                                \
  ABEL_ADAPTER bool name##_abel_receive(void *abel_v, const void *abel_m, abel_site abel_at) {     \
    return ABEL_CALL(table, receive, false, abel_at, (V *)abel_v, *(const M *)abel_m);             \
  }                                                                                                \
  ABEL_ADAPTER bool name##_abel_done(const void *abel_v, abel_site abel_at) {                      \
    return ABEL_CALL(table, done, false, abel_at, *(const V *)abel_v);                             \
  }                                                                                                \
  ABEL_ADAPTER uint64_t name##_abel_priority(const void *abel_m, abel_site abel_at) {              \
    return ABEL_CALL(table, priority, 0, abel_at, *(const M *)abel_m);                             \
  }                                                                                                \
  ABEL_ADAPTER void name##_abel_combine(void *abel_into, const void *abel_m) {                     \
    if ((table).combine) *(M *)abel_into = ((table).combine)(*(M *)abel_into, *(const M *)abel_m); \
  }                                                                                                \
  ABEL_ADAPTER abel_edge_traits name##_abel_traits(void) {                                         \
    const abel_edge_traits abel_has = {                                                            \
        sizeof(V),                                                                                 \
        sizeof(M),                                                                                 \
        weight_tag,                                                                                \
        (table).drop,                                                                              \
        ABEL_HAS(table, send),                                                                     \
        ABEL_HAS(table, silent),                                                                   \
        ABEL_HAS(table, along),                                                                    \
        (table).along_at != NULL,                                                                  \
        ABEL_HAS(table, receive),                                                                  \
        ABEL_HAS(table, done),                                                                     \
        ABEL_HAS(table, priority),                                                                 \
        (table).combine != NULL,                                                                   \
        (table).receive_at || (table).priority_at,                                                 \
        ABEL_HOLDS_NO_POINTER(V),                                                                  \
        ABEL_SAME_TYPE(V, M),                                                                      \
        ABEL_HAS_TWICE(table, send) || ABEL_HAS_TWICE(table, silent) ||                            \
            ABEL_HAS_TWICE(table, along) || ABEL_HAS_TWICE(table, receive) ||                      \
            ABEL_HAS_TWICE(table, done) || ABEL_HAS_TWICE(table, priority)};                       \
    return abel_has;                                                                               \
  }

#define ABEL_DECLARE_EDGE_PARTS(name)                                                              \
  name##_abel_value abel_value;                                                                    \
  name##_abel_message abel_message;                                                                \
  name##_abel_message abel_sum;                                                                    \
  const abel_edge_parts abel_op = {name##_abel_traits(),                                           \
                                   name##_abel_send,                                               \
                                   name##_abel_silent,                                             \
                                   name##_abel_along,                                              \
                                   name##_abel_receive,                                            \
                                   name##_abel_done,                                               \
                                   name##_abel_priority,                                           \
                                   name##_abel_combine,                                            \
                                   &abel_value,                                                    \
                                   &abel_message,                                                  \
                                   &abel_sum}

#define ABEL_STAMP_EDGE_CROSS(name, function, target)                                              \
  target __attribute__((flatten)) static void function(const abel_edge_scope *abel_scope,          \
                                                       const abel_edge_batch *abel_batch) {        \
    ABEL_DECLARE_EDGE_PARTS(name);                                                                 \
    abel_cross_batch(&abel_op, *abel_scope, *abel_batch);                                          \
  }

#define ABEL_STAMP_EDGE_OPERATOR(name, value_type, message_type, weight_type, weight_tag, ...)     \
  typedef value_type name##_abel_value;                                                            \
  typedef message_type name##_abel_message;                                                        \
  typedef weight_type name##_abel_weight;                                                          \
  ABEL_REQUIRE_PLAIN(name##_abel_value)                                                            \
  ABEL_REQUIRE_PLAIN(name##_abel_message)                                                          \
  ABEL_STAMP_EDGE_TABLE(name, __VA_ARGS__)                                                         \
  ABEL_STAMP_EDGE_PARTS(name, name##_abel, name##_abel_value, name##_abel_message,                 \
                        name##_abel_weight, weight_tag)                                            \
  __attribute__((flatten)) static uint64_t name##_abel_run(const abel_edge_scope *abel_scope,      \
                                                           const abel_edge_task *abel_task) {      \
    ABEL_DECLARE_EDGE_PARTS(name);                                                                 \
    return abel_run_edge_task(&abel_op, abel_scope, abel_task);                                    \
  }                                                                                                \
  __attribute__((flatten)) static uint64_t name##_abel_push(const abel_edge_scope *abel_scope,     \
                                                            abel_direct_task *abel_task) {         \
    ABEL_DECLARE_EDGE_PARTS(name);                                                                 \
    return abel_push_directly(&abel_op, *abel_scope, abel_task);                                   \
  }                                                                                                \
  ABEL_STAMP_EDGE_CROSS(name, name##_abel_cross, )                                                 \
  ABEL_STAMP_EDGE_CROSS(name, name##_abel_cross_wide, ABEL_WIDE_TARGET)                            \
  static const abel_edge_code name##_abel_code = {name##_abel_traits, name##_abel_run,             \
                                                  name##_abel_push, name##_abel_cross,             \
                                                  name##_abel_cross_wide};                         \
  static inline abel_edge_operator name(name##_abel_value *abel_array, void *abel_context) {       \
    const abel_edge_operator abel_bound = {&name##_abel_code, abel_array, abel_context};           \
    return abel_bound;                                                                             \
  }

#endif
