/* Transfers between accounts, with no lock in sight. A transfer that cannot be covered is refused,
 * so the outcome depends on the order; run with any argument, it is the same every time. */
#include <abel/abel.h>

#include <inttypes.h>
#include <stdio.h>

enum { ACCOUNTS = 100, OPENING_BALANCE = 1000, TRANSFERS = 100000 };

typedef struct account {
  abel_guard guard;
  int64_t balance;
} account;

typedef struct transfer {
  uint32_t from;
  uint32_t to;
  int64_t amount;
} transfer;

static account accounts[ACCOUNTS];
static transfer transfers[TRANSFERS];

static void carry_out(abel_iteration *iteration, const void *item, void *context) {
  (void)context;
  const transfer *order = item;
  account *from = &accounts[order->from];
  account *to = &accounts[order->to];
  if (!abel_acquire(iteration, &from->guard) || from->balance < order->amount) return;
  if (!abel_acquire(iteration, &to->guard) || !abel_commit(iteration)) return;
  from->balance -= order->amount;
  to->balance += order->amount;
}

int main(int argc, char **argv) {
  (void)argv;
  for (size_t i = 0; i < ACCOUNTS; i++) accounts[i].balance = OPENING_BALANCE;
  for (uint32_t i = 0; i < TRANSFERS; i++)
    transfers[i] = (transfer){i * 7919 % 10007 % ACCOUNTS, i * 6007 % 9973 % ACCOUNTS, i % 400};

  abel_runtime *runtime = NULL;
  const abel_work work = {
      .item_size = sizeof(transfer), .items = transfers, .count = TRANSFERS, .name = "Bank"};
  bool failed = abel_runtime_create(&runtime, NULL) ||
                abel_speculate(runtime, abel_fifo(NULL), work, carry_out, NULL,
                               &(abel_speculate_options){.deterministic = argc > 1});
  int64_t total = 0;
  for (size_t i = 0; i < ACCOUNTS; i++) total += accounts[i].balance;
  if (failed)
    fprintf(stderr, "bank: %s\n", abel_error());
  else
    printf("Total %" PRId64 ", first account %" PRId64 ", conflicts %" PRIu64 "\n", total,
           accounts[0].balance, abel_stat_value(runtime, "Bank", "Conflicts"));
  abel_runtime_destroy(runtime);
  return failed;
}
