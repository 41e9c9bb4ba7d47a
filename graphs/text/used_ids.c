#include "graphs/text/used_ids.h"

#include "graphs/ids.h"
#include "runtime/util.h"

#include <abel/bitset.h>
#include <abel/do_all.h>

typedef struct marking {
  uint64_t *bits;
  const abel_pile *pile;
} marking;

static void mark_pack(const abel_worker *worker, uint64_t index, void *context) {
  (void)worker;
  const marking job = *(const marking *)context;
  const abel_pack pack = *job.pile->packs[index];
  for (size_t row = 0; row < pack.count; row++) {
    const uint64_t ends[] = {column_at(pack.sources, row), column_at(pack.destinations, row)};
    for (size_t i = 0; i < COUNT_OF(ends); i++)
      if (!abel_bit_test(job.bits, ends[i])) abel_bit_set(job.bits, ends[i]);
  }
}

abel_status abel_mark_used_ids(abel_used_ids *used, abel_runtime *runtime, const abel_pile *pile) {
  if (pile->totals.edges == 0) return ABEL_OK;
  used->end = max_u64(used->end, pile->totals.most_id + 1);
  if (used->end > used->limit) return ABEL_OK;
  abel_status status =
      abel_mapping_reserve(&used->bits, abel_bitset_words(used->end) * sizeof(uint64_t));
  return status ? status
                : abel_do_all(runtime, pile->totals.packs, mark_pack,
                              &(marking){(uint64_t *)used->bits.data, pile}, NULL);
}

uint64_t abel_count_unused_ids(const abel_used_ids *used, abel_runtime *runtime) {
  const uint64_t *bits = (const uint64_t *)used->bits.data;
  return used->end ? used->end - abel_bitset_count(runtime, bits, used->end) : 0;
}

void abel_remark_on_unused_ids(const abel_used_ids *used, const abel_input *input) {
  if (used->end > used->limit) {
    abel_remark(input, NULL, "any unused ids below %" PRIu64 " become nodes without edges",
                used->end);
    return;
  }
  uint64_t unused = abel_count_unused_ids(used, input->runtime);
  if (unused) abel_remark(input, NULL, ABEL_UNUSED_IDS_NOTE, unused, used->end);
}
