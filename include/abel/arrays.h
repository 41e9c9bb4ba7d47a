/* Parallel algorithms on arrays. */
#ifndef ABEL_ARRAYS_H
#define ABEL_ARRAYS_H

#include <abel/runtime.h>

ABEL_BEGIN_DECLS

/* memset, with each thread touching its own part. */
ABEL_API void abel_fill(abel_runtime *runtime, void *array, int byte, size_t bytes);

/* Replaces each value by the sum of those before it. `total` may be NULL. */
ABEL_API abel_status abel_prefix_sum(abel_runtime *runtime, uint64_t *values, size_t count,
                                     uint64_t *total);

/* A stable sort, with a comparison like qsort_r's. It takes a second array's worth of memory. */
typedef int abel_compare_fn(const void *left, const void *right, void *context);
ABEL_API abel_status abel_sort(abel_runtime *runtime, void *items, size_t count, size_t size,
                               abel_compare_fn *compare, void *context);

/* The same for integers, with the comparison inlined. */
ABEL_API abel_status abel_sort_u64(abel_runtime *runtime, uint64_t *values, size_t count);

ABEL_END_DECLS
#endif
