/* Edge operators that no app uses, and a serial oracle for them that walks a plain list of edges.
 */
#ifndef ABEL_TESTS_ENGINES_EDGE_MODELS_H
#define ABEL_TESTS_ENGINES_EDGE_MODELS_H

#include "tests/stress/harness.h"

typedef enum edge_model_id {
  RELIABILITY, /* the greatest product of floats */
  REACHERS,    /* which of 64 sources reach a node */
  ROUTES,      /* a struct of cost, hops and parent */
  COUNTDOWN,   /* a node fires once, at its second message */
  MIXING,      /* a sum that shows any message lost, repeated or misdirected; it never ends */
  MUTTERING,   /* a sum that combines, and half the nodes are silent */
  EDGE_MODELS
} edge_model_id;

typedef struct edge_model {
  const char *name;
  size_t value_size;
  abel_edge_operator (*bind)(void *values);
  /* Sets a node's first value, and says whether it starts active. */
  bool (*start)(void *value, abel_node node);
  /* For the oracle. `send` returns false if the node is silent. */
  bool (*send)(void *message, void *value, abel_site site);
  bool (*deliver)(void *value, const void *message, uint32_t weight, abel_node from,
                  abel_site site);
} edge_model;

extern const edge_model edge_models[EDGE_MODELS];

/* One run's values and active nodes. */
typedef struct edge_state {
  void *values;
  uint64_t *active;
} edge_state;

edge_state first_state(abel_runtime *runtime, const edge_model *model, uint32_t nodes);
void free_state(edge_state state);

/* Runs the rounds from `first` to before `end`, or until no node is active. */
void run_oracle(edge_state state, abel_runtime *runtime, const edge_model *model,
                const abel_csr *out, abel_direction direction, uint64_t first, uint64_t end,
                bool fixed);

#endif
