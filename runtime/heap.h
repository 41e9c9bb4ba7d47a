/* A binary heap in the caller's array, whose element 0 comes first. */
#ifndef ABEL_RUNTIME_HEAP_H
#define ABEL_RUNTIME_HEAP_H

#include <abel/base.h>

/* Defines name_push, which needs room for one more, and name_pop and name_replace_first, which need
 * an element. `order` is an expression that says whether element `a` comes strictly before `b`. It
 * may use the `context` that those functions are given. */
#define DEFINE_HEAP(name, type, order)                                                             \
  typedef type name##_element;                                                                     \
  ABEL_INLINE bool name##_precedes(name##_element a, name##_element b, const void *context) {      \
    (void)context;                                                                                 \
    return (order);                                                                                \
  }                                                                                                \
  __attribute__((unused)) ABEL_INLINE void name##_push(                                            \
      name##_element *heap, size_t *count, name##_element added, const void *context) {            \
    size_t at = (*count)++;                                                                        \
    for (; at > 0 && name##_precedes(added, heap[(at - 1) / 2], context); at = (at - 1) / 2)       \
      heap[at] = heap[(at - 1) / 2];                                                               \
    heap[at] = added;                                                                              \
  }                                                                                                \
  __attribute__((unused)) ABEL_INLINE void name##_replace_first(                                   \
      name##_element *heap, size_t count, name##_element sinking, const void *context) {           \
    size_t at = 0;                                                                                 \
    for (size_t child; (child = 2 * at + 1) < count; at = child) {                                 \
      child += child + 1 < count && name##_precedes(heap[child + 1], heap[child], context);        \
      if (!name##_precedes(heap[child], sinking, context)) break;                                  \
      heap[at] = heap[child];                                                                      \
    }                                                                                              \
    heap[at] = sinking;                                                                            \
  }                                                                                                \
  __attribute__((unused)) ABEL_INLINE name##_element name##_pop(                                   \
      name##_element *heap, size_t *count, const void *context) {                                  \
    const name##_element first = heap[0];                                                          \
    const size_t left = --*count;                                                                  \
    name##_replace_first(heap, left, heap[left], context);                                         \
    return first;                                                                                  \
  }

#endif
