#include "engines/stream/resident.h"

#include "graphs/builder.h"
#include "graphs/edge_walk.h"
#include "graphs/fingerprint.h"

/* Bytes beyond an edge's own: while it is being built, and in the bins. A node has an offset in
 * each of three graphs. */
enum { BUILDING_BYTES = 2, BIN_BYTES = 6, OFFSET_BYTES = 3 * sizeof(uint64_t) };

static size_t edge_bytes(const abel_feed *feed) {
  return sizeof(abel_node) + abel_type_size(feed->size.weights.type);
}

bool abel_resident_fits(const abel_feed *feed, bool undirected, size_t node_bytes) {
  const uint64_t turned = edge_bytes(feed) + BUILDING_BYTES + BIN_BYTES;
  const uint64_t as_read =
      feed->graph ? 0 : feed->raw.size + edge_bytes(feed) * max_u64(feed->gr.header.version, 1);
  const uint64_t needed = feed->disk.reserved + feed->size.nodes * (node_bytes + OFFSET_BYTES) +
                          feed->size.edges * (as_read + (undirected ? 2 : 1) * turned);
  return needed <= working_memory(feed_budget(feed, feed->disk.options.memory));
}

static abel_status load(abel_graph **graph, abel_feed *feed) {
  abel_read_options options = feed->input.options;
  options.notes = (abel_notes){0}; /* opening the feed gave them */
  options.vertices = NULL;
  abel_status status = abel_graph_read(graph, feed->disk.runtime, feed->input.path, &options);
  if (status) return status;
  const abel_csr *csr = abel_out_edges(*graph);
  feed->bytes_read += csr->edges * (feed->raw.size ? feed->raw.size : edge_bytes(feed));
  if (csr->nodes == feed->size.nodes && csr->edges == feed->size.edges) return ABEL_OK;
  abel_graph_destroy(*graph);
  *graph = NULL;
  return abel_reject(&feed->input, NULL, "it has changed since it was opened");
}

abel_status abel_resident_graph(abel_graph **graph, abel_resident *resident, abel_feed *feed) {
  abel_status status = feed->graph || resident->loaded ? ABEL_OK : load(&resident->loaded, feed);
  *graph = feed->graph ? feed->graph : resident->loaded;
  return status;
}

bool abel_resident_is_symmetric(abel_resident *resident, abel_runtime *runtime, abel_graph *graph,
                                bool weighted) {
  abel_csr seen = *abel_out_edges(graph);
  const bool whole = weighted || !seen.weights.type;
  if (!whole) seen.weights = (abel_values){0};
  int *known = &resident->symmetry[whole];
  if (!*known) *known = abel_fingerprint(runtime, &seen, 0, fingerprint_key()) ? -1 : 1;
  if (*known > 0 && whole) abel_graph_assume_symmetric(graph);
  return *known > 0;
}

static void emit_both_ways(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const abel_csr *csr = context;
  for (edge_walk at = walk_from(csr, begin); at.edge < end; walk_on(csr, &at)) {
    const abel_node other = csr->neighbours[at.edge];
    abel_emit(&sink, at.source, other, weight_bits(csr->weights, at.edge));
    if (other != at.source) abel_emit(&sink, other, at.source, weight_bits(csr->weights, at.edge));
  }
}

abel_status abel_resident_both_ways(abel_graph **graph, abel_resident *resident,
                                    abel_runtime *runtime) {
  const abel_csr *csr = abel_out_edges(*graph);
  if (!resident->both_ways) {
    abel_status status = abel_build_graph(
        &resident->both_ways, runtime,
        &(abel_edge_source){csr->nodes, csr->weights.type, csr->edges, emit_both_ways, csr});
    if (status) return status;
    abel_graph_assume_symmetric(resident->both_ways);
  }
  *graph = resident->both_ways;
  return ABEL_OK;
}

void abel_resident_release(abel_resident *resident) {
  abel_graph_destroy(resident->loaded);
  abel_graph_destroy(resident->both_ways);
  *resident = (abel_resident){0};
}
