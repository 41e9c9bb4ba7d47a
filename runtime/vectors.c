#include "runtime/vectors.h"

#include <stdlib.h>
#include <string.h>

abel_vectors abel_usable_vectors(void) {
#if ABEL_HAS_X86_VECTORS
  const char *most = getenv("ABEL_VECTORS");
  if ((most && strcmp(most, "scalar") == 0) || !__builtin_cpu_supports("avx2") ||
      !__builtin_cpu_supports("bmi2"))
    return ABEL_SCALAR;
  bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
              __builtin_cpu_supports("avx512vl");
  return wide && !(most && strcmp(most, "avx2") == 0) ? ABEL_AVX512 : ABEL_AVX2;
#else
  return ABEL_SCALAR;
#endif
}

bool abel_can_expand_bytes(void) {
#if ABEL_HAS_X86_VECTORS
  return abel_usable_vectors() == ABEL_AVX512 && __builtin_cpu_supports("avx512vbmi2");
#else
  return false;
#endif
}
