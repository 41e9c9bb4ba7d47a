/* The barrier, do_all, the bag and reducers, on every machine. */
#include "tests/stress/harness.h"

enum { PHASES = 20, LOOPS = 12, MOST_INDICES = 5000 };

static void pass_phases(const abel_worker *worker, void *context) {
  unsigned *phases = context;
  for (unsigned phase = 1; phase <= PHASES; phase++) {
    phases[worker->rank] = phase;
    abel_barrier(worker);
    for (unsigned rank = 0; rank < worker->team_size; rank++) REQUIRE(phases[rank] == phase);
    abel_barrier(worker);
  }
}

typedef struct gather_job {
  abel_bag *bag;
  abel_reducer *sum;
  abel_reducer *most;
  uint64_t stop_at;
  uint8_t visits[MOST_INDICES];
} gather_job;

static void gather(const abel_worker *worker, uint64_t index, void *context) {
  gather_job *job = context;
  REQUIRE(job->visits[index]++ == 0);
  REQUIRE(abel_bag_add(job->bag, worker, &index, 1));
  abel_reduce_u64(job->sum, worker, index);
  abel_reduce_f64(job->most, worker, (double)index);
  if (index == job->stop_at) abel_stop(worker, ABEL_OK);
}

static void check_gathered(abel_runtime *runtime, const gather_job *job, uint64_t count) {
  REQUIRE(abel_reducer_totals(job->sum).u64 == count * (count - 1) / 2);
  REQUIRE(abel_reducer_totals(job->most).f64 == (double)(count - 1));
  REQUIRE(abel_bag_count(job->bag) == count);
  uint64_t items[MOST_INDICES];
  REQUIRE_OK(abel_bag_copy(job->bag, items));
  REQUIRE_OK(abel_sort_u64(runtime, items, count));
  for (uint64_t i = 0; i < count; i++) REQUIRE(items[i] == i);
}

static void check_loops(abel_runtime *runtime) {
  begin_case("barrier");
  unsigned *phases = zeroed(runtime, abel_thread_count(runtime), sizeof *phases);
  REQUIRE_OK(abel_on_each(runtime, pass_phases, phases));
  abel_free(phases);

  begin_case("do_all");
  for (uint64_t loop = 0; loop < LOOPS; loop++) {
    uint64_t count = 1 + scramble(loop) % MOST_INDICES;
    bool stops = loop % 3 == 1;
    gather_job job = {abel_bag_create(runtime, sizeof count),
                      abel_reducer_create(runtime, ABEL_SUM),
                      abel_reducer_create(runtime, ABEL_MAX), stops ? count / 2 : count};
    REQUIRE(job.bag && job.sum && job.most);
    abel_do_all_options options = {.block_size = loop % 4};
    REQUIRE_OK(abel_do_all(runtime, count, gather, &job, &options));
    if (!stops) check_gathered(runtime, &job, count);
    abel_free(job.most);
    abel_free(job.sum);
    abel_bag_destroy(job.bag);
  }
}

int main(void) {
  on_every_machine(check_loops, 64);
  return 0;
}
