/* A loop's membership, its seats, the chunk queue, the mailbox and termination detection under the
 * C11 memory model. Relacy runs their real code in many schedules, with loads that may be stale,
 * and reports any access to plain data that no ordering protects. The code around them follows
 * runtime/team.c, runtime/for_each.c and worklists/owner_computes.c.
 *
 * Usage: orderings [FUNCTION], to weaken that function's orderings and see the check fail. */
#include <abel/policy.h>

/* Relacy's allocator would not honour the alignment, which only speed needs. */
#undef ABEL_CACHE_ALIGNED
#define ABEL_CACHE_ALIGNED

#include <stdatomic.h>

#include "runtime/membership.h"
#include "runtime/termination.h"
#include "runtime/wait.h"
#include "worklists/chunk_queue.h"
#include "worklists/mailbox.h"

const char *weakened_function = "";

/* The real one only adds a wait before it tries again. */
void abel_lock_contended(abel_spinlock *lock) {
  rl::yield(1, $);
  abel_lock(lock);
}

namespace {

constexpr unsigned THREADS = 3;
constexpr unsigned CHUNKS = 7; /* chunk c makes chunks 2c + 1 and 2c + 2 */
constexpr unsigned LOOPS = 2;

bool never_comes() { return rl::rand(4) == 0; }

/* The caller posts one loop after another in the same place, and reads what the members wrote. */
class team : public rl::test_suite<team, THREADS> {
  abel_membership membership;
  abel_gate emptied;
  rl::var<uint64_t> posted;
  rl::var<uint64_t> results[THREADS];
  uint64_t joined[THREADS] = {}; /* for the assertions alone, and so hidden from Relacy */
  bool ending = false;           /* hidden too, so that it orders nothing */

  void call(uint64_t serial) {
    const unsigned seen = abel_gate_generation(&emptied);
    posted($) = serial;
    for (rl::var<uint64_t> &result : results) result($) = 0;
    membership_open(&membership, 0);
    rl::yield(1, $);
    if (membership_close(&membership) & ABEL_MEMBERS)
      while (abel_gate_generation(&emptied) == seen) rl::yield(1, $);
    for (unsigned rank = 1; rank < THREADS; rank++)
      RL_ASSERT(results[rank]($) == (joined[rank] == serial ? serial : 0));
  }

  void help(unsigned rank) {
    const uint64_t word = membership_peek(&membership);
    if (membership_serial(word) == joined[rank] || !membership_join(&membership, word)) return;
    joined[rank] = membership_serial(word);
    RL_ASSERT(posted($) == joined[rank]);
    results[rank]($) = joined[rank];
    if (membership_was_last(membership_leave(&membership)))
      atomic_fetch_add_explicit(&emptied.generation, 1U, memory_order_release);
  }

public:
  void thread(unsigned rank) {
    if (rank == 0) {
      for (uint64_t serial = 1; serial <= LOOPS; serial++) call(serial);
      ending = true;
    } else if (!never_comes()) {
      for (; !ending; rl::yield(1, $)) help(rank);
    }
  }
};

enum : unsigned { NEW, BUSY, IDLE, FINISHED };

/* Every step reads the stage, which so stands for all the fields in the search for races. */
struct partition {
  rl::var<unsigned> stage;
  unsigned rank = 0;
  int64_t unreported_mail = 0;
  abel_chunk *collected = nullptr;
  abel_chunk *unposted = nullptr;
};

struct seat {
  abel_spinlock lock;
  atomic_bool attended;
  partition part;
};

/* One round of for_each. A helper comes late or never, and may leave before the end. */
class loop : public rl::test_suite<loop, THREADS> {
  seat seats[THREADS];
  abel_termination termination;
  chunk_queue queues[THREADS] = {};
  mailbox mailboxes[THREADS];
  abel_chunk chunks[CHUNKS] = {};
  rl::var<unsigned> items[CHUNKS];
  unsigned runs = 0; /* for the assertions alone, and so hidden from Relacy */

public:
  void before() {
    abel_termination_reset(&termination, THREADS);
    items[0]($) = 0;
    for (unsigned rank = 0; rank < THREADS; rank++) {
      seats[rank].part.rank = rank;
      seats[rank].part.stage($) = NEW;
    }
  }

