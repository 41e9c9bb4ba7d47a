/* Scratch files, and the public data. Paths and contents last as long as the test's process. */
#ifndef ABEL_TESTS_SUPPORT_FILES_H
#define ABEL_TESTS_SUPPORT_FILES_H

#include <stddef.h>

/* A path in the test's own folder. The suite needs `.fini = remove_scratch`. */
const char *scratch_path(const char *name);
size_t count_scratch_files(void);
void remove_scratch(void);

/* Returns the file's path. */
const char *write_scratch(const char *name, const void *bytes, size_t size);

/* The whole file, followed by a zero byte. `size` may be NULL. */
const char *read_file(const char *path, size_t *size);

/* A file under ABEL_TEST_DATA. Skips the test if it is absent. */
const char *data_path_or_skip(const char *name);

#endif
