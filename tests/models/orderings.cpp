/* The chunk queue, the mailbox and termination detection under the C11 memory model. Relacy runs
 * their real code in many schedules, with loads that may be stale, and reports any access to an
 * item that no ordering protects. The loop around them follows runtime/for_each.c and
 * worklists/owner_computes.c.
 *
 * Usage: orderings [FUNCTION], to weaken that function's orderings and see the check fail. */
#include <abel/policy.h>

/* Relacy's allocator would not honour the alignment, which only speed needs. */
#undef ABEL_CACHE_ALIGNED
#define ABEL_CACHE_ALIGNED

#include <stdatomic.h>

#include "runtime/termination.h"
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
constexpr unsigned SCHEDULES = 100000;

struct worker {
  unsigned rank;
  int64_t unreported_mail;
  abel_chunk *collected;
  abel_chunk *unposted;
};

class loop : public rl::test_suite<loop, THREADS> {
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
  }

  void after() { RL_ASSERT(runs == CHUNKS); }

  void post(worker &self) {
    if (!self.unposted) return;
    self.unreported_mail++;
    mailbox_post(&mailboxes[rl::rand(THREADS)], self.unposted);
    self.unposted = nullptr;
  }

  void run(worker &self, const abel_chunk *chunk) {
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

  abel_chunk *receive(worker &self) {
    if (!self.collected && mailbox_has_mail(&mailboxes[self.rank]))
      self.collected = mailbox_collect(&mailboxes[self.rank]);
    abel_chunk *batch = self.collected;
    if (!batch) return nullptr;
    self.collected = batch->next;
    self.unreported_mail--;
    return batch;
  }

  abel_chunk *take(worker &self) {
    abel_chunk *chunk = receive(self);
    for (unsigned step = 0; !chunk && step < THREADS; step++)
      chunk = queue_pop(&queues[(self.rank + step) % THREADS]);
    if (chunk) return chunk;
    post(self);
    return receive(self);
  }

  bool await_work(worker &self) {
    abel_termination_go_idle(&termination, self.unreported_mail);
    self.unreported_mail = 0;
    while (!abel_termination_reached(&termination)) {
      rl::yield(1, $);
      bool has_work = mailbox_has_mail(&mailboxes[self.rank]);
      for (const chunk_queue &queue : queues) has_work |= queue_occupied(&queue);
      if (has_work) return abel_termination_wake(&termination);
    }
    return false;
  }

  void thread(unsigned rank) {
    worker self = {rank};
    if (rank == 0) run(self, &chunks[0]);
    do {
      while (const abel_chunk *chunk = take(self)) run(self, chunk);
    } while (await_work(self));
    RL_ASSERT(runs == CHUNKS); /* no thread leaves early */
  }
};

} // namespace

int main(int argc, char **argv) {
  if (argc > 1) weakened_function = argv[1];
  rl::test_params parameters;
  parameters.iteration_count = SCHEDULES;
  parameters.execution_depth_limit = 100000;
  return rl::simulate<loop>(parameters) ? 0 : 1;
}
