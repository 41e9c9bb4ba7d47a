#include "lonestar/common/distance_report.h"
#include "lonestar/common/route_flags.h"

#include <abel/abel.h>

#include <string.h>

static const cli_choice algorithms[] = {
    {"AutoAlgo", ABEL_BFS_AUTO, "The fastest for the graph (default)"},
    {"SyncDO", ABEL_BFS_DIRECTION_OPTIMISING, "Level by level, top-down or bottom-up"},
    {"Sync", ABEL_BFS_LEVELS, "Level by level, top-down; also SyncTile"},
    {"SyncTile", ABEL_BFS_LEVELS, NULL},
    {"Async", ABEL_BFS_ASYNC, "Without levels; also AsyncTile"},
    {"AsyncTile", ABEL_BFS_ASYNC, NULL},
    {0}};

static const cli_choice executions[] = {{"PARALLEL", false, NULL}, {"SERIAL", true, NULL}, {0}};

static const cli_choice *algorithm = algorithms;
static const cli_choice *execution = executions;
static abel_bfs_options options;
static const char *report_id;
static abel_node report_node;
static uint32_t runs;
static uint32_t parents_printed;
static uint32_t ignored;
static bool prints_parents;

static const cli_option flags[] = {
    {"algo", "NAME", "The algorithm:", .choice = &algorithm, .choices = algorithms},
    {"reportNode", "ID", "Print this node's depth (default: the second)", .text = &report_id},
    {"exec", "MODE", "PARALLEL, or SERIAL for one thread", .choice = &execution,
     .choices = executions},
    {"alpha", "N", "Turn bottom-up at 1/N of the edges left (default: 15, and by samples)",
     .u32 = &options.alpha, .positive = true},
    {"beta", "N", "Turn back below 1/N of the nodes (default: 18, or by samples)",
     .u32 = &options.beta, .positive = true},
    {"numPrint", "N", "Print the parents of the first N nodes", .u32 = &parents_printed},
    {"numRuns", "N", "The same as -trials", .u32 = &runs, .positive = true},
    {"preAlloc", "N", "Accepted for Galois' scripts; does nothing", .u32 = &ignored,
     .ignored = "memory is taken as it is needed"},
    {0}};

static bool turns(void) {
  return options.algorithm == ABEL_BFS_AUTO || options.algorithm == ABEL_BFS_DIRECTION_OPTIMISING;
}

static abel_status prepare(app_run *run) {
  abel_status status = find_report_node(&report_node, run, report_id);
  if (!status) status = prepare_routes(run);
  if (status || !(turns() || prints_parents)) return status;
  /* Building a directed graph's in-edges takes as long as some searches that go without. */
  enum { SEARCHES_TO_REPAY = 8 };
  bool may_go_without =
      options.algorithm == ABEL_BFS_AUTO && !prints_parents && run->trials < SEARCHES_TO_REPAY;
  return may_go_without ? app_notice_symmetry(run) : app_load_in_edges(run);
}

static abel_status solve(app_run *run) {
  return abel_bfs(&run->result, run->runtime, run->graph, run->start, &options);
}

static const char *parent_id(const app_run *run, abel_node node, char id[ABEL_VALUE_TEXT_SIZE]) {
  const abel_csr *in = abel_known_in_edges(run->graph);
  if (node == run->start) return abel_graph_node_id(run->graph, node, id);
  for (uint64_t edge = in->offsets[node]; edge < in->offsets[node + 1]; edge++)
    if (abel_value_u64(run->result, in->neighbours[edge]) + 1 == abel_value_u64(run->result, node))
      return abel_graph_node_id(run->graph, in->neighbours[edge], id);
  return GALOIS_INFINITY;
}

static abel_status report(const app_run *run) {
  char id[ABEL_VALUE_TEXT_SIZE];
  char parent[ABEL_VALUE_TEXT_SIZE];
  if (prints_parents)
    fprintf(run->out, "Node %s has parent %s\n", abel_graph_node_id(run->graph, report_node, id),
            parent_id(run, report_node, parent));
  for (abel_node node = 0; node < parents_printed && node < abel_out_edges(run->graph)->nodes;
       node++)
    fprintf(run->out, "parent[%s] : %s\n", abel_graph_node_id(run->graph, node, id),
            parent_id(run, node, parent));
  return report_distances(run, report_node);
}

static abel_status check(app_run *run) {
  report_unvisited(run, "bfs-cpu");
  return abel_bfs_check(run->runtime, run->graph, run->start, run->result);
}

static abel_status configure(app_run *run) {
  static const full_search own = {solve, report, check, "algo alpha beta numPrint", &report_node};
  run->serial = execution->value;
  if (runs) run->trials = runs;
  options.algorithm = (abel_bfs_algorithm)algorithm->value;
  if (runs) cli_ignore("trials", "beside -numRuns");
  if (!turns()) cli_ignore("alpha beta", "by a search that never turns bottom-up");
  prints_parents |= parents_printed > 0;
  return configure_routes(run, &own);
}

int main(int argc, char **argv) {
  static const app bfs = {.summary =
                              "Breadth-first search: the fewest hops from one node to all others.",
                          .example = "social.gr -startNode 7 -o depths.txt",
                          .heading = "depth",
                          .flags = flags,
                          .more_flags = {route_flags},
                          .uses_start = true,
                          .verified = "Verification successful.",
                          .configure = configure,
                          .prepare = prepare,
                          .solve = solve_routes,
                          .report = report_routes,
                          .check = check_routes,
                          .write = write_routes,
                          .conclude = conclude_routes};
  prints_parents = strcmp(cli_name(), "bfs-directionopt-cpu") == 0;
  if (prints_parents) parents_printed = 10;
  return app_main(&bfs, argc, argv);
}
