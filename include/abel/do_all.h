/* do_all: a parallel loop over [0, count). Each thread starts on one even part, in order, and
 * steals from the nearest busy thread when it runs out. */
#ifndef ABEL_DO_ALL_H
#define ABEL_DO_ALL_H

#include <abel/runtime.h>

ABEL_BEGIN_DECLS

typedef struct abel_do_all_options {
  const char *name; /* reports Iterations, Time and the balance (<abel/stats.h>) under this name */
  /* Indices a block. Blocks start at multiples of it, and a loop wakes no more threads than it has
   * blocks. 0: chosen from the count. */
  uint64_t block_size;
} abel_do_all_options;

typedef void abel_index_fn(const abel_worker *worker, uint64_t index, void *context);
typedef void abel_block_fn(const abel_worker *worker, uint64_t begin, uint64_t end, void *context);

ABEL_API abel_status abel_do_all(abel_runtime *runtime, uint64_t count, abel_index_fn *body,
                                 void *context, const abel_do_all_options *options);

/* The operator takes a whole block, so it can prefetch, vectorise and keep sums in registers. */
ABEL_API abel_status abel_do_all_blocks(abel_runtime *runtime, uint64_t count, abel_block_fn *body,
                                        void *context, const abel_do_all_options *options);

/* Only for inlining: the loop of the macro below. */
ABEL_INLINE void abel_run_block(const abel_worker *worker, uint64_t begin, uint64_t end,
                                abel_index_fn *body, void *context) {
  for (uint64_t index = begin; index < end; index++) body(worker, index, context);
}

/* Defines `name(runtime, count, context, options)`: abel_do_all with `body` inlined. */
#define ABEL_DEFINE_DO_ALL(name, body)                                                             \
  static void name##_block(const abel_worker *worker, uint64_t begin, uint64_t end,                \
                           void *context) {                                                        \
    abel_run_block(worker, begin, end, body, context);                                             \
  }                                                                                                \
  static abel_status name(abel_runtime *runtime, uint64_t count, void *context,                    \
                          const abel_do_all_options *options) {                                    \
    return abel_do_all_blocks(runtime, count, name##_block, context, options);                     \
  }

ABEL_END_DECLS
#endif
