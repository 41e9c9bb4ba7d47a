#include "runtime/stats.h"

#include "runtime/pool.h"
#include "runtime/util.h"

#include <abel/atomics.h>
#include <abel/stats.h>

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef enum row_kind { COUNTER, TIMER, PERCENTAGE, PARAMETER } row_kind;

/* Rows are few, so they form a list, in the order they first appeared. */
struct abel_stat {
  struct abel_stat *next;
  row_kind kind;
  uint64_t amount; /* nanoseconds, in a timer */
  uint64_t whole;  /* of which the amount is a percentage */
  char *text;
  const char *category;
  char region[]; /* followed by the category */
};

double abel_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static const char *shown(const char *region) { return region ? region : "(NULL)"; }

/* The link that leads to the row, or that would. */
static struct abel_stat **find(abel_runtime *runtime, const char *region, const char *category) {
  struct abel_stat **link = &runtime->stats;
  while (*link &&
         (strcmp((*link)->region, region) != 0 || strcmp((*link)->category, category) != 0))
    link = &(*link)->next;
  return link;
}

static struct abel_stat *create_row(const char *region, const char *category, row_kind kind) {
  size_t region_size = strlen(region) + 1;
  size_t category_size = strlen(category) + 1;
  struct abel_stat *row = calloc(1, sizeof *row + region_size + category_size);
  if (!row) return NULL;
  row->kind = kind;
  memcpy(row->region, region, region_size);
  row->category = memcpy(row->region + region_size, category, category_size);
  return row;
}

static abel_status update(struct abel_stat *row, row_kind kind, uint64_t amount, uint64_t whole,
                          char **text) {
  if (row->kind != kind)
    return abel_fail(ABEL_ERROR_ARGUMENT, "statistic %s, %s was first recorded as another kind",
                     row->region, row->category);
  row->amount += min_u64(amount, UINT64_MAX - row->amount);
  row->whole += min_u64(whole, UINT64_MAX - row->whole);
  char *old_text = row->text;
  row->text = *text;
  *text = old_text;
  return ABEL_OK;
}

/* Takes over `text`. */
static void lock_stats(abel_runtime *runtime) {
  (void)abel_recover_from_fork(runtime);
  pthread_mutex_lock(&runtime->stats_lock);
}

static abel_status record(abel_runtime *runtime, const char *region, const char *category,
                          row_kind kind, uint64_t amount, uint64_t whole, char *text) {
  lock_stats(runtime);
  struct abel_stat **link = find(runtime, shown(region), category);
  if (!*link) *link = create_row(shown(region), category, kind);
  abel_status status = *link ? update(*link, kind, amount, whole, &text) : abel_out_of_memory();
  pthread_mutex_unlock(&runtime->stats_lock);
  free(text);
  return status;
}

abel_status abel_stat_add(abel_runtime *runtime, const char *region, const char *category,
                          uint64_t amount) {
  return record(runtime, region, category, COUNTER, amount, 0, NULL);
}

static uint64_t nanoseconds_in(double seconds) {
  double nanoseconds = seconds > 0 ? seconds * 1e9 : 0;
  return nanoseconds < 0x1p64 ? (uint64_t)nanoseconds : UINT64_MAX;
}

abel_status abel_stat_time(abel_runtime *runtime, const char *region, const char *category,
                           double seconds) {
  return record(runtime, region, category, TIMER, nanoseconds_in(seconds), 0, NULL);
}

abel_status abel_stat_param(abel_runtime *runtime, const char *region, const char *category,
                            const char *value) {
  char *text = strdup(value);
  return text ? record(runtime, region, category, PARAMETER, 0, 0, text) : abel_out_of_memory();
}

abel_status abel_report_loop(abel_runtime *runtime, const char *name, uint64_t commits,
                             uint64_t pushes, double seconds) {
  abel_status status = abel_stat_add(runtime, name, "Iterations", commits);
  if (!status) status = abel_stat_add(runtime, name, "Commits", commits);
  if (!status) status = abel_stat_add(runtime, name, "Pushes", pushes);
  if (!status) status = abel_stat_add(runtime, name, "Conflicts", 0);
  return status ? status : abel_stat_time(runtime, name, "Time", seconds);
}

void abel_add_busy_time(abel_load *load, double seconds) {
  abel_atomic_add_f64(&load->busy, seconds);
  abel_atomic_max_f64(&load->busiest, seconds);
}

abel_status abel_report_load(abel_runtime *runtime, const char *name, abel_load load,
                             unsigned team_size, double seconds) {
  double mean = load.busy / team_size;
  abel_status status = record(runtime, name, "ImbalancePercent", PERCENTAGE,
                              nanoseconds_in(load.busiest - mean), nanoseconds_in(mean), NULL);
  return status ? status
                : record(runtime, name, "IdlePercent", PERCENTAGE,
                         nanoseconds_in(seconds * team_size - load.busy),
                         nanoseconds_in(seconds * team_size), NULL);
}

static uint64_t number_of(const struct abel_stat *row) {
  if (row->kind == PERCENTAGE)
    return row->whole ? (uint64_t)(100.0 * (double)row->amount / (double)row->whole) : 0;
  return row->kind == TIMER ? row->amount / 1000000 : row->amount;
}

uint64_t abel_stat_value(abel_runtime *runtime, const char *region, const char *category) {
  lock_stats(runtime);
  const struct abel_stat *row = *find(runtime, shown(region), category);
  uint64_t value = row ? number_of(row) : 0;
  pthread_mutex_unlock(&runtime->stats_lock);
  return value;
}

abel_status abel_stats_write(abel_runtime *runtime, FILE *stream) {
  lock_stats(runtime);
  fputs("STAT_TYPE, REGION, CATEGORY, TOTAL_TYPE, TOTAL\n", stream);
  for (const struct abel_stat *row = runtime->stats; row; row = row->next)
    if (row->kind != PARAMETER)
      fprintf(stream, "STAT, %s, %s, %s, %" PRIu64 "\n", row->region, row->category,
              row->kind == TIMER        ? "TMAX"
              : row->kind == PERCENTAGE ? "TAVG"
                                        : "TSUM",
              number_of(row));
  for (const struct abel_stat *row = runtime->stats; row; row = row->next)
    if (row->kind == PARAMETER)
      fprintf(stream, "PARAM, %s, %s, SINGLE, %s\n", row->region, row->category, row->text);
  pthread_mutex_unlock(&runtime->stats_lock);
  if (fflush(stream) || ferror(stream)) return abel_fail_errno("cannot write statistics", errno);
  return ABEL_OK;
}

void abel_stats_free(struct abel_stat *rows) {
  for (struct abel_stat *next; rows; rows = next) {
    next = rows->next;
    free(rows->text);
    free(rows);
  }
}
