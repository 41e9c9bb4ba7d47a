#include "tests/stress/harness.h"

#include "runtime/pool.h"

#include <sched.h>
#include <stdlib.h>

static const char *machine_name = "this machine";
static const char *case_name = "";
static unsigned machine_threads;
static bool sizes_teams_as_usual;

void fail_at(const char *file, int line, const char *condition) {
  fprintf(stderr, "%s:%d: failed: %s\n  %s, %u threads, case '%s'; latest error: %s\n", file, line,
          condition, machine_name, machine_threads, case_name, abel_error());
  _Exit(EXIT_FAILURE);
}

void begin_case(const char *name) { case_name = name; }

abel_runtime *runtime_of(unsigned threads) {
  abel_runtime *runtime;
  REQUIRE_OK(
      abel_runtime_create(&runtime, &(abel_runtime_options){.threads = threads, .no_sync = true}));
  runtime->fine_grained = !sizes_teams_as_usual;
  return runtime;
}

void *zeroed(abel_runtime *runtime, size_t count, size_t size) {
  void *array = abel_alloc(runtime, count, size, ABEL_LOCAL);
  REQUIRE(array);
  return array;
}

/* `sizes` ends with 0. A `sockets` of 0 stands for any number. */
static void run_at_sizes(void (*check)(abel_runtime *), const unsigned *sizes,
                         unsigned most_threads, unsigned sockets) {
  for (; *sizes && *sizes <= most_threads; sizes++) {
    machine_threads = *sizes;
    abel_runtime *runtime = runtime_of(*sizes);
    REQUIRE(sockets == 0 || abel_socket_count(runtime) == sockets);
    check(runtime);
    abel_runtime_destroy(runtime);
  }
}

void on_every_machine(void (*check)(abel_runtime *runtime), unsigned most_threads) {
  machine_name = "this machine";
  run_at_sizes(check, (const unsigned[]){1, 2, 3, 8, 17, 0}, most_threads, 0);

  machine_name = "two faked sockets";
  REQUIRE(setenv("HWLOC_SYNTHETIC", "package:2 numa:1 core:2 pu:1", 1) == 0);
  run_at_sizes(check, (const unsigned[]){3, 4, 9, 64, 0}, most_threads, 2);
  REQUIRE(unsetenv("HWLOC_SYNTHETIC") == 0);

  sizes_teams_as_usual = true;
  machine_name = "64 faked CPUs, with teams of the usual size";
  REQUIRE(setenv("HWLOC_SYNTHETIC", "package:1 numa:1 core:64 pu:1", 1) == 0);
  run_at_sizes(check, (const unsigned[]){2, 8, 64, 0}, most_threads, 1);
  REQUIRE(unsetenv("HWLOC_SYNTHETIC") == 0);
  sizes_teams_as_usual = false;

  machine_name = "one CPU";
  cpu_set_t before;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET((size_t)sched_getcpu(), &one);
  REQUIRE(sched_getaffinity(0, sizeof before, &before) == 0);
  REQUIRE(sched_setaffinity(0, sizeof one, &one) == 0);
  run_at_sizes(check, (const unsigned[]){1, 2, 5, 64, 0}, most_threads, 1);
  REQUIRE(sched_setaffinity(0, sizeof before, &before) == 0);
}

void with_every_worklist(abel_runtime *runtime,
                         void (*check)(abel_runtime *runtime, const worklist_case *list)) {
  const abel_chunked_options tiny = {.chunk_size = 2};
  const abel_chunked_options at_home = {.chunk_size = 5, .no_stealing = true};
  const abel_obim_options descending = {.chunk_size = 2, .shift = 60, .descending = true};
  const abel_obim_options adaptive = {.shift = 50, .adaptive = true};
  const abel_obim_options barrier = {.chunk_size = 3, .shift = 61, .barrier = true};
  const abel_obim_options adaptive_barrier = {
      .shift = 56, .descending = true, .barrier = true, .adaptive = true};
  const abel_owner_options over_lifo = {.chunk_size = 1, .pushes = abel_lifo(&tiny)};
  const abel_owner_options over_obim = {.chunk_size = 3, .pushes = abel_obim(&barrier)};
  const worklist_case cases[] = {
      {"fifo", abel_fifo(NULL)},
      {"fifo, tiny chunks", abel_fifo(&tiny)},
      {"lifo, tiny chunks", abel_lifo(&tiny)},
      {"lifo, no stealing", abel_lifo(&at_home)},
      {"bulk-synchronous", abel_bulk_synchronous(&tiny)},
      {"obim", abel_obim(NULL)},
      {"obim, descending", abel_obim(&descending)},
      {"obim, adaptive", abel_obim(&adaptive)},
      {"obim, barrier", abel_obim(&barrier)},
      {"obim, adaptive barrier", abel_obim(&adaptive_barrier)},
      {"owner-computes", abel_owner_computes(NULL), true},
      {"owner-computes over lifo", abel_owner_computes(&over_lifo), true},
      {"owner-computes over obim", abel_owner_computes(&over_obim), true}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    begin_case(cases[i].name);
    check(runtime, &cases[i]);
  }
}
