/* The entry points that libFuzzer calls. In builds without it, replay.c calls the second. */
#ifndef ABEL_TESTS_FUZZ_TARGET_H
#define ABEL_TESTS_FUZZ_TARGET_H

#include <stddef.h>
#include <stdint.h>

/* Optional. libFuzzer calls it before it reads the corpus. */
int LLVMFuzzerInitialize(int *count, char ***arguments);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
