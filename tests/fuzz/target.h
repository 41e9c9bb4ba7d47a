/* The entry point that libFuzzer calls, and that replay.c calls in builds without it. */
#ifndef ABEL_TESTS_FUZZ_TARGET_H
#define ABEL_TESTS_FUZZ_TARGET_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
