#include "tests/formats/reading.h"

#include <stdlib.h>

TestSuite(round_trips, .fini = remove_scratch);

typedef enum holding { NO_WEIGHTS, ANY_WEIGHTS, SOME_WEIGHTS, INT32S, FLOATS, DOUBLES } holding;

static const struct route {
  const char *name;
  holding holds;
  const char *format; /* if the name does not tell */
} routes[] = {
    {"x.gr", ANY_WEIGHTS},           {"x.el", ANY_WEIGHTS},         {"x.csv", ANY_WEIGHTS},
    {"x.tsv", ANY_WEIGHTS},          {"x.e", ANY_WEIGHTS},          {"x.konect", ANY_WEIGHTS},
    {"x.mtx", ANY_WEIGHTS},          {"x.dimacs", SOME_WEIGHTS},    {"x.graph", ANY_WEIGHTS},
    {"x.ligra", ANY_WEIGHTS},        {"x.graphml", ANY_WEIGHTS},    {"x.gml", ANY_WEIGHTS},
    {"x.adjlist", NO_WEIGHTS},       {"x", NO_WEIGHTS, "nodelist"}, {"x", ANY_WEIGHTS, "edgelist1"},
    {"x", ANY_WEIGHTS, "edgearray"}, {"x.config", INT32S},          {"x.config", INT32S, "ligra64"},
    {"x.config", INT32S, "ipregel"}, {"x.pairs32", NO_WEIGHTS},     {"x.pairs64", NO_WEIGHTS},
    {"x.wpairs32", FLOATS},          {"x.wpairs64", DOUBLES}};

static bool can_hold(holding holds, abel_type type) {
  switch (holds) {
  case NO_WEIGHTS: return type == ABEL_NONE;
  case ANY_WEIGHTS: return true;
  case SOME_WEIGHTS: return type != ABEL_NONE;
  case INT32S: return type == ABEL_NONE || type == ABEL_I32;
  case FLOATS: return type == ABEL_F32;
  case DOUBLES: return type == ABEL_F64;
  }
  return false;
}

/* Undirected, without loops or lone nodes, so that every format can hold it. */
static edge_list common_graph(sample_shape shape, sample_weights weights) {
  edge_list drawn = sample_graph(shape, weights);
  edge_list list = {drawn.nodes, drawn.weight_type};
  for (size_t i = 0; i < drawn.count + drawn.nodes; i++) {
    listed_edge edge = drawn.edges[i % drawn.count];
    if (i >= drawn.count) {
      edge.source = (abel_node)(i - drawn.count);
      edge.destination = (edge.source + 1) % drawn.nodes;
    }
    if (edge.source == edge.destination) continue;
    if (list.weight_type == ABEL_I32 || list.weight_type == ABEL_I64) edge.weight *= i % 3 ? 1 : -1;
    add_edge(&list, edge.source, edge.destination, edge.weight);
    add_edge(&list, edge.destination, edge.source, edge.weight);
  }
  free(drawn.edges);
  return list;
}

static void go_round(abel_runtime *runtime, edge_list list, struct route route) {
  const char *path = scratch_path(route.name);
  abel_graph *graph = graph_of(runtime, list);
  ASSERT_OK(abel_graph_write(runtime, graph, path, &(abel_write_options){.format = route.format}));
  abel_graph_destroy(graph);
  /* Text does not say that its reals are single. */
  graph = read_graph(
      runtime, path,
      &(abel_read_options){route.format, list.weight_type == ABEL_F32 ? ABEL_F32 : ABEL_NONE});
  assert_edges(abel_out_edges(graph), list);
  abel_graph_destroy(graph);
}

Test(round_trips, each_format_and_weight_type) {
  static const sample_weights kinds[] = {UNWEIGHTED, SPREAD_U32, LARGE_I32, SPREAD_U64,
                                         LARGE_I64,  UNIT_F32,   SPREAD_F64};
  for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
    edge_list list = common_graph(DISCONNECTED, kinds[kind]);
    for (size_t i = 0; i < COUNT_OF(routes); i++) {
      /* A format of many weight types meets every team by taking them in turn. */
      const bool in_turn = routes[i].holds == ANY_WEIGHTS || routes[i].holds == SOME_WEIGHTS;
      for (unsigned team = 0; team < TEAMS && can_hold(routes[i].holds, list.weight_type); team++)
        if (!in_turn || team == (kind + i) % TEAMS) go_round(team_runtime(team), list, routes[i]);
    }
    free(list.edges);
  }
}

Test(round_trips, files_of_several_blocks) {
  edge_list lists[] = {common_graph(HUBS, LARGE_I32), common_graph(LARGE, UNWEIGHTED)};
  for (size_t i = 0; i < COUNT_OF(routes); i++) {
    edge_list list = lists[routes[i].holds == NO_WEIGHTS];
    for (unsigned team = 0; team < TEAMS && can_hold(routes[i].holds, list.weight_type); team++)
      go_round(team_runtime(team), list, routes[i]);
  }
  size_t size;
  read_file(scratch_path("x.adjlist"), &size); /* the shortest text */
  cr_assert_gt(size, 1 << 18);
  for (size_t i = 0; i < COUNT_OF(lists); i++) free(lists[i].edges);
}

Test(round_trips, loops_lone_nodes_and_direction) {
  static const char *const names[] = {"x.gr",      "x.e",      "x.mtx",     "x.ligra",
                                      "x.adjlist", "x.config", "x.graphml", "x.gml"};
  static const sample_shape shapes[] = {ONE_NODE, NO_EDGES, SPARSE};
  for (size_t shape = 0; shape < COUNT_OF(shapes); shape++) {
    edge_list list = sample_graph(shapes[shape], UNWEIGHTED);
    for (size_t i = 0; i < COUNT_OF(names); i++)
      go_round(any_runtime(), list, (struct route){names[i]});
    free(list.edges);
  }
}

Test(round_trips, each_compression) {
  static const char *const names[] = {
      "x.el.gz",      "x.mtx.bz2",       "x.gr.xz",     "x.csv.zst",       "x.gr.tar", "x.el.tgz",
      "x.mtx.tar.gz", "x.graph.tar.bz2", "x.el.tar.xz", "x.ligra.tar.zst", "x.tsv.zip"};
  edge_list list = common_graph(DISCONNECTED, SPREAD_U32);
  for (size_t i = 0; i < COUNT_OF(names); i++)
    for (unsigned team = 0; team < TEAMS; team++)
      go_round(team_runtime(team), list, (struct route){names[i]});
  free(list.edges);
}
