/* Transfers between a few accounts, in which a thread pauses between reading and writing.
 * Without conflict detection money is lost or made; with it, never. */
#include "tests/stress/harness.h"
#include "tests/support/await.h"

#include <sched.h>
#include <unistd.h>

enum { ACCOUNTS = 8, OPENING = 1000, TRANSFERS = 300, HOPS = 2, DAWDLE_EVERY = 16 };

typedef struct account {
  abel_guard guard;
  uint64_t balance;
  uint64_t history; /* depends on the order of its transfers */
} account;

typedef struct bank {
  account accounts[ACCOUNTS];
  uint64_t transfers;
  uint64_t refusals;    /* of a guard */
  uint32_t holds_first; /* the first transfer to start waits for the other threads */
} bank;

typedef struct transfer {
  uint32_t number;
  uint32_t hops; /* further transfers that follow from it */
} transfer;

static void seed_transfer(abel_loop *loop, uint64_t index, void *context) {
  (void)context;
  abel_push_at(loop, scramble(index), &(transfer){(uint32_t)index, HOPS}, sizeof(transfer));
}

static account *party(bank *all, transfer order, unsigned which) {
  uint64_t bits = scramble(order.number * (HOPS + 1) + order.hops);
  return &all->accounts[(bits + which * (1 + (bits >> 32) % (ACCOUNTS - 1))) % ACCOUNTS];
}

static bool takes_the_hold(bank *all) {
  return ABEL_LOAD(&all->holds_first) &&
         __atomic_exchange_n(&all->holds_first, 0, __ATOMIC_RELAXED);
}

/* Each access is atomic, so the only fault that is possible is that of the logic. */
static void carelessly(abel_loop *loop, const void *item, void *context) {
  (void)loop;
  bank *all = context;
  account *from = party(all, *(const transfer *)item, 0);
  account *to = party(all, *(const transfer *)item, 1);
  uint64_t balances[] = {ABEL_LOAD(&from->balance), ABEL_LOAD(&to->balance)};
  if (takes_the_hold(all)) REQUIRE(await_count(&all->transfers, TRANSFERS / 4));
  ABEL_STORE(&from->balance, balances[0] - balances[0] / 3);
  ABEL_STORE(&to->balance, balances[1] + balances[0] / 3);
  abel_atomic_add_u64(&all->transfers, 1);
}

static bool acquire(abel_iteration *iteration, bank *all, account *wanted) {
  if (abel_acquire(iteration, &wanted->guard)) return true;
  abel_atomic_add_u64(&all->refusals, 1);
  return false;
}

/* Plain accesses, so ThreadSanitizer sees a guard that does not exclude or publish. It pushes
 * before its last acquire, so a push that outlived a conflict would show in the count. */
static void carefully(abel_iteration *iteration, const void *item, void *context) {
  bank *all = context;
  const transfer order = *(const transfer *)item;
  account *from = party(all, order, 0);
  account *to = party(all, order, 1);
  if (!acquire(iteration, all, from)) return;
  if (takes_the_hold(all)) REQUIRE(await_count(&all->refusals, 1));
  uint64_t *amount = abel_scratch(iteration, sizeof *amount);
  REQUIRE(amount && abel_scratch(iteration, order.number * 41 + 1) != amount);
  *amount = from->balance / 3;
  if (order.hops)
    abel_iteration_push(iteration, order.number, &(transfer){order.number, order.hops - 1});
  if (order.number % DAWDLE_EVERY == 0) sched_yield();
  if (!acquire(iteration, all, to) || !acquire(iteration, all, from) || !abel_commit(iteration))
    return;
  from->balance -= *amount;
  to->balance += *amount;
  to->history = scramble(to->history + from->history + order.number);
  abel_atomic_add_u64(&all->transfers, 1);
}

static bank opened(void) {
  bank all = {0};
  for (size_t i = 0; i < ACCOUNTS; i++) all.accounts[i].balance = OPENING;
  return all;
}

static bool is_balanced(const bank *all) {
  uint64_t total = 0;
  for (size_t i = 0; i < ACCOUNTS; i++) {
    REQUIRE(all->accounts[i].guard.holder == 0);
    total += all->accounts[i].balance;
  }
  return total == ACCOUNTS * OPENING;
}

