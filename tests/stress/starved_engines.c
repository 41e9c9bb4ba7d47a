/* The three engines and the runtime's tools, with memory running out at each request. */
#include "tests/stress/starve.h"

#include <stdlib.h>
#include <unistd.h>

enum { UPDATES = 300 /* enough for a parallel batch */ };

static int variant;

static abel_update update_at(uint64_t index) {
  return (abel_update){index % 3 ? ABEL_INSERT : ABEL_DELETE_LIGHTEST,
                       (abel_node)(scramble(index) % 12), (abel_node)(scramble(~index) % 45), 2};
}

static abel_status change(abel_runtime *runtime, abel_graph *graph) {
  abel_dynamic *dynamic;
  abel_graph *snapshot = NULL;
  const abel_update updates[] = {{ABEL_INSERT, 1, 70, 0.5}, {ABEL_INSERT, 1, 70, 0.5}};
  abel_status status = abel_dynamic_create(&dynamic, runtime, graph);
  if (!status) status = abel_dynamic_grow(dynamic, 50);
  if (!status) status = abel_dynamic_apply(dynamic, updates, COUNT_OF(updates), NULL);
  if (!status) status = abel_dynamic_snapshot(&snapshot, dynamic);
  REQUIRE(status || abel_out_edges(snapshot)->edges == abel_out_edges(graph)->edges + 2);
  abel_graph_destroy(snapshot);
  abel_dynamic_destroy(dynamic);
  return status;
}

static abel_status serve_client(abel_incremental *engine) {
  abel_scheduler *scheduler;
  abel_client *client = NULL;
  abel_status status = abel_scheduler_create(&scheduler, engine, NULL);
  if (!status) status = abel_client_create(&client, scheduler);
  for (uint64_t i = 0; i < 20 && !status; i++) {
    const abel_update update = update_at(UPDATES + i);
    status = abel_client_submit(client, &update);
  }
  if (!status) status = abel_client_wait(client, NULL);
  abel_client_destroy(client);
  abel_scheduler_destroy(scheduler);
  return status;
}

static void ignore_change(abel_node node, double value, const abel_update *cause, void *context) {
  (void)node, (void)value, (void)cause, (void)context;
}

static abel_status keep_current(abel_runtime *runtime, abel_graph *graph) {
  abel_dynamic *dynamic;
  abel_incremental *engine = NULL;
  abel_reader *reader = NULL;
  abel_update updates[UPDATES];
  for (size_t i = 0; i < UPDATES; i++) updates[i] = update_at(i);
  abel_status status = abel_dynamic_create(&dynamic, runtime, graph);
  if (!status)
    status = variant == 1 ? abel_incremental_pagerank(&engine, dynamic, NULL)
                          : abel_incremental_create(&engine, dynamic,
                                                    variant ? abel_rule_wcc() : abel_rule_sssp(0));
  if (!status) status = abel_reader_create(&reader, dynamic);
  if (!status) abel_incremental_watch(engine, ignore_change, NULL);
  if (!status) status = abel_incremental_grow(engine, 42);
  if (!status) status = abel_incremental_apply(engine, updates, UPDATES, NULL);
  if (!status)
    status = abel_incremental_apply(engine, &(abel_update){ABEL_REMOVE_NODE, 3}, 1, NULL);
  if (!status && variant == 0) status = serve_client(engine);
  if (!status) status = abel_incremental_check(engine);
  abel_reader_destroy(reader);
  abel_incremental_destroy(engine);
  abel_dynamic_destroy(dynamic);
  return status;
}

