/* Compresses or archives an output, as its suffix asks. Failures go into the output's status. */
#ifndef ABEL_GRAPHS_IO_PACKER_H
#define ABEL_GRAPHS_IO_PACKER_H

#include "graphs/io/output.h"

/* The path less its suffixes of compression and archiving. */
void abel_unpacked_name(char name[PATH_MAX], const char *path);

/* These do nothing for a path without such a suffix. */
void abel_packer_open(abel_output *output, const char *path);
void abel_packer_close(abel_output *output);

void abel_packer_write(abel_output *output, const void *data, size_t bytes);

/* What the packer writes its own bytes with. */
void abel_output_write_raw(abel_output *output, const void *data, size_t bytes);

#endif
