/* A file being read: its bytes, unpacked and decoded, and the ways to speak about it. */
#ifndef ABEL_GRAPHS_IO_INPUT_H
#define ABEL_GRAPHS_IO_INPUT_H

#include "graphs/io/mapping.h"

#include <abel/graph_io.h>

#include <limits.h>

typedef struct abel_input {
  abel_runtime *runtime;
  abel_read_options options;
  const char *path;
  const char *name;         /* for messages */
  char content[PATH_MAX];   /* the name that says what it holds: of an archive's member, less .gz */
  abel_mapping bytes;       /* a reader that keeps them leaves this empty */
  abel_mapping vertex_list; /* if its archive came with one */
  abel_mapping properties;  /* likewise */
  bool windowed;            /* the bytes are only a part of the text */
  uint64_t lines_before;    /* the bytes */
  bool keeps_gaps;          /* ids that no edge uses may become nodes */
  struct abel_sequence *sequence; /* if set, a text reader puts the edges there, not in the graph */
} abel_input;

/* Without any bytes. */
abel_input abel_input_named(abel_runtime *runtime, const char *path,
                            const abel_read_options *options);

/* Maps and unpacks the file. Close it after a failure too. */
abel_status abel_input_open(abel_input *input, abel_runtime *runtime, const char *path,
                            const abel_read_options *options);
void abel_input_close(abel_input *input);

/* Makes the bytes UTF-8, or leaves them in their own code page, with lines that end in \n. */
abel_status abel_input_decode(abel_input *input);
/* Makes them UTF-8 from an encoding that iconv knows. */
abel_status abel_input_recode(abel_input *input, const char *encoding);
bool abel_input_is_text(const abel_input *input);

bool abel_input_is_packed(const abel_input *input);

/* Replaces compressed or archived bytes by the graph file within. */
abel_status abel_input_unpack(abel_input *input);

/* Reports how far a reader that works alone has come, once a megabyte or so. */
abel_status abel_report_reading(const abel_input *input, const char **reported, const char *place);

/* Whatever the case of the letters. */
bool abel_has_suffix(const char *name, const char *suffix);

/* Messages start "name:line: " for a place in the text, and "name: " for NULL. */
abel_status abel_reject(const abel_input *input, const char *place, const char *format, ...)
    __attribute__((format(printf, 3, 4), cold));
void abel_remark(const abel_input *input, const char *place, const char *format, ...)
    __attribute__((format(printf, 3, 4), cold));

/* Puts the input's name before the latest message, if `status` is a failure. */
abel_status abel_blame(const abel_input *input, abel_status status);

#endif
