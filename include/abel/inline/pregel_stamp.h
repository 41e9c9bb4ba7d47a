/* Only for inlining: the macros behind ABEL_DEFINE_PREGEL and its kin, which put a user's typed
 * functions behind the untyped ones that <abel/inline/pregel_steps.h> calls. All names here start
 * with abel_ or `name`, so that none can hide one of the user's. */
#ifndef ABEL_INLINE_PREGEL_STAMP_H
#define ABEL_INLINE_PREGEL_STAMP_H

#include <abel/inline/pregel_steps.h>

/* `call` runs the user's function on abel_self, abel_state, abel_mail and abel_count. */
#define ABEL_STAMP_PREGEL_COMPUTE(name, value_type, message_type, combines, call)                  \
  typedef value_type name##_abel_state;                                                            \
  typedef message_type name##_abel_letter;                                                         \
  ABEL_REQUIRE_PLAIN(name##_abel_state)                                                            \
  ABEL_INLINE void name##_abel_vertex(abel_vertex *abel_self, void *abel_value,                    \
                                      void *abel_messages, size_t abel_count) {                    \
    name##_abel_state *abel_state = (name##_abel_state *)abel_value;                               \
    name##_abel_letter *abel_mail = (name##_abel_letter *)abel_messages;                           \
    (call);                                                                                        \
  }                                                                                                \
  static void name##_abel_compute(abel_vertex *abel_shared, const abel_vertex_run *abel_run) {     \
    abel_compute_run(abel_shared, abel_run, sizeof(name##_abel_state), sizeof(name##_abel_letter), \
                     combines, name##_abel_vertex);                                                \
  }

#define ABEL_STAMP_PREGEL_COMBINER(name, value_type, message_type, compute, combine)               \
  ABEL_STAMP_PREGEL_COMPUTE(                                                                       \
      name, value_type, message_type, true,                                                        \
      compute(abel_self, abel_state, abel_count ? (const name##_abel_letter *)abel_mail : NULL))   \
  static void name##_abel_compute_listed(abel_vertex *abel_shared, abel_thin_step *abel_step) {    \
    abel_compute_listed(abel_shared, abel_step, sizeof(name##_abel_state),                         \
                        sizeof(name##_abel_letter), name##_abel_vertex);                           \
  }                                                                                                \
  ABEL_ADAPTER name##_abel_letter name##_abel_join(name##_abel_letter abel_one,                    \
                                                   name##_abel_letter abel_other) {                \
    return combine(abel_one, abel_other);                                                          \
  }                                                                                                \
  ABEL_INLINE void name##_abel_combine(void *abel_into, const void *abel_letter) {                 \
    *(name##_abel_letter *)abel_into =                                                             \
        combine(*(name##_abel_letter *)abel_into, *(const name##_abel_letter *)abel_letter);       \
  }                                                                                                \
  static void name##_abel_deposit(abel_mailboxes abel_inbox, const abel_letters *abel_mail) {      \
    name##_abel_letter abel_held;                                                                  \
    abel_deposit_letters(abel_inbox, *abel_mail, &abel_held, sizeof abel_held,                     \
                         name##_abel_combine);                                                     \
  }                                                                                                \
  ABEL_ADAPTER bool name##_abel_keep(name##_abel_letter *abel_held,                                \
                                     name##_abel_letter abel_letter, abel_site abel_at) {          \
    bool abel_first = abel_fill_slot((uint64_t *)abel_at.context, abel_at.node);                   \
    *abel_held = abel_first ? abel_letter : combine(*abel_held, abel_letter);                      \
    return abel_first;                                                                             \
  }

#define ABEL_STAMP_PREGEL_PROGRAM(name, weigh, cross_edge)                                         \
  static abel_edge_operator name##_abel_delivery(abel_mailboxes *abel_inbox) {                     \
    return name##_abel_edges((name##_abel_letter *)abel_inbox->slots, abel_inbox->filled);         \
  }                                                                                                \
  static size_t name##_abel_deliver_listed(const abel_thin_delivery *abel_job) {                   \
    name##_abel_letter abel_held[2];                                                               \
    return abel_deliver_listed(*abel_job, abel_held, sizeof *abel_held, cross_edge,                \
                               name##_abel_combine);                                               \
  }                                                                                                \
  static const abel_pregel_program name = {                                                        \
      sizeof(name##_abel_state), sizeof(name##_abel_letter), true,  name##_abel_compute,           \
      name##_abel_deposit,       name##_abel_delivery,       weigh, name##_abel_compute_listed,    \
      name##_abel_deliver_listed};

#define ABEL_STAMP_PREGEL(name, value_type, message_type, compute, combiner)                       \
  ABEL_STAMP_PREGEL_COMBINER(name, value_type, message_type, compute, combiner)                    \
  ABEL_DEFINE_EDGE_OPERATOR(name##_abel_edges, name##_abel_letter, name##_abel_letter,             \
                            .receive_at = name##_abel_keep, .combine = name##_abel_join)           \
  ABEL_STAMP_PREGEL_PROGRAM(name, NULL, NULL)

#define ABEL_STAMP_WEIGHTED_PREGEL(name, value_type, message_type, compute, combiner, on_edge)     \
  ABEL_STAMP_PREGEL_COMBINER(name, value_type, message_type, compute, combiner)                    \
  ABEL_ADAPTER name##_abel_letter name##_abel_cross(name##_abel_letter abel_letter,                \
                                                    double abel_by) {                              \
    return on_edge(abel_letter, abel_by);                                                          \
  }                                                                                                \
  ABEL_INLINE void name##_abel_cross_edge(void *abel_letter, double abel_by) {                     \
    *(name##_abel_letter *)abel_letter =                                                           \
        name##_abel_cross(*(name##_abel_letter *)abel_letter, abel_by);                            \
  }                                                                                                \
  static void name##_abel_weigh(void *abel_mail, const double *abel_weights, size_t abel_count) {  \
    for (size_t abel_i = 0; abel_i < abel_count; abel_i++)                                         \
      name##_abel_cross_edge((name##_abel_letter *)abel_mail + abel_i, abel_weights[abel_i]);      \
  }                                                                                                \
  ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(name##_abel_edges, name##_abel_letter, name##_abel_letter,    \
                                     double, .along = name##_abel_cross,                           \
                                     .receive_at = name##_abel_keep, .combine = name##_abel_join)  \
  ABEL_STAMP_PREGEL_PROGRAM(name, name##_abel_weigh, name##_abel_cross_edge)

/* clang-format off */
#define ABEL_WITH_STRICT_TYPES(...)                                                                \
  _Pragma("GCC diagnostic push")                                                                   \
  ABEL_STRICT_FUNCTION_TYPES                                                                       \
  __VA_ARGS__                                                                                      \
  _Pragma("GCC diagnostic pop")
/* clang-format on */

/* A thread that works on a node has its group of 64 to itself, and so their bag. */
#define ABEL_STAMP_UNCOMBINED_PREGEL(name, value_type, message_type, compute)                      \
  ABEL_WITH_STRICT_TYPES(                                                                          \
      ABEL_STAMP_PREGEL_COMPUTE(name, value_type, message_type, false,                             \
                                compute(abel_self, abel_state, abel_mail, abel_count)))            \
  static void name##_abel_deposit(abel_mailboxes abel_inbox, const abel_letters *abel_mail) {      \
    abel_mailbag_letters(abel_inbox, *abel_mail, sizeof(name##_abel_letter));                      \
  }                                                                                                \
  ABEL_ADAPTER bool name##_abel_keep(char *abel_unused, name##_abel_letter abel_letter,            \
                                     abel_site abel_at) {                                          \
    (void)abel_unused;                                                                             \
    return abel_mailbag_add((const abel_mailboxes *)abel_at.context, abel_at.node, &abel_letter,   \
                            sizeof abel_letter);                                                   \
  }                                                                                                \
  ABEL_DEFINE_EDGE_OPERATOR(name##_abel_edges, char, name##_abel_letter,                           \
                            .receive_at = name##_abel_keep)                                        \
  static abel_edge_operator name##_abel_delivery(abel_mailboxes *abel_inbox) {                     \
    return name##_abel_edges((char *)abel_inbox->slots, abel_inbox);                               \
  }                                                                                                \
  static const abel_pregel_program name = {sizeof(name##_abel_state),                              \
                                           sizeof(name##_abel_letter),                             \
                                           false,                                                  \
                                           name##_abel_compute,                                    \
                                           name##_abel_deposit,                                    \
                                           name##_abel_delivery,                                   \
                                           NULL,                                                   \
                                           NULL,                                                   \
                                           NULL};

#endif
