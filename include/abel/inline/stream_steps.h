/* Only for inlining: the loops into which ABEL_DEFINE_STREAM_FUNCTIONS inlines a user's functions,
 * and what the library passes them. A place is a node counted from the start of its range. */
#ifndef ABEL_INLINE_STREAM_STEPS_H
#define ABEL_INLINE_STREAM_STEPS_H

#include <abel/stream.h>

#include <string.h>

ABEL_BEGIN_DECLS

/* Some nodes of one range, to start or to apply. */
typedef struct abel_stream_nodes {
  const abel_stream_program *program;
  size_t count;
  const uint32_t *places;
  bool *speaks; /* for the answers, in the order of the places */
  abel_node first;
  void *states; /* these four by place */
  void *signals;
  const void *sums;
  const uint32_t *degrees; /* NULL unless they start */
  size_t signal_stride;
} abel_stream_nodes;

/* Some edges from one range to another, by their ends' places. */
typedef struct abel_stream_edges {
  const abel_stream_program *program;
  size_t count;
  const uint32_t *sources;
  const uint32_t *destinations;
  const double *weights; /* NULL: all 1 */
  abel_node first_source;
  abel_node first_destination;
  const void *signals; /* by source */
  const void *states;  /* by destination; NULL: every update is admitted */
  void *sums;          /* by destination */
  void *updates;       /* by edge */
} abel_stream_edges;

/* The context of the edge operator that runs a program in memory. */
typedef struct abel_stream_scope {
  const void *context;
  const void *states;
} abel_stream_scope;

typedef struct abel_stream_traits {
  size_t state_size;
  size_t signal_size;
  size_t update_size;
  bool weighted;
  bool admits;
  bool complete;    /* it has start, nothing, gather and apply */
  bool one_scatter; /* it has one form of it, or needs none */
} abel_stream_traits;

struct abel_stream_functions {
  abel_stream_traits (*traits)(void);
  void (*nothing)(void *update);
  void (*step)(const abel_stream_nodes *nodes, abel_stream_step *step);
  void (*scatter)(const abel_stream_edges *edges); /* from signals to updates */
  void (*gather)(const abel_stream_edges *edges);  /* from updates to sums */
  void (*cross)(const abel_stream_edges *edges);   /* both at once */
  /* Its message is a union of a signal and an update, and its values are the sums. */
  abel_edge_operator (*in_memory)(void *sums, abel_stream_scope *scope);
};

/* The user's functions behind untyped pointers. */
typedef struct abel_stream_parts {
  abel_stream_traits has;
  bool (*start)(void *state, void *signal, abel_node node, uint64_t degree, abel_stream_step *step);
  void (*scatter)(void *update, const void *signal, double weight, abel_hop hop);
  bool (*admit)(const void *state, const void *update);
  void (*gather)(void *sum, const void *update);
  bool (*apply)(void *state, void *signal, const void *sum, abel_node node, abel_stream_step *step);
  /* Local variables of the user's types, which the compiler can keep in registers. */
  void *signal;
  void *update;
} abel_stream_parts;

/* A node that stays silent keeps the signal that it had. */
ABEL_INLINE void abel_step_nodes(const abel_stream_parts *op, const abel_stream_nodes nodes,
                                 abel_stream_step *shared) {
  abel_stream_step step = *shared;
  for (size_t i = 0; i < nodes.count; i++) {
    const uint32_t place = nodes.places[i];
    void *state = (char *)nodes.states + place * op->has.state_size;
    memset(op->signal, 0, op->has.signal_size);
    const bool speaks =
        nodes.degrees
            ? op->start(state, op->signal, nodes.first + place, nodes.degrees[place], &step)
            : op->apply(state, op->signal, (const char *)nodes.sums + place * op->has.update_size,
                        nodes.first + place, &step);
    if (speaks)
      memcpy((char *)nodes.signals + place * nodes.signal_stride, op->signal, op->has.signal_size);
    nodes.speaks[i] = speaks;
  }
  *shared = step;
}

ABEL_INLINE void abel_prefetch_ends(const abel_stream_parts *op, const abel_stream_edges *edges,
                                    size_t edge, bool source, bool destination) {
  if (source)
    __builtin_prefetch((const char *)edges->signals + edges->sources[edge] * op->has.signal_size);
  if (destination)
    __builtin_prefetch((char *)edges->sums + edges->destinations[edge] * op->has.update_size);
}

/* Takes each edge through its first half, its second, or both. */
ABEL_INLINE void abel_step_edges(const abel_stream_parts *op, const abel_stream_edges edges,
                                 bool scatters, bool gathers) {
  enum { AHEAD = 48 };
  void *const context = (void *)edges.program->context;
  for (size_t i = 0; i < AHEAD && i < edges.count; i++)
    abel_prefetch_ends(op, &edges, i, scatters, gathers);
  for (size_t i = 0; i < edges.count; i++) {
    if (i + AHEAD < edges.count) abel_prefetch_ends(op, &edges, i + AHEAD, scatters, gathers);
    const uint32_t to = edges.destinations[i];
    void *update =
        scatters && gathers ? op->update : (char *)edges.updates + i * op->has.update_size;
    if (scatters) {
      const uint32_t from = edges.sources[i];
      const abel_hop hop = {edges.first_source + from, edges.first_destination + to, context};
      op->scatter(update, (const char *)edges.signals + from * op->has.signal_size,
                  edges.weights ? edges.weights[i] : 1, hop);
    }
    if (gathers && (!op->has.admits || !edges.states ||
                    op->admit((const char *)edges.states + to * op->has.state_size, update)))
      op->gather((char *)edges.sums + to * op->has.update_size, update);
  }
}

ABEL_END_DECLS
#endif
