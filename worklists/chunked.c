/* Chunked FIFO and LIFO, and their bulk-synchronous form. They differ only in where a
 * full chunk goes: to the back of its queue group's queue, to its front, or aside until the next
 * round.
 */
#include "runtime/policy.h"
#include "runtime/status.h"
#include "runtime/trace.h"
#include "worklists/chunk_queue.h"
#include "worklists/kept_options.h"
#include "worklists/order.h"

#include <abel/worklists.h>

#include <stdlib.h>

typedef enum discipline { FIFO, LIFO, ROUNDS } discipline;

typedef struct lane {
  abel_chunk *filling;
  chunk_list next_round;
} lane;

typedef struct chunked {
  discipline discipline;
  uint32_t chunk_size;
  bool stealing;
  abel_slots *lanes;  /* by rank */
  abel_slots *queues; /* by queue group, or by rank without stealing */
} chunked;

static void destroy(void *state) {
  chunked *list = state;
  abel_free(list->lanes);
  abel_free(list->queues);
  free(list);
}

static abel_status create(void **state, abel_runtime *runtime, const abel_chunked_options *options,
                          discipline order) {
  uint32_t chunk_size = options && options->chunk_size ? options->chunk_size : DEFAULT_CHUNK_SIZE;
  if (abel_check_chunk_size(chunk_size)) return ABEL_ERROR_ARGUMENT;
  chunked *list = malloc(sizeof *list);
  if (!list) return abel_out_of_memory();
  list->discipline = order;
  list->chunk_size = chunk_size;
  list->stealing = !options || !options->no_stealing;
  list->lanes = abel_per_thread(runtime, sizeof(lane));
  list->queues = abel_slots_create(
      runtime, list->stealing ? runtime->topology.group_count : abel_thread_count(runtime),
      sizeof(chunk_queue));
  if (!list->lanes || !list->queues) {
    destroy(list);
    return ABEL_ERROR_MEMORY;
  }
  *state = list;
  return ABEL_OK;
}

static lane *lane_of(const chunked *list, const abel_loop *loop) {
  return abel_slot(list->lanes, loop->worker->rank);
}

static chunk_queue *home_queue(const chunked *list, const abel_loop *loop) {
  const abel_worker *worker = loop->worker;
  return abel_slot(list->queues, list->stealing ? worker->runtime->topology.group_of[worker->thread]
                                                : worker->rank);
}

static abel_chunk *stop_filling(lane *mine, abel_loop *loop) {
  abel_chunk *chunk = mine->filling;
  if (chunk) abel_chunk_seal(loop, chunk);
  mine->filling = NULL;
  return chunk;
}

static void shelve(const chunked *list, lane *mine, abel_loop *loop) {
  abel_chunk *chunk = stop_filling(mine, loop);
  if (!chunk) return;
  if (list->discipline == ROUNDS)
    mine->next_round = list_join(mine->next_round, list_of(chunk));
  else
    queue_add(home_queue(list, loop), list_of(chunk),
              list->discipline == LIFO ? AT_FRONT : AT_BACK);
}

static abel_chunk *room(void *state, abel_loop *loop, uint64_t bucket) {
  (void)bucket;
  const chunked *list = state;
  lane *mine = lane_of(list, loop);
  shelve(list, mine, loop);
  mine->filling = abel_chunk_create(loop, list->chunk_size);
  return mine->filling;
}

/* With a queue for each queue group: the nearest that has chunks, or NULL. */
static chunk_queue *nearest_occupied(const abel_slots *queues, const abel_worker *worker) {
  const abel_topology *topology = &worker->runtime->topology;
  unsigned own = topology->group_of[worker->thread] - topology->sockets[worker->socket].first_group;
  for (unsigned step = 0; step < topology->socket_count; step++) {
    const abel_socket *socket = &topology->sockets[abel_nearest_socket(worker, step)];
    for (unsigned i = 0; i < socket->groups; i++) {
      chunk_queue *queue = abel_slot(queues, socket->first_group + (own + i) % socket->groups);
      if (queue_occupied(queue)) return queue;
    }
  }
  return NULL;
}

