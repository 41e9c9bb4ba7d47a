/* Only for inlining: prefetching what lies at a random place in a large array. */
#ifndef ABEL_INLINE_PREFETCH_H
#define ABEL_INLINE_PREFETCH_H

#include <abel/base.h>

/* Only as far as the second level of cache, which can wait for more lines at once than the first.
 */
ABEL_INLINE void abel_prefetch_far(const void *address) { __builtin_prefetch(address, 0, 2); }

/* Where reads stay near each other, they mostly hit that level already. */
ABEL_INLINE void abel_prefetch(const void *address, bool scattered) {
  if (scattered)
    abel_prefetch_far(address);
  else
    __builtin_prefetch(address);
}

#endif
