/* Arguments and failures in a benchmark's program, which ends at the first error. */
#ifndef ABEL_BENCH_PROGRAM_H
#define ABEL_BENCH_PROGRAM_H

#include <abel/abel.h>

#include <stdlib.h>

static inline void require(abel_status status) {
  if (status == ABEL_OK) return;
  fprintf(stderr, "%s\n", abel_error());
  exit(EXIT_FAILURE);
}

static inline void *require_memory(void *array) {
  if (array) return array;
  fputs("out of memory\n", stderr);
  exit(EXIT_FAILURE);
}

static inline _Noreturn void usage(const char *arguments) {
  fprintf(stderr, "The arguments are: %s\n", arguments);
  exit(2);
}

static inline uint32_t number_in(const char *argument) {
  return (uint32_t)strtoul(argument, NULL, 10);
}

#endif
