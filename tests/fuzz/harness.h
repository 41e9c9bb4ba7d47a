/* What the fuzz targets share: a runtime, scratch files, and checks that abort. */
#ifndef ABEL_TESTS_FUZZ_HARNESS_H
#define ABEL_TESTS_FUZZ_HARNESS_H

#include "tests/fuzz/target.h"

#include <abel/abel.h>

#include <limits.h>

/* The first call sets up the runtime and the scratch folder, which last until the exit. */
abel_runtime *fuzz_runtime(void);

void require(bool holds, const char *what);

/* A failure must come with a message. Returns whether the call succeeded. */
bool succeeds(abel_status status);

const char *scratch_path(char path[PATH_MAX], const char *name);

/* Returns the path of that scratch file. */
const char *save(char path[PATH_MAX], const char *name, const uint8_t *data, size_t size);

/* Form feeds part the files of a format that has several. */
void save_parts(const char *const *names, size_t count, const uint8_t *data, size_t size);

/* For a format whose valid files only the target can make: copies one into $ABEL_FUZZ_SEEDS. */
void offer_seed(const char *path);

/* Its arrays hold together, and its ids find their nodes. */
void check_graph(const abel_graph *graph);

#endif