static abel_chunk *pop_nearest(const abel_slots *queues, const abel_worker *worker) {
  trace_activity(worker, ABEL_IS_STEALING);
  for (chunk_queue *queue; (queue = nearest_occupied(queues, worker));) {
    abel_chunk *chunk = queue_pop(queue);
    if (chunk) return chunk;
  }
  return NULL;
}

static abel_chunk *take(void *state, abel_loop *loop) {
  const chunked *list = state;
  lane *mine = lane_of(list, loop);
  if (list->discipline == LIFO && mine->filling) return stop_filling(mine, loop);
  abel_chunk *chunk = queue_pop(home_queue(list, loop));
  if (!chunk && list->discipline == FIFO) chunk = stop_filling(mine, loop);
  if (!chunk && list->stealing) chunk = pop_nearest(list->queues, loop->worker);
  return chunk;
}

static bool has_work(void *state, abel_loop *loop) {
  const chunked *list = state;
  return list->stealing && nearest_occupied(list->queues, loop->worker);
}

static bool propose_round(void *state, abel_loop *loop, uint64_t *key) {
  *key = 0;
  return lane_of(state, loop)->filling != NULL;
}

static void start_round(void *state, abel_loop *loop, const abel_round *round) {
  (void)round;
  lane *mine = lane_of(state, loop);
  shelve(state, mine, loop);
  queue_add(home_queue(state, loop), mine->next_round, AT_BACK);
  mine->next_round = (chunk_list){0};
}

static abel_status create_fifo(void **state, abel_runtime *runtime, const void *options) {
  return create(state, runtime, options, FIFO);
}

static abel_status create_lifo(void **state, abel_runtime *runtime, const void *options) {
  return create(state, runtime, options, LIFO);
}

static abel_status create_rounds(void **state, abel_runtime *runtime, const void *options) {
  return create(state, runtime, options, ROUNDS);
}

static abel_worklist list_with(const abel_policy *policy, const abel_chunked_options *given) {
  if (!given) return (abel_worklist){policy, NULL};
  abel_chunked_options options;
  memset(&options, 0, sizeof options);
  options.chunk_size = given->chunk_size;
  options.no_stealing = given->no_stealing;
  return abel_worklist_with(policy, &options, sizeof options);
}

abel_worklist abel_fifo(const abel_chunked_options *options) {
  static const abel_policy policy = {.create = create_fifo,
                                     .destroy = destroy,
                                     .room = room,
                                     .take = take,
                                     .has_work = has_work,
                                     .allows_stand_ins = with_any_options};
  return list_with(&policy, options);
}

abel_worklist abel_lifo(const abel_chunked_options *options) {
  static const abel_policy policy = {.create = create_lifo,
                                     .destroy = destroy,
                                     .room = room,
                                     .take = take,
                                     .has_work = has_work,
                                     .allows_stand_ins = with_any_options};
  return list_with(&policy, options);
}

abel_worklist abel_bulk_synchronous(const abel_chunked_options *options) {
  static const abel_policy policy = {.create = create_rounds,
                                     .destroy = destroy,
                                     .room = room,
                                     .take = take,
                                     .has_work = has_work,
                                     .allows_stand_ins = with_any_options,
                                     .propose_round = propose_round,
                                     .start_round = start_round};
  return list_with(&policy, options);
}

bool abel_order_of_chunked(abel_order *order, abel_worklist list) {
  const abel_chunked_options *options = list.options;
  const bool is_lifo = list.policy == abel_lifo(NULL).policy;
  if (!is_lifo && list.policy != abel_fifo(NULL).policy &&
      list.policy != abel_bulk_synchronous(NULL).policy)
    return false;
  const bool in_rounds = list.policy == abel_bulk_synchronous(NULL).policy;
  *order = (abel_order){.newest_first = is_lifo, .in_rounds = in_rounds, .barrier = in_rounds};
  return !options || options->chunk_size <= ABEL_MAX_CHUNK_SIZE;
}