static const abel_work transfers = {sizeof(transfer), NULL, TRANSFERS, seed_transfer, "Bank"};
static const abel_chunked_options tiny = {.chunk_size = 2};

typedef enum schedule { FREE, WITH_A_CONFLICT, DETERMINISTIC } schedule;

/* Returns a digest of the order that it ran in. */
static uint64_t run_bank(abel_runtime *runtime, abel_worklist worklist, schedule kind) {
  bank all = opened();
  all.holds_first = kind == WITH_A_CONFLICT;
  uint64_t commits = abel_stat_value(runtime, "Bank", "Commits") + TRANSFERS * (HOPS + 1);
  REQUIRE_OK(abel_speculate(runtime, worklist, transfers, carefully, &all,
                            &(abel_speculate_options){kind == DETERMINISTIC, 0}));
  REQUIRE(is_balanced(&all) && all.transfers == TRANSFERS * (HOPS + 1));
  REQUIRE(abel_stat_value(runtime, "Bank", "Commits") == commits);
  REQUIRE(abel_stat_value(runtime, "Bank", "Iterations") ==
          commits + abel_stat_value(runtime, "Bank", "Conflicts"));
  uint64_t digest = 0;
  for (size_t i = 0; i < ACCOUNTS; i++) digest = scramble(digest + all.accounts[i].history);
  return digest;
}

static bool breaks_without_detection(abel_runtime *runtime) {
  bank all = opened();
  all.holds_first = abel_thread_count(runtime) > 1;
  abel_work unnamed = transfers;
  unnamed.name = NULL;
  REQUIRE_OK(abel_for_each(runtime, abel_fifo(&tiny), unnamed, carelessly, &all));
  return !is_balanced(&all);
}

static void check_guarantee(abel_runtime *runtime) {
  enum { PATIENCE = 10 /* as the money lost and made may happen to cancel */ };
  static uint64_t first_digest;
  bool parallel = abel_thread_count(runtime) > 1;
  begin_case("without detection");
  for (unsigned tries = 0; breaks_without_detection(runtime) != parallel; tries++)
    REQUIRE(tries < PATIENCE);
  begin_case("with detection");
  run_bank(runtime, abel_fifo(&tiny), parallel ? WITH_A_CONFLICT : FREE);
  REQUIRE((abel_stat_value(runtime, "Bank", "Conflicts") > 0) == parallel);
  begin_case("deterministic");
  uint64_t digest = run_bank(runtime, abel_fifo(&tiny), DETERMINISTIC);
  if (!first_digest) first_digest = digest;
  REQUIRE(digest == first_digest);
}

static void check_worklist(abel_runtime *runtime, const worklist_case *list) {
  run_bank(runtime, list->worklist, FREE);
  REQUIRE(run_bank(runtime, list->worklist, DETERMINISTIC) ==
          run_bank(runtime, list->worklist, DETERMINISTIC));
}

/* Every item wants every account, half of them in the opposite order. */
static void take_all(abel_iteration *iteration, const void *item, void *context) {
  bank *all = context;
  for (size_t i = 0; i < ACCOUNTS; i++)
    if (!abel_acquire(
            iteration,
            &all->accounts[((const transfer *)item)->number % 2 ? i : ACCOUNTS - 1 - i].guard))
      return;
  REQUIRE(!abel_stopped(abel_iteration_worker(iteration)));
  if (abel_commit(iteration)) all->transfers++;
}

static void acquire_late(abel_iteration *iteration, const void *item, void *context) {
  if (abel_commit(iteration))
    abel_acquire(iteration, &party(context, *(const transfer *)item, 0)->guard);
}

static void check_limits(abel_runtime *runtime) {
  for (int deterministic = 0; deterministic < 2; deterministic++) {
    begin_case("total contention");
    abel_speculate_options options = {deterministic, 0};
    bank all = opened();
    REQUIRE_OK(abel_speculate(runtime, abel_fifo(&tiny), transfers, take_all, &all, &options));
    REQUIRE(is_balanced(&all) && all.transfers == TRANSFERS);
    begin_case("misuse");
    REQUIRE(abel_speculate(runtime, abel_fifo(NULL), transfers, acquire_late, &all, &options) ==
            ABEL_ERROR_ARGUMENT);
    REQUIRE(strstr(abel_error(), "after it had committed") && is_balanced(&all));
    begin_case("a limit on commits");
    all.transfers = 0;
    options.most_commits = 10;
    REQUIRE_OK(abel_speculate(runtime, abel_fifo(&tiny), transfers, carefully, &all, &options));
    REQUIRE(is_balanced(&all) && all.transfers >= 10 && all.transfers < TRANSFERS * (HOPS + 1));
  }
}

