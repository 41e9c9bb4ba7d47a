#include "tests/support/files.h"

#include <criterion/criterion.h>
#include <dirent.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* What has been handed out stays reachable from here, so that it is not taken for a leak. */
typedef struct kept {
  struct kept *next;
  char bytes[];
} kept;

static kept *volatile all_kept;
static char *scratch_folder;

static char *keep(size_t size) {
  kept *block = calloc(1, sizeof *block + size);
  if (!block) abort();
  block->next = all_kept;
  all_kept = block;
  return block->bytes;
}

static char *join(const char *folder, const char *name) {
  size_t size = strlen(folder) + strlen(name) + 2;
  char *path = keep(size);
  snprintf(path, size, "%s/%s", folder, name);
  return path;
}

const char *scratch_path(const char *name) {
  if (!scratch_folder) {
    const char *parent = getenv("TMPDIR");
    scratch_folder = join(parent ? parent : "/tmp", "abel-test-XXXXXX");
    cr_assert(mkdtemp(scratch_folder), "cannot create %s", scratch_folder);
  }
  return join(scratch_folder, name);
}

static int is_file(const struct dirent *entry) {
  return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

size_t count_scratch_files(void) {
  struct dirent **entries;
  int count = scandir(scratch_path("."), &entries, is_file, NULL);
  cr_assert(count >= 0);
  for (int i = 0; i < count; i++) free(entries[i]);
  free(entries);
  return (size_t)count;
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place) {
  (void)about, (void)kind, (void)place;
  return remove(path);
}

void remove_scratch(void) {
  enum { OPEN_FOLDERS = 8 };
  if (scratch_folder) nftw(scratch_folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
  scratch_folder = NULL;
}

const char *write_scratch(const char *name, const void *bytes, size_t size) {
  const char *path = scratch_path(name);
  unlink(path); /* a graph may still have the former file mapped */
  FILE *file = fopen(path, "wb");
  cr_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "%s", path);
  return path;
}

const char *read_file(const char *path, size_t *size) {
  struct stat about;
  cr_assert(stat(path, &about) == 0, "there is no %s", path);
  size_t length = (size_t)about.st_size;
  char *bytes = keep(length + 1);
  FILE *file = fopen(path, "rb");
  cr_assert(file && fread(bytes, 1, length, file) == length && fclose(file) == 0, "%s", path);
  if (size) *size = length;
  return bytes;
}

const char *data_path_or_skip(const char *name) {
  const char *path = join(ABEL_TEST_DATA, name);
  if (access(path, R_OK) != 0) cr_skip_test("%s is absent", path);
  return path;
}
