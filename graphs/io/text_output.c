#include "graphs/io/text_output.h"

#include "runtime/growable.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <abel/do_all.h>
#include <abel/memory.h>
#include <abel/progress.h>

#include <float.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK = 1 << 14, BLOCKS_PER_THREAD = 4 };

char *abel_format_u64(char *text, uint64_t value) {
  char *end = text + 1;
  for (uint64_t rest = value; rest >= 10; rest /= 10) end++;
  for (char *digit = end; digit > text; value /= 10) *--digit = (char)('0' + value % 10);
  return end;
}

/* The short form if it reads back the same, so that 0.1 stays 0.1. */
static char *format_float(char *text, double value, bool single) {
  locale_t plain = newlocale(LC_ALL_MASK, "C", 0); /* the caller's may write a decimal comma */
  locale_t before = uselocale(plain);
  int length = snprintf(text, ABEL_VALUE_TEXT_SIZE, "%.*g", single ? FLT_DIG + 1 : DBL_DIG, value);
  if ((single ? strtof(text, NULL) : strtod(text, NULL)) != value)
    length = snprintf(text, ABEL_VALUE_TEXT_SIZE, "%.*g",
                      single ? FLT_DECIMAL_DIG : DBL_DECIMAL_DIG, value);
  uselocale(before);
  if (plain) freelocale(plain);
  return text + length;
}

char *abel_format_value(char *text, abel_values values, uint64_t index) {
  if (abel_type_is_float(values.type))
    return format_float(text, abel_value_f64(values, index), values.type == ABEL_F32);
  uint64_t value = abel_value_u64(values, index);
  if (values.type == ABEL_U64 || (int64_t)value >= 0) return abel_format_u64(text, value);
  *text = '-';
  return abel_format_u64(text + 1, 0 - value);
}

bool abel_text_reserve(abel_text *text, size_t bytes) {
  if (text->capacity - text->size >= bytes) return true;
  text->failed =
      text->failed || !reserve_array(&text->data, &text->capacity, text->size + bytes, 1);
  return !text->failed;
}

void abel_put_bytes(abel_text *text, const void *bytes, size_t count) {
  if (count == 0 || !abel_text_reserve(text, count)) return;
  memcpy(text->data + text->size, bytes, count);
  text->size += count;
}

void abel_put_string(abel_text *text, const char *string) {
  abel_put_bytes(text, string, strlen(string));
}

void abel_put_char(abel_text *text, char character) {
  if (abel_text_reserve(text, 1)) text->data[text->size++] = character;
}

void abel_put_u64(abel_text *text, uint64_t value) {
  if (abel_text_reserve(text, ABEL_VALUE_TEXT_SIZE))
    text->size = (size_t)(abel_format_u64(text->data + text->size, value) - text->data);
}

void abel_put_value(abel_text *text, abel_values values, uint64_t index) {
  if (abel_text_reserve(text, ABEL_VALUE_TEXT_SIZE))
    text->size = (size_t)(abel_format_value(text->data + text->size, values, index) - text->data);
}

typedef struct format_job {
  abel_format_fn *format;
  const void *context;
  uint64_t first;
  abel_text *texts; /* by block of this wave */
} format_job;

static void format_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const format_job *job = context;
  abel_text text = job->texts[begin / BLOCK]; /* a copy, as neighbours share a cache line */
  text.size = 0;
  job->format(&text, job->first + begin, job->first + end, job->context);
  job->texts[begin / BLOCK] = text;
  if (text.failed) abel_stop(worker, abel_out_of_memory());
}

void abel_output_formatted(abel_output *output, abel_runtime *runtime, uint64_t count,
                           abel_format_fn *format, const void *context) {
  if (output->status) return;
  size_t blocks = (size_t)BLOCKS_PER_THREAD * abel_thread_count(runtime);
  format_job job = {format, context, 0, calloc(blocks, sizeof(abel_text))};
  if (!job.texts) {
    output->status = abel_out_of_memory();
    return;
  }
  for (; job.first < count && !output->status; job.first += blocks * BLOCK) {
    uint64_t wave = min_u64(blocks * BLOCK, count - job.first);
    output->status = abel_do_all_blocks(runtime, wave, format_block, &job,
                                        &(abel_do_all_options){.block_size = BLOCK});
    for (size_t i = 0; i < divide_up(wave, BLOCK); i++)
      abel_output_write(output, job.texts[i].data, job.texts[i].size);
    if (!output->status)
      output->status = abel_report_progress(runtime, "writing", job.first + wave, count);
  }
  for (size_t i = 0; i < blocks; i++) free(job.texts[i].data);
  free(job.texts);
}
