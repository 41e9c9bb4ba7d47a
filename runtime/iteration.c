/* The calls that an operator makes. */
#include "runtime/iteration.h"

#include "runtime/growable.h"
#include "runtime/util.h"

#include <abel/atomics.h>

#include <stdalign.h>
#include <stdlib.h>

enum { LEAST_SCRATCH = 1 << 12 };

/* Each is at least twice the one before, and only the latest outlasts an iteration. */
typedef struct scratch_block {
  struct scratch_block *earlier;
  size_t capacity;
  size_t used;
  alignas(max_align_t) char bytes[];
} scratch_block;

bool abel_give_up(abel_iteration *iteration, abel_status status) {
  if (status) abel_stop(iteration->worker, status);
  iteration->abandoned = true;
  return false;
}

void *abel_buffer_extend(abel_iteration *iteration, abel_buffer *buffer, size_t bytes) {
  if (!reserve_array(&buffer->data, &buffer->capacity, buffer->size + bytes, 1)) {
    abel_give_up(iteration, abel_out_of_memory());
    return NULL;
  }
  buffer->size += bytes;
  return buffer->data + buffer->size - bytes;
}

static bool refuse_guard(abel_iteration *iteration) {
  return abel_give_up(
      iteration, abel_fail(ABEL_ERROR_ARGUMENT,
                           "a guard that no operator holds is not zero; zero it before its first "
                           "use, and after copying the object that it is in"));
}

/* A thread releases its guards before it takes a new mark, so one that still has an old mark then
 * will never be released. */
static bool is_forsaken(const abel_iteration *iteration, const abel_guard *guard, uint32_t mark) {
  unsigned thread = mark % ABEL_MARK_STEP;
  if (thread >= iteration->all->count) return true;
  const abel_iteration *holder = abel_slot(iteration->all, thread);
  /* Acquire: a new mark publishes those releases. */
  return __atomic_load_n(&holder->mark, __ATOMIC_ACQUIRE) != mark &&
         ABEL_LOAD(&guard->holder) == mark;
}

/* Acquire: pairs with the release of the guard, which publishes what its last holder wrote. */
static bool take(abel_iteration *iteration, abel_guard *guard) {
  enum { SURE = 3 /* times in a row, since a count of attempts comes round again */ };
  abel_backoff backoff = {0};
  for (unsigned forsaken = 0; forsaken < SURE;
       abel_back_off(&backoff, iteration->worker->runtime)) {
    uint32_t found = 0;
    /* Release too: whoever finds this mark also sees that it is this thread's latest. */
    if (__atomic_compare_exchange_n(&guard->holder, &found, iteration->mark, false,
                                    __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE))
      return true;
    if (iteration->mode != INSISTING || abel_team_stopped(iteration->worker))
      return abel_give_up(iteration, ABEL_OK);
    forsaken = is_forsaken(iteration, guard, found) ? forsaken + 1 : 0;
  }
  return refuse_guard(iteration);
}

/* A bid goes on even when it loses, so that what each item bids for does not depend on timing. */
static bool bid(abel_iteration *iteration, abel_guard *guard) {
  uint32_t found = abel_atomic_max_u32(&guard->holder, iteration->mark);
  return found == 0 || abel_is_bid(found) || refuse_guard(iteration);
}

/* Out of line, so that the common cases of abel_acquire save no registers. */
__attribute__((noinline)) bool abel_acquire_another(abel_iteration *iteration, abel_guard *guard) {
  if (iteration->mode == ALONE) return refuse_guard(iteration);
  if (iteration->mode == REPLAYING)
    return abel_give_up(iteration,
                        abel_fail(ABEL_ERROR_ARGUMENT,
                                  "a deterministic operator acquired another guard when it "
                                  "ran again; it must read only what it has acquired"));
  abel_guard **entry = abel_buffer_extend(iteration, &iteration->guards, sizeof(abel_guard *));
  if (!entry) return false;
  *entry = guard;
  if (iteration->mode == INSPECTING) return bid(iteration, guard);
  if (take(iteration, guard)) return true;
  iteration->guards.size -= sizeof(abel_guard *);
  return false;
}

