#include "runtime/placement.h"
#include "runtime/pool.h"
#include "runtime/quota.h"
#include "tests/runtime/fixture.h"

#include <sched.h>

typedef struct survey {
  cpu_set_t affinity[MOST_THREADS];
  unsigned socket[MOST_THREADS];
  unsigned nearest_ranks[MOST_THREADS][MOST_THREADS];
  unsigned nearest_sockets[MOST_THREADS][MOST_THREADS];
} survey;

static cpu_set_t own_affinity(void) {
  cpu_set_t mask;
  CPU_ZERO(&mask);
  sched_getaffinity(0, sizeof mask, &mask);
  return mask;
}

static void look_around(const abel_worker *worker, void *context) {
  survey *seen = context;
  seen->affinity[worker->rank] = own_affinity();
  seen->socket[worker->rank] = worker->socket;
  for (unsigned step = 0; step < worker->team_size; step++)
    seen->nearest_ranks[worker->rank][step] = abel_nearest_rank(worker, step);
  for (unsigned step = 0; step < abel_socket_count(worker->runtime); step++)
    seen->nearest_sockets[worker->rank][step] = abel_nearest_socket(worker, step);
}

static survey survey_of(abel_runtime_options options, unsigned sockets) {
  abel_runtime *runtime;
  survey seen = {0};
  ASSERT_OK(abel_runtime_create(&runtime, &options));
  if (sockets) cr_assert_eq(abel_socket_count(runtime), sockets);
  ASSERT_OK(abel_on_each(runtime, look_around, &seen));
  abel_runtime_destroy(runtime);
  return seen;
}

static void move_to(size_t cpu) {
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(cpu, &one);
  cr_assert_eq(sched_setaffinity(0, sizeof one, &one), 0);
}

Test(topology, the_callers_affinity_is_left_as_found_wherever_it_runs) {
  cpu_set_t before = own_affinity();
  abel_runtime *runtime = runtime_of(2);
  for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++) {
    if (!CPU_ISSET(cpu, &before)) continue;
    survey seen;
    move_to(cpu);
    ASSERT_OK(abel_on_each(runtime, look_around, &seen));
    cr_assert(CPU_COUNT(&seen.affinity[0]) == 1 && CPU_ISSET(cpu, &seen.affinity[0]));
    cr_assert_eq(sched_setaffinity(0, sizeof before, &before), 0);
    ASSERT_OK(abel_on_each(runtime, look_around, &seen));
    cr_assert(CPU_EQUAL(&seen.affinity[0], &before));
  }
  abel_runtime_destroy(runtime);
  cpu_set_t after = own_affinity();
  cr_assert(CPU_EQUAL(&after, &before));
}

Test(topology, threads_keep_within_the_callers_mask) {
  unsetenv("ABEL_THREADS");
  move_to((size_t)sched_getcpu());
  cpu_set_t mask = own_affinity();
  abel_runtime *runtime;
  ASSERT_OK(abel_runtime_create(&runtime, NULL));
  cr_assert_eq(abel_thread_count(runtime), 1);
  abel_runtime_destroy(runtime);
  survey seen = survey_of((abel_runtime_options){.threads = 3}, 1);
  for (unsigned rank = 0; rank < 3; rank++) cr_assert(CPU_EQUAL(&seen.affinity[rank], &mask));
}

Test(topology, pinning_can_be_switched_off) {
  cpu_set_t mask = own_affinity();
  survey seen = survey_of((abel_runtime_options){.threads = 2, .no_pinning = true}, 0);
  cr_assert(CPU_EQUAL(&seen.affinity[1], &mask));
}

Test(topology, a_few_threads_fill_one_socket_before_the_next) {
  setenv("HWLOC_SYNTHETIC", "package:2 numa:1 core:2 pu:1", 1);
  survey_of((abel_runtime_options){.threads = 2}, 1);
  survey seen = survey_of((abel_runtime_options){.threads = 3}, 2);
  cr_assert_arr_eq(seen.socket, ((unsigned[]){0, 0, 1}), 3 * sizeof(unsigned));
}

