/* A maximal independent set, after Luby (1986), with the nodes in one shuffled order. In each
 * iteration, an undecided node joins if no undecided neighbour comes before it, and leaves if one
 * has joined. An edge compares its own two ends, so signals and updates are one byte. */
#include "lonestar/stream/algorithm.h"

/* A node's standing is its signal too. An update is the highest among the neighbours that count. */
enum { LEFT_OUT, UNDECIDED, MEMBER };

static bool start(uint8_t *standing, uint8_t *signal, abel_node node, uint64_t out_degree,
                  abel_stream_step *step) {
  (void)node, (void)out_degree, (void)step;
  *signal = *standing = UNDECIDED;
  return true;
}

static uint8_t hinder(uint8_t standing, abel_hop hop) {
  return standing == MEMBER || shuffle_id(hop.from) < shuffle_id(hop.to) ? standing : LEFT_OUT;
}

static uint8_t no_hindrance(void) { return LEFT_OUT; }
static uint8_t higher(uint8_t one, uint8_t other) { return one > other ? one : other; }

static bool decide(uint8_t *standing, uint8_t *signal, uint8_t hindrance, abel_node node,
                   abel_stream_step *step) {
  (void)node, (void)step;
  if (*standing != UNDECIDED) return false;
  if (hindrance != UNDECIDED) *standing = hindrance == MEMBER ? LEFT_OUT : MEMBER;
  return (*signal = *standing) != LEFT_OUT;
}

ABEL_DEFINE_STREAM_FUNCTIONS(choosing, uint8_t, uint8_t, uint8_t, .start = start, .scatter = hinder,
                             .nothing = no_hindrance, .gather = higher, .apply = decide)

static abel_status configure(app_run *run) {
  run->heading = "member";
  stream_ignore_goals();
  return ABEL_OK;
}

static abel_status solve(app_run *run, abel_stream *stream) {
  (void)run;
  return stream_run(NULL, stream,
                    &(abel_stream_program){.functions = &choosing, .undirected = true});
}

static abel_status results(abel_values *members, const void *states, size_t count) {
  members->type = ABEL_U32;
  for (size_t i = 0; i < count; i++)
    ((uint32_t *)members->data)[i] = ((const uint8_t *)states)[i] == MEMBER;
  return ABEL_OK;
}

static void count_members(abel_values members, abel_node first, uint32_t count, void *total) {
  (void)first;
  for (uint32_t i = 0; i < count; i++) *(uint32_t *)total += ((const uint32_t *)members.data)[i];
}

static abel_status report(const app_run *run, const abel_stream *stream) {
  uint32_t members = 0;
  abel_status status = stream_visit_results(stream, &stream_mis, count_members, &members);
  if (!status) fprintf(run->out, "Cardinality of maximal independent set: %u\n", members);
  return status;
}

static abel_status check(app_run *run, abel_stream *stream) {
  return stream_check_in_memory(run, stream, &stream_mis, abel_mis_check);
}

const stream_algorithm stream_mis = {configure, solve, NULL, report, check, results};
