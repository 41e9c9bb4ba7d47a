/* Working on graphs that are larger than memory. */
#ifndef ABEL_DISK_H
#define ABEL_DISK_H

#include <abel/graph_io.h>

ABEL_BEGIN_DECLS

#define ABEL_MOST_SCRATCH_FOLDERS 16

typedef struct abel_disk_options {
  /* The bytes that a call may use, besides at most 32 MB for the program itself. A call that needs
   * more fails, and names the least that works. 0: a quarter of the memory that the process may
   * use. */
  uint64_t memory;
  const char *scratch; /* a folder for nameless files; default: $TMPDIR, or else /var/tmp */
  bool no_direct;   /* read through the page cache, as is done anyway where O_DIRECT is refused */
  bool no_io_uring; /* use plain reads, likewise */
  /* Further folders, as on other disks, up to the first NULL. Each scratch file is striped over
   * them and `scratch`. */
  const char *more_scratch[ABEL_MOST_SCRATCH_FOLDERS - 1];
} abel_disk_options;

/* Converts to a .grid or .gr file within the budget. A .gr, a .grid, raw pairs and an edge list of
 * numbers, plain or gzipped, may have any size; other input has to fit in memory. `written` may be
 * NULL, or gets the counts and the weight type. */
ABEL_API abel_status abel_convert_on_disk(abel_csr *written, abel_runtime *runtime,
                                          const char *from, const abel_read_options *read,
                                          const char *to, const abel_write_options *write,
                                          const abel_disk_options *disk);

ABEL_END_DECLS
#endif
