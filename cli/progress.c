#include "cli/progress.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdbool.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static pthread_t ticker;
static bool ticking;
static sem_t ended;

static void *tick(void *phase) {
  struct timespec next;
  clock_gettime(CLOCK_REALTIME, &next);
  unsigned seconds = 0;
  for (next.tv_sec++; sem_timedwait(&ended, &next) != 0; next.tv_sec++)
    fprintf(stderr, "\r%s... %u s", (const char *)phase, ++seconds);
  if (seconds) fputs("\r\033[K", stderr);
  return NULL;
}

void progress_begin(const char *phase) {
  progress_end();
  ticking = isatty(STDERR_FILENO) && sem_init(&ended, 0, 0) == 0 &&
            pthread_create(&ticker, NULL, tick, (void *)phase) == 0;
}

void progress_end(void) {
  if (!ticking) return;
  sem_post(&ended);
  pthread_join(ticker, NULL);
  sem_destroy(&ended);
  ticking = false;
}
