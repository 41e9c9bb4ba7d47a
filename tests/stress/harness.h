/* What the stress programs share: checks, machines to run on, and every kind of work list. */
#ifndef ABEL_TESTS_STRESS_HARNESS_H
#define ABEL_TESTS_STRESS_HARNESS_H

#include "runtime/util.h"

#include <abel/abel.h>

/* Ends the program, from any thread, with the place, the machine and the case that failed. */
#define REQUIRE(condition) ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, #condition))
#define REQUIRE_OK(call) REQUIRE((call) == ABEL_OK)
_Noreturn void fail_at(const char *file, int line, const char *condition);

/* How many times a sanitizer slows a test, roughly. The longest then take only a share of their
 * cases. */
#if defined(__SANITIZE_THREAD__)
enum { SLOWDOWN = 6 };
#elif defined(__SANITIZE_ADDRESS__)
enum { SLOWDOWN = 3 };
#else
enum { SLOWDOWN = 1 };
#endif

/* Names what runs next, for a failure's message. For the main thread, between loops. */
void begin_case(const char *name);

abel_runtime *runtime_of(unsigned threads);
void *zeroed(abel_runtime *runtime, size_t count, size_t size);

/* Runs `check` at thread counts from 1 up to `most_threads`: on this machine, on a faked one of two
 * sockets, and confined to one CPU. There teams are sized by the usual rules, but for a much finer
 * grain of work, as in runtime_of. A faked machine of 64 CPUs keeps the users' grain. */
void on_every_machine(void (*check)(abel_runtime *runtime), unsigned most_threads);

typedef struct worklist_case {
  const char *name;
  abel_worklist worklist;
  bool can_send;
} worklist_case;

void with_every_worklist(abel_runtime *runtime,
                         void (*check)(abel_runtime *runtime, const worklist_case *list));

#endif