bool abel_acquire(abel_iteration *iteration, abel_guard *guard) {
  if (iteration->abandoned) return false;
  if (ABEL_UNLIKELY(iteration->committed))
    return abel_give_up(
        iteration,
        abel_fail(ABEL_ERROR_ARGUMENT, "an operator acquired a guard after it had committed"));
  return acquire_guard(iteration, guard);
}

bool abel_abandoned(const abel_iteration *iteration) { return iteration->abandoned; }

uint64_t abel_take_serials(uint64_t count) {
  static uint64_t next = UINT64_C(1) << (32 - ABEL_BIRTH_BITS);
  return abel_atomic_add_u64(&next, count);
}

bool abel_commit(abel_iteration *iteration) {
  if (iteration->mode == INSPECTING) iteration->abandoned = true;
  return iteration->committed = !iteration->abandoned;
}

void abel_iteration_push(abel_iteration *iteration, uint64_t priority, const void *item) {
  char *entry = abel_buffer_extend(iteration, &iteration->pushes, push_size(iteration));
  if (!entry) return;
  memcpy(entry, &priority, sizeof priority);
  memcpy(entry + sizeof priority, item, iteration->item_size);
}

typedef struct retiree {
  void *object;
  abel_release_fn *release;
} retiree;

void abel_retire(abel_iteration *iteration, void *object, abel_release_fn *release) {
  if (!iteration->committed || !release) {
    abel_give_up(iteration,
                 abel_fail(ABEL_ERROR_ARGUMENT, "an operator retired an object %s",
                           release ? "before it had committed" : "with no function to release it"));
    return;
  }
  retiree *entry = abel_buffer_extend(iteration, &iteration->retired, sizeof *entry);
  if (entry) *entry = (retiree){object, release};
}

void *abel_scratch(abel_iteration *iteration, size_t bytes) {
  scratch_block *block = iteration->scratch;
  if (!block || bytes > block->capacity - block->used) {
    size_t capacity =
        round_up(max_u64(bytes, block ? 2 * block->capacity : LEAST_SCRATCH), alignof(max_align_t));
    block = bytes < SIZE_MAX / 4 ? malloc(sizeof *block + capacity) : NULL;
    if (!block) {
      abel_give_up(iteration, abel_out_of_memory());
      return NULL;
    }
    *block = (scratch_block){iteration->scratch, capacity, 0};
    iteration->scratch = block;
  }
  void *memory = block->bytes + block->used;
  block->used += round_up(bytes, alignof(max_align_t));
  return memory;
}

const abel_worker *abel_iteration_worker(const abel_iteration *iteration) {
  return iteration->worker;
}

static void free_blocks(scratch_block *block) {
  for (scratch_block *earlier; block; block = earlier) {
    earlier = block->earlier;
    free(block);
  }
}

void abel_run_iteration(abel_iteration *iteration, const abel_speculation *job, const void *item) {
  iteration->abandoned = iteration->committed = false;
  iteration->births = 0;
  job->body(iteration, item, job->context);
  if (!iteration->scratch) return;
  free_blocks(iteration->scratch->earlier);
  iteration->scratch->earlier = NULL;
  iteration->scratch->used = 0;
}

void abel_iteration_release(abel_iteration *iteration) {
  free_blocks(iteration->scratch);
  free(iteration->guards.data);
  free(iteration->pushes.data);
  free(iteration->retries.data);
  const retiree *retired = (const retiree *)iteration->retired.data;
  for (size_t i = 0; i < iteration->retired.size / sizeof *retired; i++)
    retired[i].release(retired[i].object);
  free(iteration->retired.data);
}