/* Twice, so that the second time restores a checkpoint. The edges are enough to need an index. */
static abel_status keep_a_journal(abel_runtime *runtime, abel_graph *graph) {
  char folder[] = "/tmp/abel-starved-XXXXXX";
  REQUIRE(mkdtemp(folder));
  abel_update updates[70];
  for (size_t i = 0; i < COUNT_OF(updates); i++)
    updates[i] = (abel_update){ABEL_INSERT, 1, 50, (double)i};
  abel_status status = ABEL_OK;
  for (size_t start = 0; start < 2 && !status; start++) {
    abel_dynamic *dynamic;
    abel_journal *journal = NULL;
    status = abel_dynamic_create(&dynamic, runtime, graph);
    if (!status) status = abel_journal_open(&journal, dynamic, folder, &(abel_journal_options){1});
    REQUIRE(status || abel_dynamic_in_degree(dynamic, 50) == start * COUNT_OF(updates));
    if (!status && start == 0)
      status = abel_dynamic_apply(dynamic, updates, COUNT_OF(updates), NULL);
    abel_status closed = abel_journal_close(journal);
    if (!status) status = closed;
    abel_dynamic_destroy(dynamic);
  }
  char file[sizeof folder + sizeof "/journal"];
  snprintf(file, sizeof file, "%s/journal", folder);
  unlink(file);
  REQUIRE(rmdir(folder) == 0);
  return status;
}

/* Both programs count each node's in-edges. */
static double same(double signal, double weight, const void *context) {
  (void)weight, (void)context;
  return signal;
}
static double add(double a, double b) { return a + b; }
ABEL_DEFINE_STREAM_KERNEL(counting, same, add)

static double start_counting(void *state, abel_node node, uint64_t out_degree,
                             abel_stream_step *step) {
  (void)state, (void)node, (void)out_degree, (void)step;
  return 1;
}

static double keep_count(void *state, double count, abel_stream_step *step) {
  step->totals[0] += *(double *)state = count;
  return 1;
}

static abel_status stream(abel_runtime *runtime, abel_graph *graph) {
  static const char *const names[][2] = {
      {"g.gr", "g.grid"}, {"g.el", "copy.gr"}, {"g.el.gz", "g.grid"}};
  const abel_disk_options disk = {2 << 20};
  const abel_stream_program program = {sizeof(double), 0,          &counting,
                                       start_counting, keep_count, .iterations = 2};
  abel_stream *opened = NULL;
  abel_stream_step last;
  abel_status status = abel_graph_write(runtime, graph, scratch_path(names[variant][0]), NULL);
  if (!status)
    status = abel_convert_on_disk(NULL, runtime, scratch_path(names[variant][0]), NULL,
                                  scratch_path(names[variant][1]), NULL, &disk);
  if (!status)
    status = abel_stream_open(&opened, runtime, scratch_path(names[variant][1]), NULL, &disk);
  if (!status) status = abel_stream_run(&last, opened, &program);
  REQUIRE(status || last.previous[0] == (double)abel_out_edges(graph)->edges);
  abel_stream_close(opened);
  return status;
}

static void count_in_edges(abel_vertex *vertex, double *count, const double *message) {
  if (vertex->superstep == 0) abel_broadcast(vertex, &(double){1});
  if (message) abel_aggregate(vertex, 0, *count = *message);
  abel_vote_to_halt(vertex);
}
ABEL_DEFINE_PREGEL(in_degrees, double, double, count_in_edges, add)

static int print_count(char *text, size_t size, const void *count) {
  return snprintf(text, size, "%g", *(const double *)count);
}

static abel_status pregel(abel_runtime *runtime, abel_graph *graph) {
  abel_pregel_result result;
  abel_status status = abel_pregel_run(&result, runtime, graph, &in_degrees,
                                       &(abel_pregel_options){.delivery = (abel_delivery)variant});
  REQUIRE(status || result.aggregated[0] == (double)abel_out_edges(graph)->edges);
  if (!status)
    status = abel_pregel_write(runtime, graph, &in_degrees, result.values, print_count,
                               scratch_path("counts"));
  abel_free(result.values);
  return status;
}

static void count_down(abel_iteration *iteration, const void *item, void *guard) {
  int left = *(const int *)item - 1;
  if (abel_acquire(iteration, guard) && abel_scratch(iteration, 5000) && abel_commit(iteration) &&
      left)
    abel_iteration_push(iteration, 0, &left);
}

