#include "graphs/builder.h"
#include "lonestar/common/summaries.h"

#include <abel/abel.h>

static const cli_choice algorithms[] = {{"parallel"}, {"AutoAlgo"}, {0}};

static const cli_choice *algorithm;
static abel_forest forest;

static const cli_option flags[] = {{"algo", "NAME", "parallel, which is Boruvka's algorithm",
                                    .choice = &algorithm, .choices = algorithms},
                                   {0}};

static abel_status solve(app_run *run) {
  abel_free(forest.edges);
  return abel_mst(&forest, run->runtime, run->graph);
}

static void emit_tree_edges(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *csr) {
  for (uint64_t i = begin; i < end; i++) {
    const abel_node ends[] = {abel_edge_source_node(csr, forest.edges[i]),
                              ((const abel_csr *)csr)->neighbours[forest.edges[i]]};
    abel_emit(&sink, ends[0], ends[1], 0);
    abel_emit(&sink, ends[1], ends[0], 0);
  }
}

/* For -o: each node's parent, where a tree hangs from its lowest node. */
static abel_status find_parents(app_run *run) {
  if (!run->writes) return ABEL_OK;
  const abel_csr *csr = abel_out_edges(run->graph);
  abel_node *parents = abel_alloc(run->runtime, csr->nodes, 2 * sizeof *parents, ABEL_LOCAL);
  abel_store *trees = NULL;
  run->result = (abel_values){ABEL_U32, parents};
  run->labels = true;
  abel_status status =
      parents ? abel_build_store(
                    &trees, run->runtime,
                    &(abel_edge_source){csr->nodes, ABEL_NONE, forest.count, emit_tree_edges, csr})
              : ABEL_ERROR_MEMORY;
  if (status) return status;
  abel_node *stack = parents + csr->nodes;
  abel_fill(run->runtime, parents, 0xff, csr->nodes * sizeof *parents);
  for (abel_node root = 0; root < csr->nodes; root++) {
    if (parents[root] != ABEL_NO_NODE) continue;
    stack[0] = parents[root] = root;
    for (size_t size = 1; size > 0;)
      for (uint64_t node = stack[--size], edge = trees->offsets[node];
           edge < trees->offsets[node + 1]; edge++)
        if (parents[trees->neighbours[edge]] == ABEL_NO_NODE)
          parents[stack[size++] = trees->neighbours[edge]] = (abel_node)node;
  }
  abel_store_destroy(trees);
  return ABEL_OK;
}

static abel_status report(const app_run *run) {
  const abel_csr *csr = abel_out_edges(run->graph);
  forest_sum sum = {csr->weights.type};
  for (uint32_t i = 0; i < forest.count; i++) forest_add(&sum, csr->weights, forest.edges[i]);
  forest_print(run, &sum, csr->nodes);
  return ABEL_OK;
}

static abel_status check(app_run *run) { return abel_mst_check(run->runtime, run->graph, forest); }

static abel_status conclude(app_run *run, abel_status status) {
  (void)run;
  abel_free(forest.edges);
  return status;
}

int main(int argc, char **argv) {
  static const app mst = {.summary =
                              "A minimum spanning forest; with -o, each node's parent in it.",
                          .example = "roads.gr",
                          .heading = "parent",
                          .flags = flags,
                          .uses_weights = true,
                          .verified = "Verification successful.",
                          .prepare = app_notice_symmetry,
                          .solve = solve,
                          .finish = find_parents,
                          .report = report,
                          .check = check,
                          .conclude = conclude};
  return app_main(&mst, argc, argv);
}