Test(topology, neighbours_come_by_shared_cache_and_then_by_package) {
  setenv("HWLOC_SYNTHETIC", "package:2 l3:2 core:2 pu:1", 1);
  survey seen = survey_of((abel_runtime_options){.threads = 8}, 4);
  const unsigned sockets[] = {1, 0, 2, 3};
  const unsigned ranks[] = {3, 2, 0, 1, 4, 5, 6, 7};
  cr_assert_arr_eq(seen.nearest_sockets[3], sockets, sizeof sockets);
  cr_assert_arr_eq(seen.nearest_ranks[3], ranks, sizeof ranks);
}

static abel_runtime *runtime_on(const char *machine, unsigned threads) {
  setenv("HWLOC_SYNTHETIC", machine, 1);
  return runtime_of(threads);
}

Test(topology, more_threads_spread_over_every_cache) {
  abel_runtime *runtime = runtime_on("pack:2 [numa] l3:8 core:8 pu:2", 32);
  cr_assert_eq(abel_socket_count(runtime), 16);
  for (unsigned socket = 0; socket < 16; socket++)
    cr_assert_eq(runtime->topology.sockets[socket].threads, 2);
  abel_runtime_destroy(runtime);
}

Test(topology, one_large_cache_has_several_queue_groups) {
  abel_runtime *runtime = runtime_on("pack:1 [numa] l3:1 core:64 pu:1", 64);
  cr_assert(abel_socket_count(runtime) == 1 && runtime->topology.group_count == 8);
  for (unsigned thread = 0; thread < 64; thread++)
    cr_assert_eq(runtime->topology.group_of[thread], thread / 8);
  abel_runtime_destroy(runtime);
}

Test(topology, every_numa_node_under_a_cache_is_used) {
  abel_runtime *runtime = runtime_on("pack:2 l3:1 group:2 [numa] core:1 pu:1", 4);
  const abel_topology *topology = &runtime->topology;
  cr_assert(topology->socket_count == 2 && topology->domain_count == 4 &&
            topology->group_count == 4);
  cr_assert_eq(abel_nodes_of(topology->domains, 4).words[0], 0xf);
  cr_assert_eq(abel_nodes_of(topology->domains + 2, 1).words[0], 0x4);
  abel_runtime_destroy(runtime);
}

static unsigned threads_on_four_cpus(const char *own, const char *openmp, unsigned given) {
  setenv("ABEL_THREADS", own, 1);
  setenv("OMP_NUM_THREADS", openmp, 1);
  abel_runtime *runtime = runtime_on("pack:1 core:4 pu:1", given);
  const unsigned threads = abel_thread_count(runtime);
  abel_runtime_destroy(runtime);
  return threads;
}

Test(topology, a_given_count_comes_first_and_then_abel_threads) {
  cr_assert_eq(threads_on_four_cpus("6", "1", 0), 6);
  cr_assert_eq(threads_on_four_cpus("6", "1", 3), 3);
  cr_assert_eq(threads_on_four_cpus("many", "1", 3), 3);
}

Test(topology, omp_num_threads_only_limits) {
  cr_assert_eq(threads_on_four_cpus("", "1", 0), 1);
  cr_assert_eq(threads_on_four_cpus("", " 1 ,3", 0), 1);
  const char *idle[] = {"9", "", "0", "-1", "1x", "1.5", ",1", "99999999999999999999999"};
  for (size_t i = 0; i < COUNT_OF(idle); i++)
    cr_assert_eq(threads_on_four_cpus("", idle[i], 0), min_u64(4, abel_own_cpu_quota()), "%s",
                 idle[i]);
}

Test(topology, a_malformed_abel_threads_is_an_error) {
  const char *wrong[] = {"0", "-1", "many", "2x", "2,2", "4097", "4294967298"};
  for (size_t i = 0; i < COUNT_OF(wrong); i++) {
    setenv("ABEL_THREADS", wrong[i], 1);
    abel_runtime *runtime;
    ASSERT_FAILS(abel_runtime_create(&runtime, NULL), ABEL_ERROR_ARGUMENT, "ABEL_THREADS is");
  }
}
