/* Only for inlining: prefetching what lies at a random place in a large array. */
#ifndef ABEL_INLINE_PREFETCH_H
#define ABEL_INLINE_PREFETCH_H

#include <abel/base.h>

/* Only as far as the second level of cache, which can wait for more lines at once than the first.
 */
ABEL_INLINE void abel_prefetch_far(const void *address) { __builtin_prefetch(address, 0, 2); }

#endif
