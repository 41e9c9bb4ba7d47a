/* Each graph file of the public data, with counts from its source or its own lines. */
#include "tests/formats/reading.h"

#include <stdlib.h>

static const struct {
  const char *name;
  const char *format;
  uint32_t nodes;
  uint64_t edges;
} files[] = {
    {"dimacs9/rome99.gr", "dimacs", 3353, 8870},
    {"galois/rome99.big.gr", "gr", 3353, 8870},
    {"galois/rome99.gr", "gr", 3353, 8870},
    {"galois/srome99.gr", "gr", 3353, 8859},
    {"galois/torus5.gr", "gr", 32, 128},
    {"gapbs/4.el", "edgelist", 13, 256},
    {"gapbs/4.gr", "dimacs", 14, 256},
    {"gapbs/4.mtx", "mtx", 14, 256},
    {"gapbs/4.wel", "edgelist", 13, 256},
    {"gapbs/4w.graph", "metis", 14, 53},
    {"gapbs/4w.mtx", "mtx", 14, 256},
    {"graphalytics/bfs/dir-input", "adjacency", 10, 17},
    {"graphalytics/bfs/undir-input", "adjacency", 10, 28},
    {"graphalytics/cdlp/dir-input", "adjacency", 8, 18},
    {"graphalytics/cdlp/undir-input", "adjacency", 8, 26},
    {"graphalytics/example/example-directed-input", "adjacency", 10, 17},
    {"graphalytics/example/example-directed.e", "graphalytics", 10, 17},
    {"graphalytics/example/example-undirected-input", "adjacency", 9, 24},
    {"graphalytics/example/example-undirected.e", "graphalytics", 9, 12},
    {"graphalytics/lcc/dir-input", "adjacency", 10, 17},
    {"graphalytics/lcc/undir-input", "adjacency", 9, 24},
    {"graphalytics/pr/dir-input", "adjacency", 50, 246},
    {"graphalytics/pr/undir-input", "adjacency", 50, 226},
    {"graphalytics/sssp/dir-input.e", "graphalytics", 10, 13},
    {"graphalytics/sssp/undir-input.e", "graphalytics", 12, 14},
    {"graphalytics/wcc/dir-input", "adjacency", 8, 10},
    {"graphalytics/wcc/undir-input", "adjacency", 8, 14},
    {"konect/out.moreno_train_train", "konect", 64, 486},
    {"konect/out.opsahl-powergrid", "konect", 4941, 13188},
    {"ligra/rMatGraph_J_5_100", "ligra", 128, 708},
    {"ligra/rMatGraph_WJ_5_100", "ligra", 128, 708},
    {"metis/karate.graph", "metis", 34, 156},
    {"metis/lesmis.graph", "metis", 77, 508},
    {"metis/tiny_01.graph", "metis", 7, 22},
    {"metis/tiny_02.graph", "metis", 7, 22},
    {"metis/tiny_03.graph", "metis", 7, 22},
    {"metis/tiny_04.graph", "metis", 7, 22},
    {"mtx/LFAT5.mtx", "mtx", 14, 46},
    {"mtx/comments_cover.mtx", "mtx", 7, 12},
    {"mtx/comments_west0067.mtx", "mtx", 67, 295},
    {"mtx/empty.mtx", "mtx", 4, 0},
    {"mtx/jagmesh7.mtx", "mtx", 1138, 7450},
    {"mtx/karate.mtx", "mtx", 34, 156},
    {"mtx/lp_afiro.mtx", "mtx", 51, 102},
    {"mtx/matrix_int32.mtx", "mtx", 7, 12},
    {"mtx/skew_int32.mtx", "mtx", 6, 20},
    {"mtx/soc-wiki-Vote.mtx", "mtx", 889, 5828},
    {"mtx/west0067.mtx", "mtx", 67, 294},
    {"mtx/zenios.mtx", "mtx", 2873, 27191},
    {"newman/astro-ph-lower.gr", "gr", 16706, 121251},
    {"newman/astro-ph.graph", "metis", 16706, 242502},
    {"snap/email-Eu-core.txt", "edgelist", 1005, 25571},
    {"snap/facebook_combined.txt", "edgelist", 4039, 88234},
    {"snap/soc-sign-bitcoinalpha.csv", "csv", 3783, 24186},
    {"snap/wiki-Vote.txt", "edgelist", 7115, 103689},
    {"snap/wiki-Vote.txt.gz", "edgelist", 7115, 103689},
    {"user-edited/email-Eu-core-crcrlf.txt", "edgelist", 1005, 25571},
    {"user-edited/email-Eu-core-header.csv", "csv", 1005, 25571},
    {"user-edited/p2p-Gnutella08-countline.txt", "edgelist", 6301, 20777},
};

Test(public_data, each_graph_has_its_counts) {
  for (size_t i = 0; i < COUNT_OF(files); i++) {
    abel_graph *graph = read_graph(any_runtime(), data_path_or_skip(files[i].name), NULL);
    const abel_csr *csr = abel_out_edges(graph);
    cr_expect_str_eq(abel_graph_format(graph), files[i].format, "%s", files[i].name);
    cr_expect(csr->nodes == files[i].nodes && csr->edges == files[i].edges, "%s", files[i].name);
    abel_graph_destroy(graph);
  }
}

Test(public_data, the_rest_are_refused_with_a_reason) {
  check_file(data_path_or_skip("mtx/complex.mtx"), (text_case){.words = "dense array"});
  check_file(data_path_or_skip("mtx/full_symmetric.mtx"), (text_case){.words = "dense array"});
  /* Its format code, 100, announces node sizes that its lines do not have. */
  check_file(data_path_or_skip("gapbs/4.graph"), (text_case){.words = ":3: a node size"});
}

Test(public_data, dimacs_and_gr_agree_on_rome) {
  abel_graph *text = read_graph(any_runtime(), data_path_or_skip("dimacs9/rome99.gr"), NULL);
  abel_graph *binary = read_graph(any_runtime(), data_path_or_skip("galois/rome99.gr"), NULL);
  edge_list edges = edges_of(abel_out_edges(binary));
  assert_edge_set(abel_out_edges(text), edges);
  free(edges.edges);
  abel_graph_destroy(text);
  abel_graph_destroy(binary);
}
