#include "lonestar/incremental/latency.h"

#include "runtime/util.h"

/* Nanoseconds, cut to their leading bits. */
static size_t bin_of(double seconds) {
  uint64_t nanoseconds = seconds < 1e9 ? (uint64_t)(int64_t)(seconds * 1e9) : INT64_MAX;
  unsigned dropped = bit_width(nanoseconds >> (LATENCY_STEP_BITS + 1));
  return ((size_t)dropped << LATENCY_STEP_BITS) + (nanoseconds >> dropped);
}

static double microseconds_of(size_t bin) {
  size_t dropped = max_u64(bin >> LATENCY_STEP_BITS, 1) - 1;
  return (double)((bin + 1 - (dropped << LATENCY_STEP_BITS)) << dropped) / 1e3;
}

void latencies_add(latencies *into, double seconds, uint64_t count) {
  into->count += count;
  into->by_bin[bin_of(seconds)] += count;
}

void latencies_merge(latencies *into, const latencies *part) {
  into->count += part->count;
  for (size_t bin = 0; bin < LATENCY_BINS; bin++) into->by_bin[bin] += part->by_bin[bin];
}

void latencies_print(FILE *out, const char *title, const latencies *all) {
  static const struct {
    const char *name;
    double share;
  } marks[] = {{"P50", 0.5}, {"P90", 0.9}, {"P99", 0.99}, {"P99.9", 0.999}, {"max", 1}};
  size_t bin = 0;
  uint64_t seen = all->by_bin[0];
  for (size_t i = 0; i < COUNT_OF(marks) && all->count; i++) {
    while ((double)seen < marks[i].share * (double)all->count) seen += all->by_bin[++bin];
    fprintf(out, "%s %s: %.3f us\n", title, marks[i].name, microseconds_of(bin));
  }
}

double latencies_within(const latencies *all, double seconds) {
  uint64_t within = 0;
  for (size_t bin = 0; bin <= bin_of(seconds); bin++) within += all->by_bin[bin];
  return all->count ? (double)within / (double)all->count : 1;
}
