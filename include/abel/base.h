/* The version, and the compiler attributes that the other headers share. */
#ifndef ABEL_BASE_H
#define ABEL_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ABEL_VERSION "0.3.0"
#define ABEL_VERSION_MAJOR 0
#define ABEL_VERSION_MINOR 3
#define ABEL_VERSION_PATCH 0
#define ABEL_VERSION_AT_LEAST(major, minor, patch)                                                 \
  (ABEL_VERSION_MAJOR * 1000000 + ABEL_VERSION_MINOR * 1000 + ABEL_VERSION_PATCH >=                \
   (major)*1000000 + (minor)*1000 + (patch))

#define ABEL_API __attribute__((visibility("default")))
#define ABEL_INLINE static inline __attribute__((always_inline))
/* Inline in C and C++, and also a symbol of the library, for other languages. */
#ifndef ABEL_INLINE_API
#define ABEL_INLINE_API ABEL_INLINE
#endif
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

ABEL_BEGIN_DECLS

/* The ABEL_VERSION of the library that is running, which may be later than that of these headers.
 */
ABEL_API const char *abel_version(void);

ABEL_END_DECLS
#endif
