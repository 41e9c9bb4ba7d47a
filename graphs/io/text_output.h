/* Output that is formatted in parallel and written in order. */
#ifndef ABEL_GRAPHS_IO_TEXT_OUTPUT_H
#define ABEL_GRAPHS_IO_TEXT_OUTPUT_H

#include "graphs/io/output.h"

#include <abel/runtime.h>
#include <abel/values.h>

/* These write no terminator, and return the end. ABEL_VALUE_TEXT_SIZE is room enough. */
char *abel_format_u64(char *text, uint64_t value);
char *abel_format_value(char *text, abel_values values, uint64_t index);

/* A growing buffer. After it fails to grow it takes nothing more, and the output fails. */
typedef struct abel_text {
  char *data;
  size_t size;
  size_t capacity;
  bool failed;
} abel_text;

/* Makes room for that many more bytes, or returns false. */
bool abel_text_reserve(abel_text *text, size_t bytes);
void abel_put_bytes(abel_text *text, const void *bytes, size_t count);
void abel_put_string(abel_text *text, const char *string);
void abel_put_char(abel_text *text, char character);
void abel_put_u64(abel_text *text, uint64_t value);
void abel_put_value(abel_text *text, abel_values values, uint64_t index);

typedef void abel_format_fn(abel_text *text, uint64_t begin, uint64_t end, const void *context);

/* Appends what `format` makes of the indices below `count`. */
void abel_output_formatted(abel_output *output, abel_runtime *runtime, uint64_t count,
                           abel_format_fn *format, const void *context);

#endif
