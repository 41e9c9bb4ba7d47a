#include "graphs/disk/ranges.h"

#include "runtime/util.h"

enum { STAGE_BITS = 8, FAN_OUT = 1 << STAGE_BITS };

unsigned abel_granule_shift(uint32_t nodes) { return bit_width(nodes / ABEL_GRANULES); }

void abel_cut_ranges(abel_ranges *ranges, uint32_t nodes, uint64_t most_nodes,
                     const uint64_t *loads, uint64_t most_load) {
  ranges->shift = abel_granule_shift(nodes);
  ranges->count = ranges->widest = ranges->starts[0] = 0;
  uint64_t load = 0;
  for (uint64_t granule = 0; granule << ranges->shift < nodes; granule++) {
    uint32_t end = (uint32_t)min_u64((granule + 1) << ranges->shift, nodes);
    uint64_t added = loads ? loads[granule] : 0;
    load += added;
    if (granule == 0 || end - ranges->starts[ranges->count - 1] > most_nodes || load > most_load) {
      ranges->count++;
      load = added;
    }
    ranges->starts[ranges->count] = end;
    ranges->of_granule[granule] = (uint16_t)(ranges->count - 1);
    ranges->widest = (uint32_t)max_u64(ranges->widest, range_size(ranges, ranges->count - 1));
  }
}

ABEL_INLINE void stage(uint32_t *to, const uint32_t *from, size_t count, abel_record_shape shape,
                       const abel_ranges *ranges, unsigned low_bit) {
  const uint16_t *table = ranges->of_granule;
  const unsigned shift = ranges->shift;
  size_t next[FAN_OUT] = {0};
  for (size_t i = 0; i < count; i++)
    next[(table[from[i * shape.words + shape.key] >> shift] >> low_bit) % FAN_OUT]++;
  for (size_t digit = 0, before = 0; digit < FAN_OUT; digit++) {
    before += next[digit];
    next[digit] = before - next[digit];
  }
  for (const uint32_t *end = from + count * shape.words; from < end; from += shape.words)
    copy_record(to + shape.words * next[(table[from[shape.key] >> shift] >> low_bit) % FAN_OUT]++,
                from, shape.words);
}

uint32_t *abel_shuffle(uint32_t *records, uint32_t *spare, size_t count, abel_record_shape shape,
                       const abel_ranges *ranges) {
  for (unsigned low_bit = 0; count && (ranges->count - 1) >> low_bit; low_bit += STAGE_BITS) {
    /* Constant sizes make the copying a move or two. */
    if (shape.words == 1)
      stage(spare, records, count, (abel_record_shape){1, shape.key}, ranges, low_bit);
    if (shape.words == 2)
      stage(spare, records, count, (abel_record_shape){2, shape.key}, ranges, low_bit);
    if (shape.words == 3)
      stage(spare, records, count, (abel_record_shape){3, shape.key}, ranges, low_bit);
    if (shape.words == 4)
      stage(spare, records, count, (abel_record_shape){4, shape.key}, ranges, low_bit);
    if (shape.words > 4) stage(spare, records, count, shape, ranges, low_bit);
    uint32_t *sorted = spare;
    spare = records;
    records = sorted;
  }
  return records;
}

size_t abel_run_length(const uint32_t *records, size_t count, abel_record_shape shape,
                       const abel_ranges *ranges) {
  uint32_t end = ranges->starts[range_of(ranges, records[shape.key]) + 1];
  size_t length = 1;
  for (size_t step = count; step > 0; step /= 2)
    while (length + step <= count && records[(length + step - 1) * shape.words + shape.key] < end)
      length += step;
  return length;
}
