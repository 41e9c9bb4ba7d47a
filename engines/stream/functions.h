/* A program's functions, as the engine runs them whichever form they were given in. */
#ifndef ABEL_ENGINES_STREAM_FUNCTIONS_H
#define ABEL_ENGINES_STREAM_FUNCTIONS_H

#include "graphs/disk/grid.h"

#include <abel/stream.h>

enum { LARGEST_STATE = 4096, LARGEST_UPDATE = 256, VERTEX_BATCH = ABEL_GRID_BATCH };

typedef struct stream_code {
  abel_stream_functions loops; /* `in_memory` is NULL for a kernel that was written by hand */
  abel_stream_traits has;
  bool monotone;
  _Alignas(ABEL_CACHE_LINE) char nothing[LARGEST_UPDATE];
} stream_code;

/* Refuses a program that cannot run. */
abel_status abel_settle_functions(stream_code *code, const abel_stream_program *program);

#endif
