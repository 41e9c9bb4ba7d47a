#include "graphs/disk/file.h"

#include "runtime/status.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

abel_status abel_scratch_create(abel_file *file, const abel_disk *disk) {
  const char *folder = disk->options.scratch;
  file->descriptor = open(folder, O_RDWR | O_TMPFILE | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (file->descriptor < 0) {
    snprintf(file->name, sizeof file->name, "%s/.abel-XXXXXX", folder);
    file->descriptor = mkostemp(file->name, O_CLOEXEC);
    if (file->descriptor >= 0) unlink(file->name);
  }
  int error = errno;
  snprintf(file->name, sizeof file->name, "a scratch file in %s", folder);
  file->open = file->descriptor >= 0;
  return file->open ? ABEL_OK : abel_fail_errno(file->name, error);
}

abel_status abel_file_open(abel_file *file, const char *path, const abel_disk *disk) {
  snprintf(file->name, sizeof file->name, "%s", path);
  file->descriptor = disk->options.no_direct ? -1 : open(path, O_RDONLY | O_DIRECT | O_CLOEXEC);
  if (file->descriptor < 0) file->descriptor = open(path, O_RDONLY | O_CLOEXEC);
  file->open = file->descriptor >= 0;
  return file->open ? ABEL_OK : abel_fail_errno(path, errno);
}

void abel_file_close(abel_file *file) {
  if (file->open) close(file->descriptor);
  file->open = false;
}

/* Some file systems take O_DIRECT at first, and refuse it only at a read. */
static bool give_up_direct(const abel_file *file) {
  int flags = fcntl(file->descriptor, F_GETFL);
  return flags >= 0 && (flags & O_DIRECT) &&
         fcntl(file->descriptor, F_SETFL, flags & ~O_DIRECT) == 0;
}

abel_status abel_file_read(const abel_file *file, void *data, size_t least, size_t most,
                           uint64_t position) {
  for (size_t done = 0; done < least;) {
    ssize_t got =
        pread(file->descriptor, (char *)data + done, most - done, (off_t)(position + done));
    int error = errno;
    if (got == 0)
      return abel_fail(ABEL_ERROR_INPUT, "%s: it was cut short while being read", file->name);
    if (got > 0)
      done += (size_t)got;
    else if (error != EINTR && !(error == EINVAL && give_up_direct(file)))
      return abel_fail_errno(file->name, error);
  }
  return ABEL_OK;
}

abel_status abel_file_write(const abel_file *file, const void *data, size_t bytes,
                            uint64_t position) {
  for (size_t done = 0; done < bytes;) {
    ssize_t put =
        pwrite(file->descriptor, (const char *)data + done, bytes - done, (off_t)(position + done));
    if (put >= 0)
      done += (size_t)put;
    else if (errno != EINTR)
      return abel_fail_errno(file->name, errno);
  }
  return ABEL_OK;
}
