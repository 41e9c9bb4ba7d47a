#include "engines/edges/steering.h"

enum { WIDEST_SHIFT = 63, MOST_DOUBLINGS = 6, FEWEST_STEPS = 8, MOST_WINDOWS_OFF = 7 };

static void observe(step_window *window, const edge_push *push, const observed_step *step) {
  const uint64_t partitions = push->owners.count;
  const uint64_t span = push->longest + (partitions == 1 ? LONE_STEP_COST : TEAM_STEP_COST);
  window->steps++;
  window->work += step->counts.work;
  window->repeated_work += step->counts.repeated_work;
  window->late_work += step->counts.late_work;
  window->span += span;
  window->overhead += step->requeued + partitions * span - step->counts.work;
  window->buckets += step->finished_bucket;
}

static void steer_width(steering *course, const edge_push *push) {
  const step_window *window = &course->window;
  /* Of the steps within a bucket, wider buckets would spare none. */
  uint64_t overhead = window->buckets ? window->overhead : 0;
  /* A team that idles more than this is too large, and repeats would only hide that. */
  if (push->owners.count > 1) overhead = min_u64(overhead, window->work / IDLE_PART);
  if (push->owners.count == 1 && !course->work_alone &&
      abel_edge_team(push->job, UINT64_MAX, 1) > 1)
    overhead += min_u64(2 * window->buckets * TEAM_STEP_COST, window->work / HOPEFUL_PART);
  if (window->buckets && !push->job->scattered) overhead += window->work / LOCALITY_PART;
  const uint64_t repeats = window->repeated_work;
  const uint64_t tolerated = window->work / TOLERATED_PART;
  if (overhead > 2 * repeats + tolerated) {
    const uint64_t doublings =
        clamp_u64(bit_width(overhead / (window->work + 1)), 1, MOST_DOUBLINGS);
    course->shift = (unsigned)min_u64(course->shift + doublings, WIDEST_SHIFT);
  } else if (repeats > overhead + tolerated) {
    const unsigned halvings = 2 * repeats > window->work + overhead ? 2 : 1;
    course->shift -= (unsigned)min_u64(halvings, course->shift - course->least_shift);
  }
}

static void steer_team(steering *course, const edge_push *push) {
  const step_window *window = &course->window;
  const uint64_t useful = (uint64_t)((double)window->work * (1 - course->repeated_share));
  const bool heeds_gain = !push->job->runtime->fine_grained;
  const uint64_t most =
      heeds_gain ? THREADS_PER_GAIN * useful * PARTITION_GRAIN / window->span : UINT64_MAX;
  course->partitions = abel_partitions_for(push, min_u64(useful / window->steps, most));
  if (heeds_gain && window->span > useful) course->partitions = 1;
  if (course->partitions == 1)
    course->work_alone = course->last_work_alone = 2 * course->last_work_alone + window->work;
}

/* It need not wait for a window, since the queue is cheapest to split while it is short. A step
 * that has followed a few long paths is much work, and still nothing to share. */
static void look_for_team(steering *course, const edge_push *push, const observed_step *step) {
  const uint64_t queued_work = step->queued * (push->job->edges / push->job->nodes + NODE_WORK);
  course->work_alone -= min_u64(course->work_alone, step->counts.work);
  if (!course->work_alone)
    course->partitions = abel_partitions_for(push, min_u64(step->counts.work, queued_work));
}

void abel_steer(steering *course, const edge_push *push, const observed_step *step) {
  step_window *window = &course->window;
  const edge_job *job = push->job;
  observe(window, push, step);
  if (push->owners.count == 1) look_for_team(course, push, step);
  if (course->partitions != push->owners.count) *window = (step_window){0};
  const uint64_t pass = job->edges + (uint64_t)NODE_WORK * job->nodes;
  const uint64_t shortest = job->runtime->fine_grained
                                ? 0
                                : clamp_u64(SHORTEST_WINDOW * (uint64_t)push->owners.count,
                                            pass / MOST_WINDOWS, pass / FEWEST_WINDOWS);
  if (window->work + window->overhead < max_u64(shortest, 2 * step->queued) ||
      window->steps < (push->owners.count > 1 && window->work < TEAM_STEP_WORK ? FEWEST_STEPS : 1))
    return;
  const unsigned shift = course->shift;
  if (course->windows_off > 0) {
    course->windows_off--;
  } else if (course->adapts) {
    steer_width(course, push);
    const double share = (double)window->repeated_work / (double)(window->work + 1);
    course->repeated_share = (course->repeated_share + (share < 1 ? share : 1)) / 2;
    course->windows_off = course->last_windows_off =
        course->shift != shift ? 0
                               : (unsigned)min_u64(course->last_windows_off + 1, MOST_WINDOWS_OFF);
  }
  course->goes_back = 2 * window->late_work > window->work;
  /* A team may yet gain from the wider buckets. */
  if (push->owners.count > 1 &&
      (course->shift <= shift || abel_edge_team(job, UINT64_MAX, 1) < push->owners.count))
    steer_team(course, push);
  *window = (step_window){0};
}
