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

/* For a line that another core has read. The builtin would only share it, unless the whole program
 * is built for a later x86. */
ABEL_INLINE void abel_prefetch_to_write(void *address) {
#ifdef __x86_64__
  __asm__("prefetchw (%0)" : : "r"(address));
#else
  __builtin_prefetch(address, 1);
#endif
}

#endif
