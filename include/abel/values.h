/* Arrays of numbers whose type is chosen at run time: edge weights, and results. */
#ifndef ABEL_VALUES_H
#define ABEL_VALUES_H

#include <abel/base.h>

ABEL_BEGIN_DECLS

typedef enum abel_type {
  ABEL_NONE = 0,
  ABEL_U32,
  ABEL_I32,
  ABEL_U64,
  ABEL_I64,
  ABEL_F32,
  ABEL_F64
} abel_type;

/* A result's `data` belongs to the caller, who releases it with abel_free. */
typedef struct abel_values {
  abel_type type;
  void *data;
} abel_values;

/* Galois' names: void, uint32, int32, uint64, int64, float32, float64. */
ABEL_API const char *abel_type_name(abel_type type);

ABEL_INLINE size_t abel_type_size(abel_type type) {
  if (type == ABEL_NONE) return 0;
  return type == ABEL_U32 || type == ABEL_I32 || type == ABEL_F32 ? 4 : 8;
}

ABEL_INLINE bool abel_type_is_float(abel_type type) { return type == ABEL_F32 || type == ABEL_F64; }

/* An element of an integer array; a negative one comes back in two's complement. Without a type
 * every element is 1, which is what an unweighted edge weighs. */
ABEL_INLINE uint64_t abel_value_u64(abel_values values, uint64_t index) {
  switch (values.type) {
  case ABEL_NONE: return 1;
  case ABEL_U32: return ((const uint32_t *)values.data)[index];
  case ABEL_I32: return (uint64_t)((const int32_t *)values.data)[index];
  case ABEL_U64:
  case ABEL_I64: return ((const uint64_t *)values.data)[index];
  default: return 0;
  }
}

/* An element of any array. */
ABEL_INLINE double abel_value_f64(abel_values values, uint64_t index) {
  switch (values.type) {
  case ABEL_F32: return ((const float *)values.data)[index];
  case ABEL_F64: return ((const double *)values.data)[index];
  case ABEL_U64: return (double)abel_value_u64(values, index);
  default: return (double)(int64_t)abel_value_u64(values, index);
  }
}

/* The largest value of an unsigned type stands for infinity in a result. */
ABEL_INLINE bool abel_value_is_infinite(abel_values values, uint64_t index) {
  if (abel_type_is_float(values.type)) return abel_value_f64(values, index) == __builtin_inf();
  if (values.type == ABEL_U32) return abel_value_u64(values, index) == UINT32_MAX;
  return values.type == ABEL_U64 && abel_value_u64(values, index) == UINT64_MAX;
}

#define ABEL_VALUE_TEXT_SIZE 32

/* Writes an element with enough digits to read it back exactly, and returns `text`. */
ABEL_API const char *abel_value_text(abel_values values, uint64_t index,
                                     char text[ABEL_VALUE_TEXT_SIZE]);

ABEL_END_DECLS
#endif
