/* The steps around Boruvka's rounds: adding up the edges that they choose, and for -o, writing
 * them to a scratch file. That is then streamed as a graph of its own, to hang each tree from its
 * lowest node. */
#include "lonestar/stream/boruvka.h"
#include "runtime/util.h"

#include <math.h>

enum { PAIRS_AT_A_TIME = 1 << 12 };

static forest_sum forest;

/* The forest's edges, and a loop at each root, so that every node occurs. */
static struct {
  abel_file file;
  uint64_t written;
  size_t count;
  abel_node waiting[PAIRS_AT_A_TIME][2];
} pairs;

static abel_status flush_pairs(void) {
  const size_t bytes = pairs.count * sizeof *pairs.waiting;
  pairs.count = 0;
  pairs.written += bytes;
  return abel_file_write(&pairs.file, pairs.waiting, bytes, pairs.written - bytes);
}

static abel_status add_pair(abel_node one, abel_node other) {
  pairs.waiting[pairs.count][0] = one;
  pairs.waiting[pairs.count][1] = other;
  return ++pairs.count == PAIRS_AT_A_TIME ? flush_pairs() : ABEL_OK;
}

static abel_status add_edge(abel_node one, abel_node other, double weight, void *context) {
  const app_run *run = context;
  const bool whole = !abel_type_is_float(forest.type);
  char ids[2][ABEL_VALUE_TEXT_SIZE];
  if (isnan(weight) || (whole && is_beyond_doubles(fabs(weight), true)))
    return abel_fail(
        ABEL_ERROR_INPUT, "the edge between %s and %s has %s",
        abel_graph_node_id(run->graph, one, ids[0]), abel_graph_node_id(run->graph, other, ids[1]),
        isnan(weight) ? "weight nan; a spanning forest needs numbers"
                      : "a weight beyond 2^53, this engine's limit; abel-mst has none");
  forest_add(&forest,
             whole ? (abel_values){ABEL_I64, &(int64_t){(int64_t)weight}}
                   : (abel_values){ABEL_F64, &weight},
             0);
  return run->writes ? add_pair(one, other) : ABEL_OK;
}

static abel_status solve(app_run *run, abel_stream *stream) {
  forest = (forest_sum){stream->feed.size.weights.type};
  abel_file_close(&pairs.file);
  pairs.written = pairs.count = 0;
  abel_disk disk = stream->feed.disk;
  disk.options.more_scratch[0] = NULL; /* it has to be one file, to be opened again */
  abel_status status = run->writes ? abel_scratch_create(&pairs.file, &disk) : ABEL_OK;
  return status ? status : stream_boruvka(stream, add_edge, run);
}

static bool start_hanging(abel_node *parent, char *call, abel_node node, uint64_t out_degree,
                          abel_stream_step *step) {
  (void)call, (void)out_degree;
  *parent = abel_bit_test(step->context, node) ? node : ABEL_NO_NODE;
  return *parent == node;
}

static abel_node name_caller(char call, abel_hop hop) {
  (void)call;
  return hop.from;
}

static abel_node no_caller(void) { return ABEL_NO_NODE; }
static abel_node lower(abel_node one, abel_node other) { return other < one ? other : one; }

/* In a tree, the first to call is the parent. */
static bool hang(abel_node *parent, char *call, abel_node caller, abel_node node,
                 abel_stream_step *step) {
  (void)call, (void)node, (void)step;
  if (*parent != ABEL_NO_NODE) return false;
  *parent = caller;
  return true;
}

ABEL_DEFINE_STREAM_FUNCTIONS(hanging, abel_node, char, abel_node, .start = start_hanging,
                             .scatter = name_caller, .nothing = no_caller, .gather = lower,
                             .apply = hang)

/* Gives the stream the parents as its states. */
static abel_status hang_trees(abel_stream *stream, const uint64_t *roots) {
  const abel_feed *feed = &stream->feed;
  abel_stream_release(stream);
  char path[32];
  snprintf(path, sizeof path, "/proc/self/fd/%d", pairs.file.descriptors[0]);
  abel_disk_options disk = feed->disk.options;
  disk.memory = max_u64(feed_budget(feed, disk.memory), ABEL_LEAST_BUDGET);
  disk.no_direct = true;
  abel_stream *trees;
  abel_status status = abel_stream_open(&trees, feed->disk.runtime, path,
                                        &(abel_read_options){.format = "pairs32"}, &disk);
  if (status) return status;
  trees->feed.disk.reserved = feed->disk.reserved;
  status = abel_stream_run(NULL, trees,
                           &(abel_stream_program){.functions = &hanging,
                                                  .only_on_updates = true,
                                                  .monotone = true,
                                                  .undirected = true,
                                                  .context = roots});
  abel_stream_move_states(stream, trees);
  abel_stream_close(trees);
  return status;
}

static abel_status find_parents(app_run *run, abel_stream *stream) {
  if (!run->writes || stream->feed.size.nodes == 0) return ABEL_OK;
  uint64_t *roots;
  abel_status status = stream_find_lowest(&roots, stream);
  for (abel_node node = 0; node < stream->feed.size.nodes && !status; node++)
    if (abel_bit_test(roots, node)) status = add_pair(node, node);
  if (!status) status = flush_pairs();
  if (!status) status = hang_trees(stream, roots);
  stream_free_set(stream, roots);
  return status;
}

static abel_status configure(app_run *run) {
  run->heading = "parent";
  run->labels = run->uses_weights = true;
  stream_ignore_goals();
  return ABEL_OK;
}

static abel_status results(abel_values *parents, const void *states, size_t count) {
  parents->type = ABEL_U32;
  memcpy(parents->data, states, count * sizeof(abel_node));
  return ABEL_OK;
}

static abel_status report(const app_run *run, const abel_stream *stream) {
  forest_print(run, &forest, stream->feed.size.nodes);
  return ABEL_OK;
}

/* Ties may be broken otherwise, so only the size and the weight have to agree. */
static abel_status compare_in_memory(abel_runtime *runtime, const abel_graph *graph,
                                     abel_values unused) {
  (void)unused;
  const abel_values weights = abel_out_edges(graph)->weights;
  abel_forest other;
  abel_status status = abel_mst(&other, runtime, graph);
  if (status) return status;
  forest_sum expected = {weights.type};
  long double magnitude = 0;
  for (uint32_t i = 0; i < other.count; i++) {
    forest_add(&expected, weights, other.edges[i]);
    magnitude += fabs(abel_value_f64(weights, other.edges[i]));
  }
  abel_free(other.edges);
  const bool differs = abel_type_is_float(weights.type)
                           ? fabsl(expected.real - forest.real) > 1e-12 * magnitude
                           : expected.whole != forest.whole;
  if (expected.edges == forest.edges && !differs) return ABEL_OK;
  return abel_fail(ABEL_ERROR_CHECK,
                   "verification failed: in memory, the forest has %u edges and weighs %Lg",
                   expected.edges, expected.real);
}

static abel_status check(app_run *run, abel_stream *stream) {
  run->partial = "only the forest's size and weight";
  return stream_check_in_memory(run, stream, NULL, compare_in_memory);
}

static void conclude(void) { abel_file_close(&pairs.file); }

const stream_algorithm stream_mst = {configure, solve,   find_parents, report,
                                     check,     results, conclude};
