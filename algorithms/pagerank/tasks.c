/* Cutting a sweep into tasks of about equal work. Most are whole blocks of nodes. A block with too
 * many edges is cut between its nodes, and a hub's list into slices. */
#include "algorithms/pagerank/sweep.h"
#include "runtime/growable.h"
#include "runtime/status.h"

enum { TASKS_PER_THREAD = 8, SMALLEST_TASK = 1 << 11 /* nodes and edges */ };

static bool add_task(pull_solver *job, size_t *capacity, sweep_task task) {
  if (!reserve_array(&job->tasks, capacity, job->task_count + 1, sizeof task)) return false;
  job->tasks[job->task_count++] = task;
  return true;
}

static uint64_t load_of(const abel_csr *in, uint64_t begin, uint64_t end) {
  return in->offsets[end] - in->offsets[begin] + end - begin;
}

static bool cut_block(pull_solver *job, size_t *capacity, uint64_t begin, uint64_t end,
                      uint64_t grain) {
  const abel_csr *in = job->in;
  bool has_room = true;
  for (uint64_t next; begin < end && has_room; begin = next) {
    next = load_of(in, begin, end) <= grain ? end : begin + 1;
    while (next < end && load_of(in, begin, next + 1) <= grain) next++;
    if (load_of(in, begin, next) <= grain) {
      has_room = add_task(job, capacity, (sweep_task){begin, next, ABEL_NO_NODE});
      continue;
    }
    job->has_hubs = true;
    for (uint64_t edge = in->offsets[begin]; edge < in->offsets[next] && has_room; edge += grain)
      has_room =
          add_task(job, capacity,
                   (sweep_task){edge, min_u64(edge + grain, in->offsets[next]), (abel_node)begin});
  }
  return has_room;
}

abel_status abel_plan_sweeps(const abel_runtime *runtime, pull_solver *job) {
  const uint64_t nodes = job->in->nodes;
  const uint64_t threads = abel_thread_count(runtime);
  const uint64_t grain =
      threads == 1
          ? UINT64_MAX
          : max_u64(load_of(job->in, 0, nodes) / threads / TASKS_PER_THREAD, SMALLEST_TASK);
  size_t capacity = 0;
  for (uint64_t begin = 0; begin < nodes; begin += SWEEP_BLOCK)
    if (!cut_block(job, &capacity, begin, min_u64(begin + SWEEP_BLOCK, nodes), grain))
      return abel_out_of_memory();
  return ABEL_OK;
}
