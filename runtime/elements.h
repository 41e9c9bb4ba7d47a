/* Arrays whose element size is known only at run time. */
#ifndef ABEL_RUNTIME_ELEMENTS_H
#define ABEL_RUNTIME_ELEMENTS_H

#include <abel/base.h>

#include <string.h>

/* Calls function(size, ...), with the usual sizes as constants so that an element is one move. */
#define WITH_CONSTANT_SIZE(function, size, ...)                                                    \
  ((size) == 4    ? function(4, __VA_ARGS__)                                                       \
   : (size) == 8  ? function(8, __VA_ARGS__)                                                       \
   : (size) == 1  ? function(1, __VA_ARGS__)                                                       \
   : (size) == 16 ? function(16, __VA_ARGS__)                                                      \
                  : function(size, __VA_ARGS__))

ABEL_INLINE void *element_at(const void *array, size_t index, size_t size) {
  return (char *)array + index * size;
}

/* The two may be the same. */
ABEL_INLINE void copy_element(void *to, size_t place, const void *from, size_t index, size_t size) {
  memmove(element_at(to, place, size), element_at(from, index, size), size);
}

#endif
