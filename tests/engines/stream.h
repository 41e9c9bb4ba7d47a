/* Programs whose every iteration depends on all before it, in exact arithmetic. Each function runs
 * one on the graph's file, and requires the states that a plain loop over the edges gives. */
#ifndef ABEL_TESTS_ENGINES_STREAM_H
#define ABEL_TESTS_ENGINES_STREAM_H

#include "tests/stress/harness.h"

typedef void compare_fn(abel_runtime *runtime, const abel_csr *csr, abel_stream *stream,
                        unsigned variant);

compare_fn compare_doubles;
compare_fn compare_typed;

void check_refusals(abel_stream *stream);

#endif