  void after() { RL_ASSERT(runs == CHUNKS); }

  void post(partition &self) {
    if (!self.unposted) return;
    self.unreported_mail++;
    mailbox_post(&mailboxes[rl::rand(THREADS)], self.unposted);
    self.unposted = nullptr;
  }

  void run(partition &self, const abel_chunk *chunk) {
    unsigned index = items[chunk - chunks]($);
    RL_ASSERT(chunk == &chunks[index]);
    for (unsigned child = 2 * index + 1; child <= 2 * index + 2 && child < CHUNKS; child++) {
      items[child]($) = child;
      if (rl::rand(2)) {
        queue_add(&queues[self.rank], list_of(&chunks[child]), AT_BACK);
      } else {
        post(self);
        self.unposted = &chunks[child];
      }
    }
    runs++;
  }

  abel_chunk *receive(partition &self) {
    if (!self.collected && mailbox_has_mail(&mailboxes[self.rank]))
      self.collected = mailbox_collect(&mailboxes[self.rank]);
    abel_chunk *batch = self.collected;
    if (!batch) return nullptr;
    self.collected = batch->next;
    self.unreported_mail--;
    return batch;
  }

  abel_chunk *take(partition &self) {
    abel_chunk *chunk = receive(self);
    for (unsigned step = 0; !chunk && step < THREADS; step++)
      chunk = queue_pop(&queues[(self.rank + step) % THREADS]);
    if (chunk) return chunk;
    post(self);
    return receive(self);
  }

  bool has_work(const partition &self) {
    bool any = mailbox_has_mail(&mailboxes[self.rank]);
    for (const chunk_queue &queue : queues) any |= queue_occupied(&queue);
    return any;
  }

  /* These two return the next stage. */
  unsigned run_chunk(partition &self) {
    if (const abel_chunk *chunk = take(self)) {
      run(self, chunk);
      return BUSY;
    }
    abel_termination_go_idle(&termination, self.unreported_mail);
    self.unreported_mail = 0;
    return IDLE;
  }

  unsigned step(partition &self, unsigned stage) {
    if (stage == NEW && self.rank == 0) run(self, &chunks[0]);
    if (stage == NEW || stage == BUSY) return run_chunk(self);
    if (abel_termination_reached(&termination)) {
      RL_ASSERT(runs == CHUNKS); /* no partition finishes early */
      return FINISHED;
    }
    return has_work(self) && abel_termination_wake(&termination) ? run_chunk(self) : IDLE;
  }

  void advance(partition &self) {
    const unsigned stage = self.stage($);
    if (stage == FINISHED) return;
    const unsigned next = step(self, stage);
    self.stage($) = next;
  }

  void stand_in(seat &place) {
    if (atomic_load_explicit(&place.attended, memory_order_relaxed) || !abel_try_lock(&place.lock))
      return;
    advance(place.part);
    abel_unlock(&place.lock);
  }

  void thread(unsigned rank) {
    if (rank > 0 && never_comes()) return;
    seat &own = seats[rank];
    atomic_store_explicit(&own.attended, true, memory_order_relaxed);
    while (!abel_try_lock(&own.lock)) rl::yield(1, $);
    while (own.part.stage($) != FINISHED && (rank == 0 || rl::rand(8) > 0)) {
      advance(own.part);
      for (unsigned other = 1; rank == 0 && other < THREADS; other++) stand_in(seats[other]);
      if (own.part.stage($) == IDLE) rl::yield(1, $);
    }
    abel_unlock(&own.lock);
    atomic_store_explicit(&own.attended, false, memory_order_relaxed);
  }
};

template <typename Suite> bool holds(unsigned schedules) {
  rl::test_params parameters;
  parameters.iteration_count = schedules;
  parameters.execution_depth_limit = 100000;
  return rl::simulate<Suite>(parameters);
}

} // namespace

int main(int argc, char **argv) {
  if (argc > 1) weakened_function = argv[1];
  return holds<team>(20000) && holds<loop>(100000) ? 0 : 1;
}
