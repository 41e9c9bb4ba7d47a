/* Steering the asynchronous loop by what it observes.
 *
 * Wide buckets make nodes send before their values are final, and so again. Narrow ones make steps
 * too small for their fixed cost, and leave partitions idle. Both losses are counted in work over a
 * window of steps, and the width moves towards where they are equal. The team follows the work of a
 * step, and is given up if it gains nothing. A window is never less work than requeueing would be.
 */
#ifndef ABEL_ENGINES_EDGES_STEERING_H
#define ABEL_ENGINES_EDGES_STEERING_H

#include "engines/edges/push.h"

typedef struct step_window {
  uint64_t steps;
  uint64_t work;
  uint64_t repeated_work;
  uint64_t late_work;
  uint64_t span;     /* the work of each step's busiest partition, and the step's fixed cost */
  uint64_t buckets;  /* that were finished */
  uint64_t overhead; /* of those, which wider ones would lessen */
} step_window;

typedef struct steering {
  bool adapts; /* the width */
  unsigned least_shift;
  unsigned shift;
  unsigned partitions;
  bool goes_back; /* to the most urgent node, as most have come to be late */
  step_window window;
  double repeated_share; /* of the work, of late */
  unsigned windows_off; /* to come, in which repeats are not watched, as the width has been right */
  unsigned last_windows_off;
  uint64_t work_alone; /* to be done before a team is tried again */
  uint64_t last_work_alone;
} steering;

typedef struct observed_step {
  step_counts counts;
  uint64_t queued; /* afterwards */
  uint64_t requeued;
  bool finished_bucket;
} observed_step;

/* May change the shift, the partitions and `goes_back`. */
void abel_steer(steering *course, const edge_push *push, const observed_step *step);

#endif
