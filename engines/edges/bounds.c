/* The bounds' memory, and the filter without vectors. */
#include "engines/edges/bounds.h"

#include <abel/atomics.h>

enum {
  MOST_COPIES = 8, /* beyond this, partitions share, so memory does not grow with the machine */
  GRADES_BELOW_LOW = 32,
  LOOKAHEAD = 48
};

abel_status abel_bounds_create(edge_bounds *bounds, const edge_job *job, edge_scales scales) {
  uint64_t per_grade = (scales.high - scales.low) / (BEST_GRADE / 2);
  bounds->shift = bit_width(per_grade / 2);
  bounds->base = scales.low - min_u64(scales.low, (uint64_t)GRADES_BELOW_LOW << bounds->shift);
  bounds->copies = (unsigned)min_u64(job->most_threads, MOST_COPIES);
  bounds->stride =
      round_up(job->nodes + sizeof(uint32_t), ABEL_CACHE_LINE); /* gathers read words */
  bounds->rows = abel_alloc(job->runtime, bounds->copies, bounds->stride, ABEL_BLOCKED);
  return bounds->rows ? ABEL_OK : ABEL_ERROR_MEMORY;
}

ABEL_INLINE unsigned grade_of(const edge_bounds *bounds, uint64_t priority) {
  uint64_t steps = (max_u64(priority, bounds->base) - bounds->base) >> bounds->shift;
  return BEST_GRADE - (unsigned)min_u64(steps, BEST_GRADE - 1);
}

static size_t find_useful(uint32_t *places, const edge_bounds bounds, const uint8_t *row,
                          const abel_edge_batch in_flight) {
  size_t count = 0;
  for (size_t i = 0; i < min_u64(LOOKAHEAD, in_flight.count); i++)
    abel_prefetch_far(&row[in_flight.nodes[i]]);
  for (uint32_t i = 0; i < in_flight.count; i++) {
    abel_prefetch_far(&row[in_flight.nodes[i + LOOKAHEAD]]);
    places[count] = i;
    count += grade_of(&bounds, in_flight.priorities[i]) > ABEL_LOAD(&row[in_flight.nodes[i]]);
  }
  return count;
}

/* Another message of the same grade may be better, unless the grade is exactly one priority. The
 * worst grade also has all that are worse, and the best all below the base. */
ABEL_INLINE void keep_places(size_t size, const edge_bounds bounds, uint8_t *row,
                             const abel_edge_batch in_flight, const uint32_t *places, size_t count,
                             bool ties_are_useless) {
  for (size_t kept = 0; kept < count; kept++) {
    uint64_t priority = in_flight.priorities[places[kept]];
    unsigned grade = grade_of(&bounds, priority);
    bool exact = ties_are_useless & (grade > 1) & ((grade < BEST_GRADE) | (bounds.base == 0));
    abel_node node = in_flight.nodes[kept] = in_flight.nodes[places[kept]];
    copy_element(in_flight.messages, kept, in_flight.messages, places[kept], size);
    ABEL_STORE(&row[node], (uint8_t)(grade - !exact));
  }
}

void abel_bounds_set_floor(edge_bounds *bounds, uint64_t passing, uint64_t failing) {
  unsigned floor = grade_of(bounds, passing) - 1;
  if (grade_of(bounds, failing) <= floor) ABEL_STORE(&bounds->floor, (uint8_t)floor);
}

void abel_flag_below_floor(uint8_t *flags, const edge_bounds *bounds, abel_node first,
                           size_t count) {
  const uint8_t floor = bounds->floor;
  memset(flags, 1, count);
  for (size_t copy = 0; copy < bounds->copies; copy++) {
    const uint8_t *row = bounds->rows + copy * bounds->stride + first;
    for (size_t i = 0; i < count; i++) flags[i] &= row[i] < floor;
  }
}

static size_t find_urgent(uint32_t *places, const edge_job *job, const abel_edge_batch *in_flight,
                          uint64_t limit) {
#if ABEL_HAS_X86_VECTORS
  if (job->vectors == ABEL_AVX512) return abel_find_urgent_avx512(places, in_flight, limit);
  if (job->vectors == ABEL_AVX2) return abel_find_urgent_avx2(places, in_flight, limit);
#endif
  (void)job;
  const abel_edge_batch batch = *in_flight;
  size_t count = 0;
  for (uint32_t i = 0; i < batch.count; i++) {
    places[count] = i;
    count += batch.priorities[i] < limit;
  }
  return count;
}

/* Few are above the floor, so all their bounds are fetched at once. */
static size_t find_above_floor(uint32_t *places, const edge_job *job, const edge_bounds bounds,
                               const uint8_t *row, const abel_edge_batch in_flight) {
  const uint64_t floor_priority =
      bounds.base + ((uint64_t)(BEST_GRADE - bounds.floor) << bounds.shift);
  uint32_t urgent[BATCH + BATCH_SLACK];
  size_t urgent_count = find_urgent(urgent, job, &in_flight, floor_priority);
  assume_filled(urgent);
  for (size_t i = 0; i < urgent_count; i++) abel_prefetch_far(&row[in_flight.nodes[urgent[i]]]);
  size_t count = 0;
  for (size_t i = 0; i < urgent_count; i++) {
    uint32_t place = places[count] = urgent[i];
    count +=
        grade_of(&bounds, in_flight.priorities[place]) > ABEL_LOAD(&row[in_flight.nodes[place]]);
  }
  return count;
}

static size_t find_passing(uint32_t *places, const edge_job *job, const edge_bounds *bounds,
                           const uint8_t *row, const abel_edge_batch *in_flight) {
  if (bounds->floor) return find_above_floor(places, job, *bounds, row, *in_flight);
  switch (job->nodes <= INT32_MAX && !job->runtime->as_if_huge ? job->vectors : ABEL_SCALAR) {
#if ABEL_HAS_X86_VECTORS
  case ABEL_AVX512: return abel_find_useful_avx512(places, bounds, row, in_flight);
  case ABEL_AVX2: return abel_find_useful_avx2(places, bounds, row, in_flight);
#endif
  default: return find_useful(places, *bounds, row, *in_flight);
  }
}

void abel_filter_messages(const edge_bounds *shared, edge_scratch *scratch, unsigned rank,
                          unsigned partitions) {
  /* Relaxed: any batch may be filtered with the floor or without. */
  const edge_bounds bounds = {shared->rows, shared->stride, shared->copies,
                              shared->base, shared->shift,  ABEL_LOAD(&shared->floor)};
  const edge_job *job = scratch->job;
  abel_edge_batch *in_flight = &scratch->in_flight;
  const size_t copy = (size_t)rank * min_u64(bounds.copies, partitions) / partitions;
  uint8_t *row = bounds.rows + copy * bounds.stride;
  uint32_t places[BATCH + BATCH_SLACK];
  size_t count = find_passing(places, job, &bounds, row, in_flight);
  WITH_CONSTANT_SIZE(keep_places, job->has.message_size, bounds, row, *in_flight, places, count,
                     job->has.drop == ABEL_DROP_WORSE_OR_EQUAL && bounds.shift == 0);
  in_flight->count = count;
}
