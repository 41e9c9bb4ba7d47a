#include "lonestar/common/distance_report.h"
#include "lonestar/common/route_flags.h"

#include <abel/abel.h>

#include <math.h>

enum { SERIAL = 0x100, AUTOMATIC = UINT16_MAX };

static const cli_choice algorithms[] = {
    {"AutoAlgo", ABEL_SSSP_AUTO, "The fastest for the graph (default)"},
    {"deltaStep", ABEL_SSSP_DELTA_STEP, "Delta-stepping whose buckets may overlap; also deltaTile"},
    {"deltaTile", ABEL_SSSP_DELTA_STEP, NULL},
    {"deltaStepBarrier", ABEL_SSSP_DELTA_STEP_BARRIER, "With -delta, one bucket at a time"},
    {"serDelta", ABEL_SSSP_DELTA_STEP | SERIAL, "Delta-stepping on one thread; also serDeltaTile"},
    {"serDeltaTile", ABEL_SSSP_DELTA_STEP | SERIAL, NULL},
    {"dijkstra", ABEL_SSSP_DIJKSTRA, "Serial Dijkstra; also dijkstraTile"},
    {"dijkstraTile", ABEL_SSSP_DIJKSTRA, NULL},
    {"topo", ABEL_SSSP_BELLMAN_FORD, "Bellman-Ford in rounds; also topoTile"},
    {"topoTile", ABEL_SSSP_BELLMAN_FORD, NULL},
    {0}};

static const cli_choice *algorithm = algorithms;
static uint32_t delta_shift = AUTOMATIC;
static const char *report_id;
static const char *path_id;
static abel_node report_node;
static abel_node path_target;
static abel_sssp_options options;

static const cli_option flags[] = {
    {"algo", "NAME", "The algorithm:", .choice = &algorithm, .choices = algorithms},
    {"delta", "SHIFT", "Buckets are 2^SHIFT wide (default: automatic)", .u32 = &delta_shift,
     .most = 63},
    {"reportNode", "ID", "Print this node's distance (default: the second)", .text = &report_id},
    {"path", "ID", "Print a shortest path to this node", .text = &path_id},
    {0}};

/* A search of a dense graph is faster if that is known to be symmetric, and finding out takes about
 * what that saves in one. */
static bool gains_from_symmetry(const app_run *run) {
  enum { DENSE_DEGREE = 8, SEARCHES_TO_REPAY = 2 };
  const abel_csr *csr = abel_out_edges(run->graph);
  return options.algorithm == ABEL_SSSP_AUTO && options.delta == 0 &&
         csr->edges >= (uint64_t)DENSE_DEGREE * csr->nodes && run->trials >= SEARCHES_TO_REPAY;
}

static abel_status prepare(app_run *run) {
  abel_status status = find_report_node(&report_node, run, report_id);
  if (!status) status = prepare_routes(run);
  if (!status && gains_from_symmetry(run)) status = app_notice_symmetry(run);
  return status ? status : app_find_node(&path_target, run, "path", path_id, ABEL_NO_NODE);
}

static abel_status solve(app_run *run) {
  return abel_sssp(&run->result, run->runtime, run->graph, run->start, &options);
}

static abel_status report_path(const app_run *run) {
  abel_node *path;
  size_t length;
  abel_status status = abel_sssp_path(&path, &length, run->runtime, run->graph, run->start,
                                      path_target, run->result);
  if (status) return status;
  print_path(run, path_target, path, length);
  abel_free(path);
  return ABEL_OK;
}

static abel_status report(const app_run *run) {
  abel_status status = report_distances(run, report_node);
  return status || !path_id ? status : report_path(run);
}

static abel_status check(app_run *run) {
  report_unvisited(run, "sssp-cpu");
  return abel_sssp_check(run->runtime, run->graph, run->start, run->result);
}

static abel_status configure(app_run *run) {
  static const full_search own = {solve, report, check, "algo delta path", &report_node};
  run->serial = algorithm->value & SERIAL;
  options.algorithm = (abel_sssp_algorithm)(algorithm->value & ~SERIAL);
  options.delta = delta_shift == AUTOMATIC ? 0 : ldexp(1, (int)delta_shift);
  if (options.algorithm == ABEL_SSSP_DIJKSTRA || options.algorithm == ABEL_SSSP_BELLMAN_FORD)
    cli_ignore("delta", "by an algorithm without buckets");
  return configure_routes(run, &own);
}

int main(int argc, char **argv) {
  static const app sssp = {.summary = "Shortest paths from one node to all others.",
                           .example = "roads.gr -startNode 7 -path 42 -o distances.txt",
                           .heading = "distance",
                           .flags = flags,
                           .more_flags = {route_flags},
                           .uses_weights = true,
                           .uses_start = true,
                           .verified = "Verification successful.",
                           .configure = configure,
                           .prepare = prepare,
                           .solve = solve_routes,
                           .report = report_routes,
                           .check = check_routes,
                           .write = write_routes,
                           .conclude = conclude_routes};
  return app_main(&sssp, argc, argv);
}