/* The first item wants very many guards, and each of the others only the first of them. */
enum { HUB_GUARDS = 2000, RIVALS = 400 };
typedef struct hub {
  abel_guard guards[HUB_GUARDS];
  uint64_t attempts;
} hub;

static void contend_with_hub(abel_iteration *iteration, const void *item, void *context) {
  hub *shared = context;
  const bool is_hub = ((const transfer *)item)->number == 0;
  if (is_hub) shared->attempts++;
  for (size_t i = 0; i < (is_hub ? HUB_GUARDS : 1); i++)
    if (!abel_acquire(iteration, &shared->guards[i])) return;
  abel_commit(iteration);
}

static void check_that_a_hub_does_not_starve(abel_runtime *runtime) {
  begin_case("a costly loser");
  hub shared = {0};
  REQUIRE_OK(abel_speculate(
      runtime, abel_fifo(NULL), (abel_work){sizeof(transfer), NULL, RIVALS, seed_transfer},
      contend_with_hub, &shared, &(abel_speculate_options){.deterministic = true}));
  REQUIRE(shared.attempts < RIVALS / 10);
}

/* One item acquires half a hub's guards twice, and pauses between for its rivals' bids to land. It
 * notes how many of those have committed before it. */
enum { TWICE = 3000, MANY_RIVALS = 2500000, RIVAL_EVERY = 64, SHARED_GUARDS = HUB_GUARDS / 2 };
typedef struct contested {
  abel_guard guards[SHARED_GUARDS];
  uint64_t commits[SHARED_GUARDS];
  uint64_t seen;
} contested;

static void acquire_twice(abel_iteration *iteration, const void *item, void *context) {
  contested *shared = context;
  const uint32_t number = ((const transfer *)item)->number;
  const size_t own = scramble(number) % SHARED_GUARDS;
  if (number != TWICE) {
    if (number % RIVAL_EVERY == 0 && abel_acquire(iteration, &shared->guards[own]) &&
        abel_commit(iteration))
      shared->commits[own]++;
    return;
  }
  for (size_t i = 0; i < 2 * (size_t)SHARED_GUARDS; i++) {
    if (i == SHARED_GUARDS) usleep(5000);
    if (!abel_acquire(iteration, &shared->guards[i % SHARED_GUARDS])) return;
  }
  for (size_t i = 0, count = abel_commit(iteration) ? SHARED_GUARDS : 0; i < count; i++)
    shared->seen += shared->commits[i];
}

static uint64_t commits_before_the_repeater(unsigned threads) {
  abel_runtime *runtime = runtime_of(threads);
  contested shared = {0};
  REQUIRE_OK(abel_speculate(
      runtime, abel_fifo(NULL), (abel_work){sizeof(transfer), NULL, MANY_RIVALS, seed_transfer},
      acquire_twice, &shared, &(abel_speculate_options){.deterministic = true}));
  abel_runtime_destroy(runtime);
  return shared.seen;
}

static void check_that_repeated_guards_keep_the_order(void) {
  begin_case("guards that are acquired twice");
  const uint64_t alone = commits_before_the_repeater(1);
  REQUIRE(commits_before_the_repeater(2) == alone && commits_before_the_repeater(8) == alone);
}

static void check_machine(abel_runtime *runtime) {
  check_guarantee(runtime);
  check_limits(runtime);
  check_that_a_hub_does_not_starve(runtime);
}

int main(void) {
  on_every_machine(check_machine, 64);
  if (SLOWDOWN == 1) check_that_repeated_guards_keep_the_order(); /* it has millions of items */
  abel_runtime *runtime = runtime_of(3);
  with_every_worklist(runtime, check_worklist);
  abel_runtime_destroy(runtime);
  return 0;
}
