/* A graph's edges as a stream of records, from a file of any size: a source, a destination, and the
 * weight's words, if any. */
#ifndef ABEL_GRAPHS_DISK_FEED_H
#define ABEL_GRAPHS_DISK_FEED_H

#include "graphs/disk/grid.h"
#include "graphs/disk/prefetch.h"
#include "graphs/formats/gr.h"
#include "graphs/graph.h"
#include "graphs/weights.h"

typedef struct abel_feed {
  abel_disk disk;
  abel_csr size;    /* without arrays */
  abel_input input; /* mapped, but looked at only for what is not an edge */
  abel_file file;
  abel_graph *graph; /* the input itself, if it was read into memory */
  abel_grid *grid;
  abel_gr_layout gr; /* its version is 0 unless the file is a .gr */
  struct {           /* of raw records */
    size_t size;
    abel_type id_type;
    abel_type weight_type; /* ABEL_F64 also stands for whole numbers of another type */
  } raw;
  uint64_t bytes_read;
} abel_feed;

/* `text_of_any_size` gives up an edge list's own ids and names for its ids as positions. Close the
 * feed after a failure too. */
abel_status abel_feed_open(abel_feed *feed, const abel_disk *disk, const char *path,
                           const abel_read_options *options, bool text_of_any_size);
void abel_feed_close(abel_feed *feed);

/* What is left of a budget: a graph that had to be read into memory has half. */
static inline uint64_t feed_budget(const abel_feed *feed, uint64_t budget) {
  return feed->graph ? budget / 2 : budget;
}

/* Turns an edge list into raw records in a scratch file. */
abel_status abel_feed_open_text(abel_feed *feed);

enum { ABEL_WIDEST_RECORD = 4 };

static inline unsigned record_words(abel_type weight_type) {
  return 2 + (unsigned)abel_type_size(weight_type) / 4;
}

ABEL_INLINE uint64_t record_weight_bits(const uint32_t *record, abel_type type) {
  return weight_bits((abel_values){type, (void *)(record + 2)}, 0);
}

ABEL_INLINE double record_weight(const uint32_t *record, abel_type type) {
  return weight_of_bits(record_weight_bits(record, type), type);
}

ABEL_INLINE void set_record(uint32_t *record, abel_type type, abel_node source,
                            abel_node destination, uint64_t weight) {
  record[0] = source;
  record[1] = destination;
  set_weight_bits((abel_values){type, record + 2}, 0, weight);
}

/* It may overwrite the records, of which there are at most ABEL_SLICE, and use `spare` for as many.
 */
typedef abel_status abel_records_fn(unsigned lane, uint32_t *records, uint32_t *spare, size_t count,
                                    void *context);

/* A single lane gets the edges in the order of the file. */
typedef struct abel_feed_pass {
  unsigned lanes;
  bool weighted;
  abel_records_fn *visit;
  void *context;
  const char *task; /* for its progress, or NULL */
} abel_feed_pass;

abel_status abel_feed_run(abel_feed *feed, const abel_feed_pass *pass);

/* The edges of each granule (see ranges.h), by one of their ends. */
abel_status abel_feed_count_loads(uint64_t *loads, abel_feed *feed, unsigned end);

#endif
