/* The conductance of a set: the edges that leave it, over the volume of the smaller side. A volume
 * is a sum of degrees. Edges count as undirected, and a loop counts twice. It takes one iteration.
 */
#include "lonestar/common/node_file.h"
#include "lonestar/stream/algorithm.h"
#include "runtime/util.h"

static const char *set_path;
static uint64_t *set;

const cli_option stream_conductance_flags[] = {
    {"set", "FILE", "For conductance: its nodes, one id a line (default: the odd ids)",
     .text = &set_path},
    {0}};

typedef struct edge_ends {
  uint64_t all;
  uint64_t crossing;
} edge_ends;

static edge_ends sides[2]; /* outside the set, and inside */

static bool start(edge_ends *self, bool *inside, abel_node node, uint64_t out_degree,
                  abel_stream_step *step) {
  (void)self, (void)out_degree;
  *inside = abel_bit_test(step->context, node);
  return true;
}

static edge_ends count_end(bool inside, abel_hop hop) {
  return (edge_ends){hop.from == hop.to ? 2 : 1, inside != abel_bit_test(hop.context, hop.to)};
}

static edge_ends no_ends(void) { return (edge_ends){0}; }
static edge_ends add(edge_ends one, edge_ends other) {
  return (edge_ends){one.all + other.all, one.crossing + other.crossing};
}

static bool keep(edge_ends *self, bool *inside, edge_ends counted, abel_node node,
                 abel_stream_step *step) {
  (void)inside, (void)node, (void)step;
  *self = counted;
  return false;
}

ABEL_DEFINE_STREAM_FUNCTIONS(counting, edge_ends, bool, edge_ends, .start = start,
                             .scatter = count_end, .nothing = no_ends, .gather = add, .apply = keep)

static abel_status configure(app_run *run) {
  run->heading = "crossing";
  stream_ignore_goals();
  return ABEL_OK;
}

static abel_status choose_set(const app_run *run, abel_stream *stream) {
  const abel_ids *ids = &run->graph->ids;
  if (!set_path && ids->names)
    return abel_fail(ABEL_ERROR_ARGUMENT, "the nodes have names, so conductance needs -set FILE");
  if (!(set = stream_create_set(stream))) return ABEL_ERROR_MEMORY;
  for (abel_node node = 0; !set_path && node < stream->feed.size.nodes; node++)
    if (id_number(ids, node) % 2) abel_bit_set(set, node);
  node_file list = {0};
  abel_status status =
      set_path ? read_node_file(&list, run, set_path, "member", LINE_OF_ONE_ID) : ABEL_OK;
  for (size_t i = 0; i < list.count && !status; i++) abel_bit_set(set, list.nodes[i]);
  release_node_file(&list);
  return status;
}

static abel_status add_to_sides(const void *states, abel_node first, uint32_t count, void *unused) {
  (void)unused;
  for (uint32_t i = 0; i < count; i++) {
    edge_ends *side = &sides[abel_bit_test(set, first + i)];
    *side = add(*side, ((const edge_ends *)states)[i]);
  }
  return ABEL_OK;
}

static abel_status solve(app_run *run, abel_stream *stream) {
  sides[0] = sides[1] = no_ends();
  abel_status status = set ? ABEL_OK : choose_set(run, stream);
  if (!status)
    status = stream_run(
        NULL, stream,
        &(abel_stream_program){.functions = &counting, .undirected = true, .context = set});
  if (!status) status = stream_require_symmetrized(stream, "conductance");
  return status ? status : stream_visit_states(stream, add_to_sides, NULL);
}

static abel_status results(abel_values *crossing, const void *states, size_t count) {
  crossing->type = ABEL_U64;
  for (size_t i = 0; i < count; i++)
    ((uint64_t *)crossing->data)[i] = ((const edge_ends *)states)[i].crossing;
  return ABEL_OK;
}

static abel_status report(const app_run *run, const abel_stream *stream) {
  (void)stream;
  const uint64_t smaller = min_u64(sides[0].all, sides[1].all);
  fprintf(run->out,
          "Cut edges: %" PRIu64 "\nVolume of the set: %" PRIu64 "\nVolume of the rest: %" PRIu64
          "\n",
          sides[1].crossing, sides[1].all, sides[0].all);
  if (smaller)
    fprintf(run->out, "Conductance: %.15g\n", (double)sides[1].crossing / (double)smaller);
  else
    fprintf(run->out, "Conductance: undefined, as one side has no edge\n");
  return ABEL_OK;
}

typedef struct recount {
  bool symmetric;
  edge_ends sides[2];
} recount;

/* In a symmetric graph, an edge's other end is counted with its reverse. */
static abel_status recount_edges(unsigned lane, uint32_t *records, uint32_t *spare, size_t count,
                                 void *context) {
  (void)lane, (void)spare;
  recount *job = context;
  for (const uint32_t *ends = records; ends < records + 2 * count; ends += 2)
    for (size_t end = 0; end < (job->symmetric && ends[0] != ends[1] ? 1 : 2); end++) {
      const bool inside = abel_bit_test(set, ends[end]);
      job->sides[inside].all++;
      job->sides[inside].crossing += inside != abel_bit_test(set, ends[!end]);
    }
  return ABEL_OK;
}

static abel_status check(app_run *run, abel_stream *stream) {
  (void)run;
  recount job = {stream->symmetric};
  abel_status status =
      abel_feed_run(&stream->feed, &(abel_feed_pass){1, false, recount_edges, &job, "checking"});
  if (status || memcmp(job.sides, sides, sizeof sides) == 0) return status;
  return abel_fail(ABEL_ERROR_CHECK, "verification failed: a recount gives another cut or volume");
}

static void conclude(void) { abel_free(set); }

const stream_algorithm stream_conductance = {configure, solve,   NULL,    report,
                                             check,     results, conclude};
