/* The version, and the compiler attributes that the other headers share. */
#ifndef ABEL_BASE_H
#define ABEL_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ABEL_VERSION "0.2.0"

#define ABEL_API __attribute__((visibility("default")))
#define ABEL_INLINE static inline __attribute__((always_inline))
#define ABEL_UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* Two 64-byte lines, because processors fetch lines in pairs. */
#define ABEL_CACHE_LINE 128
#define ABEL_CACHE_ALIGNED __attribute__((aligned(ABEL_CACHE_LINE)))

#ifdef __cplusplus
#define ABEL_BEGIN_DECLS extern "C" {
#define ABEL_END_DECLS }
#else
#define ABEL_BEGIN_DECLS
#define ABEL_END_DECLS
#endif

#endif
