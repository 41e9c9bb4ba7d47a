/* Edge-centric programs on graphs of any size. Edges are only ever streamed.
 *
 * Each node has a state, and a signal for its out-edges. In an iteration, `scatter` turns each
 * edge's signal and weight into an update, `gather` combines the updates for each node, and `apply`
 * gives each node its next state and signal. Iterations are synchronous.
 *
 * A program has either `functions`, on types of its own, or a `kernel`, `start` and `apply`, on
 * doubles. docs/streaming.md has an example, and says how each kind of file is run. */
#ifndef ABEL_STREAM_H
#define ABEL_STREAM_H

#include <abel/disk.h>
#include <abel/edges.h>

ABEL_BEGIN_DECLS

typedef struct abel_stream_functions abel_stream_functions;

/* Defines `const abel_stream_functions name`. The other arguments are designated initialisers that
 * name functions, which are inlined. With V the state's type, S the signal's and U the update's:
 *
 *   .start             bool (V *, S *, abel_node, uint64_t out_degree, abel_stream_step *)
 *   .scatter           U (S, abel_hop)                 The update that crosses an edge.
 *   .scatter_weighted  U (S, double weight, abel_hop)  In its place, to have weights read.
 *   .admit             bool (const V *, U)             Whether the destination takes it.
 *   .nothing           U (void)                        Such that gather(nothing, u) is u.
 *   .gather            U (U, U)                        Associative and commutative.
 *   .apply             bool (V *, S *, U gathered, abel_node, abel_stream_step *)
 *
 * `start` and `apply` return whether the node sends, in the next iteration alone, the signal that
 * they have written; it starts as zero bytes each time. The others must change nothing. `admit` is
 * optional, and so is `scatter` where S is U. In C++, give them in the order above.
 *
 * A state has at most 4096 bytes, and a signal or an update at most 256. */
#define ABEL_DEFINE_STREAM_FUNCTIONS(name, state_type, signal_type, update_type, ...)              \
  ABEL_STAMP_STREAM_FUNCTIONS(name, state_type, signal_type, update_type, __VA_ARGS__)

/* `scatter` and `gather` over arrays. ABEL_DEFINE_STREAM_KERNEL makes one from the plain forms. */
typedef struct abel_stream_kernel {
  /* Turns signals into updates, in place. */
  void (*scatter)(double *values, const double *weights, size_t count, const void *context);
  /* Gathers update i into sums[places[i]]. */
  void (*gather)(double *sums, const uint32_t *places, const double *updates, size_t count);
  const abel_stream_functions *inlined[2]; /* only for inlining */
} abel_stream_kernel;

/* From `double scatter(double signal, double weight, const void *context)` and an associative,
 * commutative `double gather(double sum, double update)`, which are inlined. */
#define ABEL_DEFINE_STREAM_KERNEL(name, scatter, gather)                                           \
  ABEL_STAMP_STREAM_KERNEL(name, scatter, gather)

#define ABEL_STREAM_TOTALS 2

typedef struct abel_stream_step {
  uint64_t iteration; /* 0 while starting, and 1 in the first `apply` */
  uint32_t nodes;
  const void *context;
  double previous[ABEL_STREAM_TOTALS]; /* the totals of the iteration before, or of `start` */
  double totals[ABEL_STREAM_TOTALS];   /* for `start` and `apply` to add to */
} abel_stream_step;

/* The functions are called from several threads at once. */
typedef struct abel_stream_program {
  /* The first five are for a program of doubles. */
  size_t state_size; /* from 1 to 4096 bytes */
  /* What `gather` starts from and is not changed by, such as 0 for a sum. A node whose signal is
   * this sends nothing, and edges that only such nodes have are not read. */
  double silence;
  const abel_stream_kernel *kernel;
  /* These two return the signal. */
  double (*start)(void *state, abel_node node, uint64_t out_degree, abel_stream_step *step);
  double (*apply)(void *state, double gathered, abel_stream_step *step);
  /* Optional: ends the run after an iteration, whose totals are then `previous`. */
  bool (*is_done)(const abel_stream_step *step);
  uint64_t iterations;  /* the most to run; 0: until all are silent */
  bool only_on_updates; /* a node that gathered nothing is not applied, and falls silent */
  bool weighted; /* without it, weights are not read and are all 1; `functions` decide it themselves
                  */
  bool no_negative_weights; /* refuse a graph that has any, or NaN */
  /* Each edge but a loop counts in reverse too, even if its reverse is there; but none does if the
   * whole graph is symmetric. So to count neighbours, symmetrize the file. Degrees read 0. */
  bool undirected;
  const void *context;
  const abel_stream_functions *functions; /* in place of the first five */
  bool backward; /* unless undirected, signals go from an edge's destination to its source; degrees
                    read 0 */
  /* `start` gets the states that the stream's latest run left, in place of zero bytes. */
  bool resumes;
  /* A promise, with `only_on_updates`, that the final states do not depend on when updates arrive,
   * that one which comes twice changes nothing, and that a node's new signal makes its last one
   * needless, as in a search. An iteration may then cross many edges, unless `iterations` is set.
   */
  bool monotone;
} abel_stream_program;

typedef struct abel_stream abel_stream;

/* Takes what abel_convert_on_disk does, except that text has to fit in memory. The runtime, the
 * path and the options' strings must outlive the stream. */
ABEL_API abel_status abel_stream_open(abel_stream **stream, abel_runtime *runtime, const char *path,
                                      const abel_read_options *read, const abel_disk_options *disk);
ABEL_API void abel_stream_close(abel_stream *stream);

/* The counts and the weight type, without any array. */
ABEL_API const abel_csr *abel_stream_size(const abel_stream *stream);

/* Adds to the statistics EdgeBytesRead, Rounds, ReadWaitTime and ComputeTime. `last` may be NULL,
 * or gets the final totals as `previous`, and the number of iterations run. */
ABEL_API abel_status abel_stream_run(abel_stream_step *last, abel_stream *stream,
                                     const abel_stream_program *program);

/* Copies the states that the latest run left to `count` nodes from `first` on. */
ABEL_API abel_status abel_stream_states(void *states, const abel_stream *stream, abel_node first,
                                        uint32_t count);

ABEL_END_DECLS

#include <abel/inline/stream.h>

#endif
