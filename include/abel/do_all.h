/* do_all: a parallel loop over [0, count). The caller starts alone. Once the loop has lasted some
 * microseconds, each thread that joins starts on one even part, in order, and steals from the
 * nearest other part when it runs out. */
#ifndef ABEL_DO_ALL_H
#define ABEL_DO_ALL_H

#include <abel/runtime.h>

ABEL_BEGIN_DECLS

typedef struct abel_do_all_options {
  const char *name; /* reports Iterations, Time and the balance (<abel/stats.h>) under this name */
  /* Indices a block. Blocks start at multiples of it, and a loop wakes no more threads than it has
   * blocks. 0: chosen from the count. */
  uint64_t block_size;
  const char *task; /* reports its progress (<abel/progress.h>) as this */
} abel_do_all_options;

typedef void abel_index_fn(const abel_worker *worker, uint64_t index, void *context);
typedef void abel_block_fn(const abel_worker *worker, uint64_t begin, uint64_t end, void *context);

ABEL_API abel_status abel_do_all(abel_runtime *runtime, uint64_t count, abel_index_fn *body,
                                 void *context, const abel_do_all_options *options);

/* The operator takes a whole block, so it can prefetch, vectorise and keep sums in registers. */
ABEL_API abel_status abel_do_all_blocks(abel_runtime *runtime, uint64_t count, abel_block_fn *body,
                                        void *context, const abel_do_all_options *options);

/* Defines `name(runtime, count, context, options)`: abel_do_all with `body` inlined. */
#define ABEL_DEFINE_DO_ALL(name, body) ABEL_STAMP_DO_ALL(name, body)

ABEL_END_DECLS

#include <abel/inline/do_all.h>

#endif
