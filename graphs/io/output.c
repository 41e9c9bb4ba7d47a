#include "graphs/io/output.h"

#include "graphs/io/packer.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NEW_FILE_MODE = 0666, NAME_ATTEMPTS = 1000, MOST_LINKS = 40, LARGEST_WRITE = 1 << 30 };

static void note_errno(abel_output *output) {
  if (!output->status) output->status = abel_fail_errno(output->name, errno);
}

static const char *folder_of(const abel_output *output, char buffer[PATH_MAX]) {
  return dirname(memcpy(buffer, output->target, PATH_MAX));
}

static const char *descriptor_path(int file, char buffer[32]) {
  snprintf(buffer, 32, "/proc/self/fd/%d", file);
  return buffer;
}

/* Gives the open nameless file a temporary name, or else creates a file under one. */
static bool take_temporary_name(abel_output *output) {
  char folder[PATH_MAX];
  char descriptor[32];
  for (unsigned attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
    errno = ENAMETOOLONG;
    if (snprintf(output->temporary, PATH_MAX, "%s/.abel-%d-%u.tmp", folder_of(output, folder),
                 getpid(), attempt) >= PATH_MAX)
      break;
    if (output->file >= 0) {
      if (linkat(AT_FDCWD, descriptor_path(output->file, descriptor), AT_FDCWD, output->temporary,
                 AT_SYMLINK_FOLLOW) == 0)
        return true;
    } else {
      output->file =
          open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
      if (output->file >= 0) return true;
    }
    if (errno != EEXIST) break;
  }
  output->temporary[0] = '\0';
  return false;
}

/* Through symbolic links it is the file behind them that is written, even if it is yet to exist. */
static bool find_target(abel_output *output, const char *path) {
  char folder[PATH_MAX];
  char link[PATH_MAX];
  int length = snprintf(output->target, PATH_MAX, "%s", path);
  for (int followed = 0; length > 0 && length < PATH_MAX && followed <= MOST_LINKS; followed++) {
    ssize_t size = readlink(output->target, link, sizeof link - 1);
    if (size < 0) return true;
    link[size] = '\0';
    length = link[0] == '/'
                 ? snprintf(output->target, PATH_MAX, "%s", link)
                 : snprintf(output->target, PATH_MAX, "%s/%s", folder_of(output, folder), link);
  }
  errno = length == 0 ? ENOENT : length < PATH_MAX ? ELOOP : ENAMETOOLONG;
  return false;
}

/* A nameless file leaves nothing behind even if the process is killed. */
static void open_replacement(abel_output *output, const char *path) {
  char buffer[PATH_MAX];
  if (!find_target(output, path)) return;
  if (access("/proc/self/fd", X_OK) == 0)
    output->file = open(folder_of(output, buffer), O_WRONLY | O_TMPFILE | O_CLOEXEC, NEW_FILE_MODE);
  if (output->file < 0) take_temporary_name(output);
}

bool abel_is_standard_output(const char *path) {
  if (strcmp(path, "-") == 0) return true;
  struct stat file;
  struct stat standard;
  return stat(path, &file) == 0 && fstat(STDOUT_FILENO, &standard) == 0 &&
         standard.st_dev == file.st_dev && standard.st_ino == file.st_ino;
}

void abel_output_open(abel_output *output, const char *path) {
  *output = (abel_output){.file = -1};
  snprintf(output->name, sizeof output->name, "%s", path);
  struct stat existing;
  bool exists = stat(path, &existing) == 0;
  if (abel_is_standard_output(path)) {
    snprintf(output->name, sizeof output->name, "standard output");
    fflush(stdout);
    output->file = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  } else if (exists && !S_ISREG(existing.st_mode)) {
    output->file = open(path, O_WRONLY | O_CLOEXEC);
  } else if (!exists || access(path, W_OK) == 0) {
    open_replacement(output, path);
    if (exists && output->file >= 0) fchmod(output->file, existing.st_mode & ACCESSPERMS);
  }
  if (output->file < 0) note_errno(output);
  abel_packer_open(output, path);
}

void abel_output_write_raw(abel_output *output, const void *data, size_t bytes) {
  const char *next = data;
  while (bytes > 0 && !output->status) {
    ssize_t written = write(output->file, next, min_u64(bytes, LARGEST_WRITE));
    if (written >= 0) {
      next += written;
      bytes -= (size_t)written;
    } else if (errno != EINTR) {
      note_errno(output);
    }
  }
}

void abel_output_write(abel_output *output, const void *data, size_t bytes) {
  if (bytes && !output->status)
    (output->packer ? abel_packer_write : abel_output_write_raw)(output, data, bytes);
}

void abel_output_print(abel_output *output, const char *format, ...) {
  char text[256];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  abel_output_write(output, text, strlen(text));
}

void abel_output_name_temporary(abel_output *output) {
  if (!output->status && output->target[0] && !output->temporary[0] && !take_temporary_name(output))
    note_errno(output);
}

/* All that can fail but the rename. */
static void finish_writing(abel_output *output) {
  abel_packer_close(output);
  abel_output_name_temporary(output);
  if (output->file >= 0 && close(output->file)) note_errno(output);
}

abel_status abel_output_close_all(abel_output *outputs, size_t count) {
  abel_status status = ABEL_OK;
  for (size_t i = 0; i < count && !status; i++) status = outputs[i].status;
  for (abel_output *output = outputs; output < outputs + count; output++) {
    output->status = status;
    finish_writing(output);
    status = output->status;
  }
  for (abel_output *output = outputs; output < outputs + count; output++) {
    if (!status && output->target[0] && rename(output->temporary, output->target))
      status = abel_fail_errno(output->name, errno);
    if (status && output->temporary[0]) unlink(output->temporary);
  }
  return status;
}

abel_status abel_output_close(abel_output *output) { return abel_output_close_all(output, 1); }
