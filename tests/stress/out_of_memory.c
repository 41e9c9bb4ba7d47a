/* Reruns each job with its first, second, third request refused, until none is. Every refusal must
 * be reported, hang no thread, and leave the runtime fit for use. AddressSanitizer finds leaks. */
#include "tests/stress/scarcity.h"
#include "tests/stress/tree.h"

enum { THREADS = 3 };

typedef abel_status job_fn(abel_runtime *runtime, const worklist_case *list);

static void starve(job_fn *job, const worklist_case *list) {
  bool refused = true;
  for (long grants = 0; refused; grants++) {
    abel_runtime *runtime = runtime_of(THREADS); /* a fresh one has no spare slabs */
    abel_fail(ABEL_OK, "none");
    refuse_after(grants);
    abel_status status = job(runtime, list);
    refused = end_scarcity();
    REQUIRE(refused || grants > 0);
    REQUIRE(status == (refused ? ABEL_ERROR_MEMORY : ABEL_OK));
    REQUIRE(!refused || strstr(abel_error(), "out of memory"));
    REQUIRE_OK(job(runtime, list));
    abel_runtime_destroy(runtime);
  }
}

static abel_status grow_tree(abel_runtime *runtime, const worklist_case *list) {
  return run_tree(runtime, (tree){list, .nodes = 300, .fan_out = 20});
}

static void starve_worklist(abel_runtime *unused, const worklist_case *list) {
  (void)unused;
  starve(grow_tree, list);
}

static void add_index(const abel_worker *worker, uint64_t index, void *bag) {
  abel_bag_add(bag, worker, &index, 1);
}

static abel_status use_containers(abel_runtime *runtime, const worklist_case *unused) {
  (void)unused;
  uint64_t values[50];
  abel_bag *bag = abel_bag_create(runtime, sizeof *values);
  if (!bag) return ABEL_ERROR_MEMORY;
  abel_do_all_options named = {.name = "Fill"};
  abel_status status = abel_do_all(runtime, COUNT_OF(values), add_index, bag, &named);
  if (!status) status = abel_bag_copy(bag, values);
  if (!status) status = abel_sort_u64(runtime, values, COUNT_OF(values));
  if (!status) status = abel_prefix_sum(runtime, values, COUNT_OF(values), NULL);
  if (!status) status = abel_stat_param(runtime, NULL, "Name", "value");
  abel_bag_destroy(bag);
  return status;
}

static void starve_creation(void) {
  bool refused = true;
  for (long grants = 0; refused; grants++) {
    abel_runtime *runtime;
    refuse_after(grants);
    abel_status status = abel_runtime_create(&runtime, &(abel_runtime_options){.threads = THREADS});
    refused = end_scarcity();
    REQUIRE(refused || grants > THREADS);
    REQUIRE((status != ABEL_OK) == refused && (runtime == NULL) == refused);
    abel_runtime_destroy(runtime);
  }
}

int main(void) {
  begin_case("creation");
  starve_creation();
  begin_case("containers");
  starve(use_containers, NULL);
  with_every_worklist(NULL, starve_worklist);
  return 0;
}
