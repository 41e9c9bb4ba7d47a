/* A grid as a graph in memory. graphs/disk/ has the format itself. */
#include "graphs/builder.h"
#include "graphs/disk/build.h"
#include "graphs/formats/format.h"

#include <abel/do_all.h>

/* Emits the chunk's edges, or without a sink only checks them. */
static abel_status decode(const abel_edge_sink *sink, const abel_grid *grid,
                          const abel_grid_chunk *chunk) {
  const char *file = grid->input->bytes.data;
  bool weighted = grid->size.weights.type != ABEL_NONE;
  abel_chunk_reader reader;
  abel_grid_edges edges;
  abel_status status = abel_chunk_begin(&reader, grid, chunk, file + chunk->gaps_at,
                                        weighted ? file + chunk->weights_at : NULL, !sink);
  while (!status && !(status = abel_chunk_next(&edges, &reader)) && edges.count)
    for (size_t i = 0; sink && i < edges.count; i++)
      abel_emit(sink, grid->starts[chunk->row] + edges.sources[i],
                grid->starts[chunk->column] + edges.destinations[i],
                weighted ? edges.weights[i] : 0);
  return status;
}

static void check_chunk(const abel_worker *worker, uint64_t index, void *context) {
  const abel_grid *grid = context;
  abel_status status = decode(NULL, grid, &grid->chunks[index]);
  if (status) abel_stop(worker, status);
}

static void emit_chunks(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const abel_grid *grid = context;
  for (uint64_t index = begin; index < end; index++) decode(&sink, grid, &grid->chunks[index]);
}

static abel_status read_grid(abel_graph **graph, abel_input *input, const abel_format *format) {
  (void)format;
  abel_grid *grid;
  abel_status status = abel_grid_open(&grid, input);
  if (!status) status = abel_do_all(input->runtime, grid->chunk_count, check_chunk, grid, NULL);
  if (!status)
    status = abel_build_graph(graph, input->runtime,
                              &(abel_edge_source){grid->size.nodes, grid->size.weights.type,
                                                  grid->chunk_count, emit_chunks, grid});
  abel_grid_close(grid);
  return status;
}

static void write_grid(abel_writing *writing) {
  abel_feed feed = {abel_disk_settle(writing->runtime, writing->disk), writing->csr};
  writing->output->status = abel_build_grid(writing->output, &feed, false);
}

const abel_format abel_format_grid = {
    "grid", ".grid ", read_grid, write_grid, .numbering = ABEL_FROM_ZERO, .binary = true};
