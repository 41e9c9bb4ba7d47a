/* Strong components by colouring (Orzan, 2004). Within each group, at first one of all nodes:
 *
 * 1. Each node takes the least shuffled id that reaches it. Equal colours are the new groups.
 * 2. Those that reach their colour's own node are its component, and are settled.
 *
 * A node's unsettled ancestors in its group are halved on average each time, so there are about
 * log N rounds. Last, each component's lowest node gives it its label. All three steps spread the
 * least value within a group, and differ only in their start. */
#include "lonestar/stream/algorithm.h"

typedef struct offer {
  uint32_t group;
  uint32_t value;
} offer;

typedef struct member {
  offer own;
  bool settled;
} member;

typedef struct phase {
  enum { FIRST_COLOURING, CONFIRMING, COLOURING, LABELLING } kind;
  const uint64_t *lowest; /* for the last */
} phase;

enum { CONFIRMED = 0 }; /* no value is less, so a settled node stays out of all that follows */

static offer no_offer(void) { return (offer){0, UINT32_MAX}; }

static bool start(member *self, offer *signal, abel_node node, uint64_t out_degree,
                  abel_stream_step *step) {
  (void)out_degree;
  const phase *now = step->context;
  const uint32_t none = no_offer().value;
  self->settled |= now->kind == COLOURING && self->own.value == CONFIRMED;
  if (now->kind == LABELLING)
    self->own.value = abel_bit_test(now->lowest, node) ? node : none;
  else if (self->settled)
    return false;
  else if (now->kind == CONFIRMING)
    self->own = (offer){self->own.value, self->own.value == shuffle_id(node) ? CONFIRMED : none};
  else
    self->own.value = shuffle_id(node);
  *signal = self->own;
  /* One id shuffles to `none`, and its node must keep the rounds going too. */
  return self->own.value != none || now->kind == FIRST_COLOURING || now->kind == COLOURING;
}

static bool in_group(const member *self, offer update) { return update.group == self->own.group; }
static offer lesser(offer one, offer other) { return other.value < one.value ? other : one; }

static bool take(member *self, offer *signal, offer best, abel_node node, abel_stream_step *step) {
  (void)node, (void)step;
  if (best.value >= self->own.value) return false;
  *signal = self->own = best;
  return true;
}

ABEL_DEFINE_STREAM_FUNCTIONS(spreading, member, offer, offer, .start = start, .admit = in_group,
                             .nothing = no_offer, .gather = lesser, .apply = take)

static abel_status spread(abel_stream_step *last, abel_stream *stream, phase now) {
  return stream_run(last, stream,
                    &(abel_stream_program){.functions = &spreading,
                                           .only_on_updates = true,
                                           .monotone = true,
                                           .undirected = cli_symmetrizes(),
                                           .backward = now.kind == CONFIRMING,
                                           .resumes = now.kind != FIRST_COLOURING,
                                           .context = &now});
}

static abel_status solve(app_run *run, abel_stream *stream) {
  (void)run;
  abel_stream_step colouring;
  abel_status status = spread(&colouring, stream, (phase){FIRST_COLOURING});
  while (!status && colouring.iteration > 0) {
    status = spread(NULL, stream, (phase){CONFIRMING});
    if (!status) status = spread(&colouring, stream, (phase){COLOURING});
  }
  uint64_t *lowest = NULL;
  if (!status) status = stream_find_lowest(&lowest, stream);
  if (!status) status = spread(NULL, stream, (phase){LABELLING, lowest});
  stream_free_set(stream, lowest);
  return status;
}

static abel_status configure(app_run *run) {
  run->heading = "component";
  run->labels = true;
  stream_ignore_goals();
  return ABEL_OK;
}

static abel_status results(abel_values *labels, const void *states, size_t count) {
  labels->type = ABEL_U32;
  for (size_t i = 0; i < count; i++)
    ((abel_node *)labels->data)[i] = ((const member *)states)[i].own.value;
  return ABEL_OK;
}

static abel_status report(const app_run *run, const abel_stream *stream) {
  summary all = {COMPONENTS};
  abel_status status = stream_summarize(&all, stream, &stream_scc);
  if (!status) summary_print(run, &all);
  return status;
}

static abel_status check(app_run *run, abel_stream *stream) {
  return stream_check_in_memory(run, stream, &stream_scc,
                                cli_symmetrizes() ? abel_components_check : abel_scc_check);
}

const stream_algorithm stream_scc = {configure, solve, NULL, report, check, results};
