/* Owner computes: a mailbox for each thread, wrapped around another work list.
 *
 * A batch is posted when it is full, or when its sender has nothing else to do. Threads read their
 * mail before other work. A thread that finds a mailbox overfull takes nothing but its own mail
 * until that one drains, which bounds the memory in flight and cannot deadlock: whoever it waits
 * for reads mail too, waiting or not. It waits by giving the loop empty chunks, since the same
 * thread may have to stand in for that mailbox's owner. */
#include "runtime/policy.h"
#include "runtime/status.h"
#include "runtime/util.h"
#include "worklists/kept_options.h"
#include "worklists/mailbox.h"

#include <abel/memory.h>
#include <abel/policy.h>
#include <abel/worklists.h>

#include <stdlib.h>

enum {
  ITEMS_IN_OUTBOXES = 4096 /* of a thread, by default */,
  SMALLEST_BATCH = 16,
  LARGEST_BATCH = 256,
  BATCHES_IN_FLIGHT = 2048 /* to all of a team */,
  LEAST_OVERFULL = 16
};

typedef struct lane {
  mailbox mailbox;
  abel_chunk *collected; /* out of the mailbox, oldest first */
  mailbox *overfull;
  bool has_unposted;
  abel_chunk *outboxes[]; /* by rank */
} lane;

typedef struct owner_computes {
  uint32_t batch_size;
  const abel_policy *inner;
  void *inner_state;
  abel_slots *lanes;
} owner_computes;

static abel_status create(void **state, abel_runtime *runtime, const void *given) {
  static const abel_chunked_options at_home = {.no_stealing = true};
  const abel_owner_options *options = given;
  abel_worklist inner = options && options->pushes.policy ? options->pushes : abel_fifo(&at_home);
  uint32_t batch_size = options && options->chunk_size
                            ? options->chunk_size
                            : (uint32_t)clamp_u64(ITEMS_IN_OUTBOXES / abel_thread_count(runtime),
                                                  SMALLEST_BATCH, LARGEST_BATCH);
  abel_status status = abel_check_policy(inner.policy);
  if (!status) status = abel_check_chunk_size(batch_size);
  if (status) return status;
  owner_computes *list = malloc(sizeof *list);
  if (!list) return abel_out_of_memory();
  list->batch_size = batch_size;
  list->inner = inner.policy;
  list->lanes =
      abel_per_thread(runtime, sizeof(lane) + abel_thread_count(runtime) * sizeof(abel_chunk *));
  status = list->lanes ? inner.policy->create(&list->inner_state, runtime, inner.options)
                       : ABEL_ERROR_MEMORY;
  if (status) {
    abel_free(list->lanes);
    free(list);
    return status;
  }
  *state = list;
  return ABEL_OK;
}

static void destroy(void *state) {
  owner_computes *list = state;
  list->inner->destroy(list->inner_state);
  abel_free(list->lanes);
  free(list);
}

static lane *lane_at(const owner_computes *list, unsigned rank) {
  return abel_slot(list->lanes, rank);
}

static unsigned overfull_at(const abel_loop *loop) {
  return (unsigned)max_u64(BATCHES_IN_FLIGHT / loop->worker->team_size, LEAST_OVERFULL);
}

static void post(const owner_computes *list, lane *mine, abel_loop *loop, unsigned rank) {
  abel_chunk *batch = mine->outboxes[rank];
  if (!batch) return;
  mine->outboxes[rank] = NULL;
  abel_chunk_seal(loop, batch);
  abel_loop_count_mail(loop, 1);
  mailbox *box = &lane_at(list, rank)->mailbox;
  if (mailbox_post(box, batch) >= overfull_at(loop)) mine->overfull = box;
}

static abel_chunk *outbox(void *state, abel_loop *loop, unsigned rank) {
  const owner_computes *list = state;
  lane *mine = lane_at(list, loop->worker->rank);
  post(list, mine, loop, rank);
  mine->has_unposted = true;
  mine->outboxes[rank] = abel_chunk_create(loop, list->batch_size);
  return mine->outboxes[rank];
}

static abel_chunk *receive(lane *mine, abel_loop *loop) {
  if (!mine->collected && mailbox_has_mail(&mine->mailbox))
    mine->collected = mailbox_collect(&mine->mailbox);
  abel_chunk *batch = mine->collected;
  if (!batch) return NULL;
  mine->collected = batch->next;
  abel_loop_count_mail(loop, -1);
  return batch;
}

static abel_chunk *take(void *state, abel_loop *loop) {
  const owner_computes *list = state;
  const abel_worker *worker = loop->worker;
  lane *mine = lane_at(list, worker->rank);
  abel_chunk *chunk = receive(mine, loop);
  if (!chunk && mine->overfull) {
    if (mailbox_waiting(mine->overfull) >= overfull_at(loop)) return abel_chunk_create(loop, 1);
    mine->overfull = NULL;
  }
  if (!chunk) chunk = list->inner->take(list->inner_state, loop);
  if (chunk || !mine->has_unposted) return chunk;
  mine->has_unposted = false;
  for (unsigned rank = 0; rank < worker->team_size; rank++) post(list, mine, loop, rank);
  return receive(mine, loop);
}

static bool has_work(void *state, abel_loop *loop) {
  const owner_computes *list = state;
  return mailbox_has_mail(&lane_at(list, loop->worker->rank)->mailbox) ||
         list->inner->has_work(list->inner_state, loop);
}

static void attach(void *state, abel_loop *loop) {
  const owner_computes *list = state;
  if (list->inner->attach) list->inner->attach(list->inner_state, loop);
}

static abel_chunk *room(void *state, abel_loop *loop, uint64_t bucket) {
  const owner_computes *list = state;
  return list->inner->room(list->inner_state, loop, bucket);
}

static bool propose_round(void *state, abel_loop *loop, uint64_t *key) {
  const owner_computes *list = state;
  return list->inner->propose_round && list->inner->propose_round(list->inner_state, loop, key);
}

static void start_round(void *state, abel_loop *loop, const abel_round *round) {
  const owner_computes *list = state;
  list->inner->start_round(list->inner_state, loop, round);
}

static bool inner_allows_stand_ins(const void *given) {
  const abel_owner_options *options = given;
  return !options || !options->pushes.policy || allows_stand_ins(options->pushes);
}

abel_worklist abel_owner_computes(const abel_owner_options *given) {
  static const abel_policy policy = {.create = create,
                                     .destroy = destroy,
                                     .attach = attach,
                                     .room = room,
                                     .take = take,
                                     .has_work = has_work,
                                     .propose_round = propose_round,
                                     .start_round = start_round,
                                     .outbox = outbox,
                                     .allows_stand_ins = inner_allows_stand_ins};
  if (!given) return (abel_worklist){&policy, NULL};
  abel_owner_options options;
  memset(&options, 0, sizeof options);
  options.chunk_size = given->chunk_size;
  options.pushes = given->pushes;
  return abel_worklist_with(&policy, &options, sizeof options);
}