static abel_status speculate_in_a_trace(abel_runtime *runtime, abel_graph *unused) {
  (void)unused;
  abel_guard guard = {0};
  FILE *nowhere = fopen("/dev/null", "w");
  REQUIRE(nowhere);
  abel_status status = abel_trace_start(runtime);
  if (!status)
    status = abel_speculate(runtime, abel_fifo(NULL),
                            (abel_work){sizeof(int), (const int[]){3, 4}, 2, NULL, "Count"},
                            count_down, &guard, &(abel_speculate_options){variant, 0});
  if (!status) status = abel_trace_write(runtime, nowhere);
  fclose(nowhere);
  REQUIRE(guard.holder == 0);
  return status;
}

static void bud(abel_iteration *iteration, const void *item, void *morph) {
  abel_morph_node *node =
      abel_morph_reach(morph, iteration, abel_morph_original(*(const abel_node *)item));
  if (!node || !abel_commit(iteration)) return;
  abel_morph_node *leaf = abel_morph_add(morph, iteration);
  if (leaf) abel_morph_link(morph, iteration, node, leaf, NULL);
}

static abel_status rewrite(abel_runtime *runtime, abel_graph *graph) {
  const abel_csr *csr = abel_out_edges(graph);
  abel_morph *morph;
  abel_graph *grown = NULL;
  abel_status status =
      abel_morph_from_graph(&morph, runtime, graph, &(abel_morph_options){.directed = true});
  if (!status)
    status = abel_speculate(runtime, abel_fifo(NULL),
                            (abel_work){sizeof(abel_node), .count = csr->nodes, .range = true}, bud,
                            morph, NULL);
  if (!status) status = abel_morph_to_graph(&grown, morph);
  REQUIRE(status || abel_out_edges(grown)->edges == csr->edges + csr->nodes);
  abel_graph_destroy(grown);
  abel_morph_destroy(morph);
  return status;
}

static abel_status make_meshes(abel_runtime *runtime, abel_graph *unused) {
  (void)unused;
  const abel_mesh input = {6, (abel_point[]){{0, 0}, {9, 0}, {9, 1}, {0, 1}, {4, 0.5}, {0, 0}}};
  abel_mesh meshes[3] = {0};
  abel_status status = abel_delaunay(&meshes[0], runtime, &input, NULL);
  if (!status) status = abel_delaunay_check(runtime, &input, &meshes[0]);
  if (!status) status = abel_mesh_write(runtime, &meshes[0], scratch_path("mesh"));
  if (!status) status = abel_mesh_read(&meshes[1], runtime, scratch_path("mesh"), NULL);
  if (!status) status = abel_refine(&meshes[2], runtime, &meshes[1], NULL);
  if (!status) status = abel_refine_check(runtime, &meshes[1], &meshes[2], NULL);
  for (size_t i = 0; i < COUNT_OF(meshes); i++) abel_mesh_release(&meshes[i]);
  return status;
}

static int compare_ints(const void *left, const void *right, void *context) {
  (void)context;
  return *(const int *)left - *(const int *)right;
}

static abel_status use_tools(abel_runtime *runtime, abel_graph *unused) {
  (void)unused;
  void *made[] = {abel_per_thread(runtime, 1), abel_per_socket(runtime, 1),
                  abel_bitset_create(runtime, 1 << 24), abel_reducer_create(runtime, ABEL_SUM)};
  abel_status status = ABEL_OK;
  for (size_t i = 0; i < COUNT_OF(made); abel_free(made[i++]))
    if (!made[i]) status = ABEL_ERROR_MEMORY;
  return status ? status : abel_sort(runtime, (int[]){2, 1}, 2, sizeof(int), compare_ints, NULL);
}

int main(void) {
  STARVE(change);
  STARVE(use_tools);
  STARVE(rewrite);
  STARVE(make_meshes);
  STARVE(keep_a_journal);
  for (variant = 0; variant < 2; variant++) STARVE(speculate_in_a_trace);
  for (variant = 0; variant < 3; variant++) {
    STARVE(keep_current);
    STARVE(stream);
    STARVE(pregel);
  }
  return 0;
}
