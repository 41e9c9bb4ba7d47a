#include "graphs/disk/file.h"

#include "runtime/status.h"
#include "runtime/util.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

abel_status abel_file_fail(const abel_file *file, unsigned part, int error) {
  char name[PATH_MAX];
  snprintf(name, sizeof name, "%s%s", file->is_scratch ? "a scratch file in " : "",
           file->names[part]);
  return abel_fail_errno(name, error);
}

static abel_status add_scratch_part(abel_file *file, const char *folder) {
  int descriptor = open(folder, O_RDWR | O_TMPFILE | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (descriptor < 0) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/.abel-XXXXXX", folder);
    descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor >= 0) unlink(path);
  }
  file->names[file->parts] = folder;
  if (descriptor < 0) return abel_file_fail(file, file->parts, errno);
  file->descriptors[file->parts++] = descriptor;
  return ABEL_OK;
}

abel_status abel_scratch_create(abel_file *file, const abel_disk *disk) {
  const abel_disk_options *options = &disk->options;
  *file = (abel_file){.is_scratch = true};
  abel_status status = add_scratch_part(file, options->scratch);
  for (size_t i = 0; i < COUNT_OF(options->more_scratch) && options->more_scratch[i] && !status;
       i++)
    status = add_scratch_part(file, options->more_scratch[i]);
  return status;
}

abel_status abel_file_open(abel_file *file, const char *path, const abel_disk *disk) {
  int descriptor = disk->options.no_direct ? -1 : open(path, O_RDONLY | O_DIRECT | O_CLOEXEC);
  if (descriptor < 0) descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return abel_fail_errno(path, errno);
  *file = (abel_file){1, {descriptor}, {path}};
  return ABEL_OK;
}

void abel_file_close(abel_file *file) {
  while (file->parts) close(file->descriptors[--file->parts]);
}

abel_status abel_file_empty(const abel_file *file) {
  for (unsigned part = 0; part < file->parts; part++)
    if (ftruncate(file->descriptors[part], 0)) return abel_file_fail(file, part, errno);
  return ABEL_OK;
}

abel_extent abel_file_locate(const abel_file *file, uint64_t position, size_t bytes) {
  if (file->parts <= 1) return (abel_extent){0, position, bytes};
  uint64_t stripe = position / ABEL_STRIPE;
  uint64_t within = position % ABEL_STRIPE;
  return (abel_extent){(unsigned)(stripe % file->parts),
                       stripe / file->parts * ABEL_STRIPE + within,
                       min_u64(bytes, ABEL_STRIPE - within)};
}

/* Some file systems take O_DIRECT at first, and refuse it only at a read. */
static bool give_up_direct(int descriptor) {
  int flags = fcntl(descriptor, F_GETFL);
  return flags >= 0 && (flags & O_DIRECT) && fcntl(descriptor, F_SETFL, flags & ~O_DIRECT) == 0;
}

abel_status abel_file_read(const abel_file *file, void *data, size_t least, size_t most,
                           uint64_t position) {
  for (size_t done = 0; done < least;) {
    const abel_extent next = abel_file_locate(file, position + done, most - done);
    int descriptor = file->descriptors[next.part];
    ssize_t got = pread(descriptor, (char *)data + done, next.bytes, (off_t)next.position);
    int error = errno;
    if (got == 0)
      return abel_fail(ABEL_ERROR_INPUT, "%s: it was cut short while being read",
                       file->names[next.part]);
    if (got > 0)
      done += (size_t)got;
    else if (error != EINTR && !(error == EINVAL && give_up_direct(descriptor)))
      return abel_file_fail(file, next.part, error);
  }
  return ABEL_OK;
}

abel_status abel_file_write(const abel_file *file, const void *data, size_t bytes,
                            uint64_t position) {
  for (size_t done = 0; done < bytes;) {
    const abel_extent next = abel_file_locate(file, position + done, bytes - done);
    ssize_t put = pwrite(file->descriptors[next.part], (const char *)data + done, next.bytes,
                         (off_t)next.position);
    if (put >= 0)
      done += (size_t)put;
    else if (errno != EINTR)
      return abel_file_fail(file, next.part, errno);
  }
  return ABEL_OK;
}
