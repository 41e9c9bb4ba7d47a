#include "runtime/first_work.h"

#include "runtime/bag.h"
#include "runtime/team.h"

#include <inttypes.h>

enum { LARGEST_ITEM = 1 << 30 };

static abel_status check_range(const abel_work *work) {
  size_t size = work->item_size;
  if (size > sizeof(uint64_t) || (size & (size - 1)))
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "the items of a range are integers, which cannot have %zu bytes", size);
  uint64_t most = UINT64_MAX >> (64 - 8 * size);
  if (work->count == 0 || (work->first <= most && work->count - 1 <= most - work->first))
    return ABEL_OK;
  return abel_fail(ABEL_ERROR_ARGUMENT,
                   "%" PRIu64 " numbers from %" PRIu64 " on do not fit items of %zu bytes",
                   work->count, work->first, size);
}

abel_status abel_check_work(const abel_work *work) {
  if (work->item_size == 0 || work->item_size > LARGEST_ITEM)
    return abel_fail(ABEL_ERROR_ARGUMENT, "the work's item size %zu is not within 1 to %d",
                     work->item_size, LARGEST_ITEM);
  if (work->bag && (work->count || work->items || work->seed || work->range))
    return abel_fail(ABEL_ERROR_ARGUMENT, "work from a bag takes no count, items, seed or range");
  if (work->bag && abel_bag_item_size(work->bag) != work->item_size)
    return abel_fail(ABEL_ERROR_ARGUMENT, "the bag's items have %zu bytes, and the loop's %zu",
                     abel_bag_item_size(work->bag), work->item_size);
  if (work->count && !!work->items + !!work->seed + work->range != 1)
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "a count of %" PRIu64
                     " needs either items, a seed function or a range, and only one of them",
                     work->count);
  if (work->first && !work->range)
    return abel_fail(ABEL_ERROR_ARGUMENT, "`first` is only for a range");
  return work->range ? check_range(work) : ABEL_OK;
}

/* No running thread's part is read by another, so the operator may add to the bag meanwhile. */
static void push_from_bag(abel_loop *loop, const abel_work *work, uint64_t priority) {
  const abel_worker *worker = loop->worker;
  for (unsigned part = worker->rank; part < abel_bag_part_count(work->bag);
       part += worker->team_size) {
    size_t count;
    const char *items = abel_bag_part(work->bag, part, &count);
    for (size_t i = 0; i < count && !abel_team_stopped(worker); i++)
      abel_push_at(loop, priority, items + i * work->item_size, work->item_size);
  }
}

void abel_push_first_work(abel_loop *loop, const abel_work *work, uint64_t priority,
                          void *context) {
  const abel_worker *worker = loop->worker;
  if (work->bag) push_from_bag(loop, work, priority);
  uint64_t index = abel_part_begin(work->count, worker->team_size, worker->rank);
  uint64_t end = abel_part_begin(work->count, worker->team_size, worker->rank + 1);
  for (; index < end && !abel_team_stopped(worker); index++) {
    const uint64_t number = work->first + index; /* its low bytes come first */
    if (work->seed)
      work->seed(loop, index, context);
    else
      abel_push_at(loop, priority,
                   work->range ? (const char *)&number
                               : (const char *)work->items + index * work->item_size,
                   work->item_size);
  }
}
