/* Writes graphs of shapes that the automatic choices were not made for.
 * Usage: bench-shapes NAME SCALE OUTPUT */
#include "graphs/builder.h"
#include "runtime/util.h"

#include <abel/abel.h>

#include <math.h>
#include <stdlib.h>

static double chance(uint64_t index) { return (double)(scramble(index) >> 11) * 0x1p-53; }

static void emit_pair(const abel_edge_sink *sink, uint64_t a, uint64_t b, uint64_t weight) {
  abel_emit(sink, (abel_node)a, (abel_node)b, weight);
  abel_emit(sink, (abel_node)b, (abel_node)a, weight);
}

static void emit_path(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *nodes) {
  (void)nodes;
  for (uint64_t node = max_u64(begin, 1); node < end; node++)
    emit_pair(&sink, node - 1, node, 1 + scramble(node) % 255);
}

static void emit_star(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *nodes) {
  (void)nodes;
  for (uint64_t node = max_u64(begin, 1); node < end; node++)
    emit_pair(&sink, 0, node, 1 + scramble(node) % 255);
}

/* A path, and a hub that is joined to all of it. */
static void emit_fan(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *nodes) {
  emit_star(sink, begin, end, nodes);
  emit_path(sink, begin, end, nodes);
}

/* The first node and the last are each joined to all the others. */
static void emit_twins(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *nodes) {
  const uint64_t last = *(const uint32_t *)nodes - 1;
  emit_star(sink, begin, min_u64(end, last), nodes);
  for (uint64_t node = max_u64(begin, 1); node < min_u64(end, last); node++)
    emit_pair(&sink, last, node, 1 + scramble(~node) % 255);
}

/* Directed, with a heavy tail of out-degrees and a fifth of the pages without a link. Most links
 * stay on their site, and the rest favour a few pages. */
static void emit_web(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  enum { SITE = 512, MOST_LINKS = 4096 };
  uint64_t nodes = *(const uint32_t *)context;
  for (uint64_t page = begin; page < end; page++) {
    uint64_t links = page % 5 == 4 ? 0 : (uint64_t)fmin(10 / sqrt(chance(~page)), MOST_LINKS);
    for (uint64_t link = page * MOST_LINKS; link < page * MOST_LINKS + links; link++) {
      uint64_t near = page / SITE * SITE + (uint64_t)(pow(chance(3 * link), 2) * SITE);
      uint64_t far = scramble((uint64_t)(pow(chance(3 * link), 4) * (double)nodes));
      abel_emit(&sink, (abel_node)page,
                (abel_node)((chance(3 * link + 1) < 0.85 ? near : far) % nodes),
                1 + scramble(3 * link + 2) % 255);
    }
  }
}

/* Groups of 128 nodes, scattered over the ids, with three quarters of the edges within them. */
static void emit_planted(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  enum { GROUP = 128, LINKS = 8, STRIDE = 40503 };
  uint64_t nodes = *(const uint32_t *)context;
  for (uint64_t link = begin * LINKS; link < end * LINKS; link++) {
    uint64_t node = link / LINKS;
    uint64_t other = link % 4 ? node / GROUP * GROUP + scramble(link) % GROUP : scramble(link);
    emit_pair(&sink, node * STRIDE % nodes, other * STRIDE % nodes, 1);
  }
}

/* A square grid, in which each direction of each street is open at 60%. */
static void emit_oneway(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  uint64_t nodes = *(const uint32_t *)context;
  uint64_t side = (uint64_t)sqrt((double)nodes);
  for (uint64_t node = begin; node < end; node++) {
    const uint64_t around[] = {node - side, node % side ? node - 1 : nodes,
                               (node + 1) % side ? node + 1 : nodes, node + side};
    for (uint64_t way = 0; way < COUNT_OF(around); way++)
      if (around[way] < nodes && chance(4 * node + way) < 0.6)
        abel_emit(&sink, (abel_node)node, (abel_node)around[way], 1);
  }
}

/* A Kronecker graph whose weights, up to 10^9, become floats below 1. */
static abel_status make_float(abel_graph **graph, abel_runtime *runtime, unsigned scale) {
  abel_status status = abel_graph_generate(graph, runtime, ABEL_KRONECKER, scale,
                                           &(abel_generate_options){.max_weight = 1000000000});
  if (status) return status;
  abel_csr *csr = &(*graph)->out->csr;
  for (uint64_t edge = 0; edge < csr->edges; edge++) {
    float weight = (float)(abel_value_f64(csr->weights, edge) / 1e9);
    set_weight_bits(csr->weights, edge, weight_bits((abel_values){ABEL_F32, &weight}, 0));
  }
  csr->weights.type = ABEL_F32;
  return ABEL_OK;
}

static abel_status make(abel_graph **graph, abel_runtime *runtime, const char *name,
                        unsigned scale) {
  uint32_t nodes = UINT32_C(1) << scale;
  abel_edge_source source = {nodes, ABEL_U32, nodes, emit_web, &nodes};
  if (strcmp(name, "float") == 0) return make_float(graph, runtime, scale);
  if (strcmp(name, "heavy") == 0 || strcmp(name, "equal") == 0)
    return abel_graph_generate(
        graph, runtime, ABEL_KRONECKER, scale,
        &(abel_generate_options){.max_weight = name[0] == 'h' ? 1000000000 : 1});
  if (strcmp(name, "small") == 0)
    return abel_graph_generate(graph, runtime, ABEL_UNIFORM, scale,
                               &(abel_generate_options){.degree = 5});
  if (strcmp(name, "planted") == 0) source.emit = emit_planted;
  if (strcmp(name, "oneway") == 0) source.emit = emit_oneway;
  if (strcmp(name, "fan") == 0) source.emit = emit_fan;
  if (strcmp(name, "twins") == 0) source.emit = emit_twins;
  if (strcmp(name, "path") == 0) source.emit = emit_path;
  if (strcmp(name, "star") == 0)
    source = (abel_edge_source){nodes / 4 * 5, ABEL_U32, nodes / 4 * 5, emit_star, NULL};
  abel_status status = abel_build_graph(graph, runtime, &source);
  return status ? status : abel_graph_simplify(runtime, *graph);
}

int main(int argc, char **argv) {
  abel_runtime *runtime = NULL;
  abel_graph *graph = NULL;
  abel_status status = argc == 4
                           ? abel_runtime_create(&runtime, NULL)
                           : abel_fail(ABEL_ERROR_ARGUMENT, "give a name, a scale and an output");
  if (!status) status = make(&graph, runtime, argv[1], (unsigned)strtoul(argv[2], NULL, 10));
  if (!status) status = abel_graph_write(runtime, graph, argv[3], NULL);
  if (status) fprintf(stderr, "%s\n", abel_error());
  abel_graph_destroy(graph);
  abel_runtime_destroy(runtime);
  return status != ABEL_OK;
}
