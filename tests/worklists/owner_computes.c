#include "tests/runtime/fixture.h"

enum { LETTERS = 6000, HOPS = 3 };

typedef struct letter {
  uint32_t id;
  uint32_t hop;
} letter;

static unsigned addressee(const abel_loop *loop, letter mail) {
  return abel_owner_of(mail.id + mail.hop, loop->worker->team_size);
}

static void send_letter(abel_loop *loop, letter mail) {
  abel_send(loop, addressee(loop, mail), &mail, sizeof mail);
}

static void write_letter(abel_loop *loop, uint64_t index, void *context) {
  (void)context;
  send_letter(loop, (letter){(uint32_t)index, 0});
}

static void forward(abel_loop *loop, letter mail, void *context) {
  uint32_t *delivered = context;
  delivered[mail.id] += addressee(loop, mail) == loop->worker->rank;
  if (++mail.hop < HOPS) send_letter(loop, mail);
}

ABEL_DEFINE_FOR_EACH(forward_all, letter, forward)

TEAM_TEST(owner_computes, each_item_runs_once_on_its_addressee) {
  const abel_owner_options options[] = {
      {0}, {.chunk_size = 1}, {.chunk_size = 7, .pushes = abel_bulk_synchronous(NULL)}};
  for (size_t i = 0; i < COUNT_OF(options); i++) {
    uint32_t delivered[LETTERS] = {0};
    ASSERT_OK(forward_all(runtime, abel_owner_computes(&options[i]),
                          (abel_work){.count = LETTERS, .seed = write_letter}, delivered));
    assert_all_equal(delivered, LETTERS, HOPS);
  }
}

static void push_then_send(abel_loop *loop, uint64_t index, void *context) {
  (void)index, (void)context;
  abel_push(loop, "p", 1);
  abel_send(loop, 0, "s", 1);
}

static void note_origin(abel_loop *loop, const abel_chunk *chunk, void *context) {
  (void)loop;
  char *end = strchr(context, '\0');
  end[0] = *(const char *)abel_chunk_items(chunk);
  end[1] = chunk->sent ? '+' : '-';
}

SERIAL_TEST(owner_computes, sent_items_run_in_the_current_round) {
  char order[8] = "";
  abel_owner_options options = {.pushes = abel_bulk_synchronous(NULL)};
  abel_work work = {.item_size = 1, .count = 1, .seed = push_then_send};
  ASSERT_OK(abel_for_each_chunk(runtime, abel_owner_computes(&options), work, note_origin, order));
  cr_assert_str_eq(order, "s+p-");
}

static void send_astray(abel_loop *loop, uint64_t index, void *context) {
  (void)index, (void)context;
  abel_send(loop, loop->worker->team_size, &(letter){0}, sizeof(letter));
}

TEAM_TEST(owner_computes, a_rank_outside_the_team_is_refused) {
  abel_work work = {.count = 1, .seed = send_astray};
  ASSERT_FAILS(forward_all(runtime, abel_owner_computes(NULL), work, NULL), ABEL_ERROR_ARGUMENT,
               "in a team of");
}

Test(owner_computes, strided_blocks_are_dealt_evenly) {
  for (uint32_t stride = 1; stride <= 4096; stride *= 8) {
    uint32_t owned[MOST_THREADS] = {0};
    for (uint32_t i = 0; i < 8000; i++) owned[abel_owner_of(i * stride, MOST_THREADS)]++;
    for (unsigned rank = 0; rank < MOST_THREADS; rank++)
      cr_assert(owned[rank] > 900 && owned[rank] < 1100, "stride %u: %u", stride, owned[rank]);
  }
}
