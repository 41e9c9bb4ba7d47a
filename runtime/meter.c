/* There is a slot for each thread, and one more for the totals. */
#include "runtime/meter.h"

#include "runtime/util.h"

abel_status abel_meter_start(abel_runtime *runtime) {
  abel_free(runtime->meters);
  runtime->meters =
      abel_slots_create(runtime, abel_thread_count(runtime) + 1, sizeof(abel_thread_meter));
  return runtime->meters ? ABEL_OK : ABEL_ERROR_MEMORY;
}

static abel_readings *totals_of(const abel_runtime *runtime) {
  return &((abel_thread_meter *)abel_slot(runtime->meters, abel_thread_count(runtime)))->own;
}

abel_readings abel_meter_read(const abel_runtime *runtime) { return *totals_of(runtime); }

void abel_meter_phase(abel_runtime *runtime, unsigned threads, uint64_t work, uint64_t longest) {
  if (!runtime->meters) return;
  abel_readings *totals = totals_of(runtime);
  totals->work += work;
  totals->critical_path += longest;
  totals->partitions = max_u64(totals->partitions, threads);
}

void abel_meter_end_loop(abel_runtime *runtime, unsigned team_size) {
  abel_readings *totals = totals_of(runtime);
  uint64_t work = 0;
  uint64_t longest = 0;
  for (unsigned thread = 0; thread < team_size; thread++) {
    abel_thread_meter *meter = abel_slot(runtime->meters, thread);
    work += meter->own.work;
    longest = max_u64(longest, meter->largest_task);
    totals->items += meter->own.items;
    totals->handovers += meter->own.handovers;
    *meter = (abel_thread_meter){0};
  }
  totals->loops++;
  totals->wakings += team_size - 1;
  totals->work += work;
  totals->critical_path += max_u64(longest, divide_up(work, max_u64(team_size, 1)));
}
