/* The build is portable, so wide vector paths are chosen when it runs. */
#ifndef ABEL_RUNTIME_VECTORS_H
#define ABEL_RUNTIME_VECTORS_H

#include <abel/base.h>

typedef enum abel_vectors { ABEL_SCALAR, ABEL_AVX2, ABEL_AVX512 } abel_vectors;

/* The widest that the processor has, or less if ABEL_VECTORS is "scalar" or "avx2". */
abel_vectors abel_usable_vectors(void);

/* Whether AVX-512 is usable, with the later part of it that VBMI2 names. */
bool abel_can_expand_bytes(void);

#ifdef __x86_64__
#define ABEL_HAS_X86_VECTORS 1
#define ABEL_WITH_AVX2 __attribute__((target("avx2,bmi2,popcnt")))
#define ABEL_WITH_AVX512 __attribute__((target("avx512f,avx512bw,avx512vl,avx2,bmi2,popcnt")))
#define ABEL_WITH_BYTE_EXPANSION                                                                   \
  __attribute__((target("avx512vbmi2,avx512f,avx512bw,avx512vl,avx2,bmi2,popcnt")))
#else
#define ABEL_HAS_X86_VECTORS 0
#define ABEL_WITH_AVX2
#endif

#endif
