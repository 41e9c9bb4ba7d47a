#include "graphs/disk/survey.h"

#include "graphs/fingerprint.h"

#include <abel/atomics.h>

void abel_survey_start(abel_survey *survey) {
  *survey = (abel_survey){.key = fingerprint_key(), .negative = UINT64_MAX};
}

void abel_survey_add(abel_survey *survey, const uint32_t *records, size_t count, abel_type type) {
  const uint32_t *end = records + count * record_words(type);
  uint64_t balance = 0;
  for (const uint32_t *at = records; at < end; at += record_words(type))
    balance +=
        edge_fingerprint(survey->key, at[0], at[1], (abel_values){type, (void *)(at + 2)}, 0);
  abel_atomic_add_u64(&survey->balance, balance);
  for (const uint32_t *at = records; at < end && type && type != ABEL_U32;
       at += record_words(type)) {
    uint64_t ends = (uint64_t)at[0] << 32 | at[1];
    if (record_weight(at, type) >= 0 || ends >= ABEL_LOAD(&survey->negative)) continue;
    abel_lock(&survey->lock);
    if (ends < abel_atomic_min_u64(&survey->negative, ends))
      survey->negative_weight = record_weight(at, type);
    abel_unlock(&survey->lock);
  }
}
