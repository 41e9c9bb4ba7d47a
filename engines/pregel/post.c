/* Pushing: messages on their way to the inboxes. */
#include "engines/pregel/engine.h"
#include "runtime/util.h"

#include <abel/worklists.h>

enum { OWNED_BLOCKS = 16, TASKS_PER_THREAD = 16, FEW_EDGES = 1 << 13, SHORT_LIST = 4 };

void abel_deposit_and_wake(abel_pregel *engine, const abel_letters *letters, bool alone) {
  engine->program->deposit(*engine->open, letters);
  const char *at = letters->nodes;
  for (size_t i = 0; i < letters->count; i++, at += letters->node_stride) {
    abel_node node;
    memcpy(&node, at, sizeof node);
    list_block(&engine->next, node / BLOCK_SIZE, alone);
  }
}

ABEL_INLINE void send_letters(abel_loop *loop, char *letter, const abel_letters *letters,
                              size_t message_size) {
  for (size_t i = 0; i < letters->count; i++) {
    abel_node node = ((const abel_node *)letters->nodes)[i];
    memcpy(letter, &node, sizeof node);
    memcpy(letter + sizeof node, (const char *)letters->messages + i * letters->message_stride,
           message_size);
    abel_send(loop, abel_owner_of(node / BLOCK_SIZE / OWNED_BLOCKS, loop->worker->team_size),
              letter, sizeof node + message_size);
  }
}

/* The nodes must be an array. */
static void post_letters(abel_post *post, const abel_letters *letters) {
  size_t size = post->engine->program->message_size;
  char small[sizeof(abel_node) + 8];
  post->has_sent = true;
  if (!post->loop)
    abel_deposit_and_wake(post->engine, letters, true);
  else if (size == 4)
    send_letters(post->loop, small, letters, 4);
  else if (size == 8)
    send_letters(post->loop, small, letters, 8);
  else
    send_letters(post->loop, post->letter, letters, size);
}

void abel_post_message(abel_post *post, abel_node to, const void *message) {
  if (to < post->engine->part->vertices) {
    post_letters(post, &(abel_letters){1, &to, sizeof to, message, 0});
  } else {
    post->strayed = true;
    post->stray = to;
  }
}

void abel_post_along(abel_post *post, uint64_t begin, uint64_t end, const void *message) {
  const abel_pregel_program *program = post->engine->program;
  const abel_csr *out = post->engine->part->out;
  if (!program->weigh) {
    post_letters(
        post, &(abel_letters){end - begin, out->neighbours + begin, sizeof(abel_node), message, 0});
    return;
  }
  for (; begin < end; begin += LETTER_BATCH) {
    double weights[LETTER_BATCH];
    size_t count = min_u64(LETTER_BATCH, end - begin);
    for (size_t i = 0; i < count; i++) {
      weights[i] = abel_value_f64(out->weights, begin + i);
      copy_message(post->messages, i, message, 0, program->message_size);
    }
    program->weigh(post->messages, weights, count);
    post_letters(post, &(abel_letters){count, out->neighbours + begin, sizeof(abel_node),
                                       post->messages, program->message_size});
  }
}

void abel_post_again(abel_post *post, abel_node from, const void *message) {
  const uint64_t *offsets = post->engine->part->out->offsets + (from - post->engine->part->first);
  abel_post_along(post, offsets[0], offsets[1], message);
}

typedef struct post_job {
  abel_pregel *engine;
  abel_post_fn *body;
  uint64_t count;
  uint64_t tasks;
} post_job;

/* A task is a letter too, whose node is its number. */
static void seed_task(abel_loop *loop, uint64_t task, void *context) {
  const post_job *job = context;
  const abel_post *post = abel_slot(job->engine->posts, loop->worker->thread);
  memcpy(post->letter, &(uint32_t){(uint32_t)task}, sizeof(uint32_t));
  abel_push(loop, post->letter, job->engine->letter_size);
}

static void run_chunk(abel_loop *loop, const abel_chunk *chunk, void *context) {
  const post_job *job = context;
  abel_pregel *engine = job->engine;
  const char *items = abel_chunk_items(chunk);
  if (chunk->sent) {
    abel_deposit_and_wake(engine,
                          &(abel_letters){chunk->count, items, engine->letter_size,
                                          items + sizeof(abel_node), engine->letter_size},
                          false);
    return;
  }
  uint32_t task;
  memcpy(&task, items, sizeof task);
  abel_post *post = abel_slot(engine->posts, loop->worker->thread);
  post->loop = loop;
  for (uint64_t index = abel_part_begin(job->count, job->tasks, task),
                end = abel_part_begin(job->count, job->tasks, task + UINT64_C(1));
       index < end; index++)
    job->body(post, index);
  post->loop = NULL;
}

abel_status abel_run_posts(abel_pregel *engine, uint64_t count, abel_post_fn *body, bool alone) {
  abel_runtime *runtime = engine->part->runtime;
  if (alone || abel_thread_count(runtime) == 1) {
    for (uint64_t index = 0; index < count; index++) body(abel_slot(engine->posts, 0), index);
    return ABEL_OK;
  }
  /* Tasks stay short, so that a thread soon comes back to its mail. */
  post_job job = {
      engine, body, count,
      min_u64(count, max_u64(count / 16, (uint64_t)TASKS_PER_THREAD * abel_thread_count(runtime)))};
  const abel_chunked_options singly = {.chunk_size = 1};
  return abel_for_each_chunk(
      runtime, abel_owner_computes(&(abel_owner_options){.pushes = abel_fifo(&singly)}),
      (abel_work){.item_size = engine->letter_size, .count = job.tasks, .seed = seed_task},
      run_chunk, &job);
}

static void deposit_held(abel_post *post) {
  size_t size = post->engine->program->message_size;
  for (size_t i = 0; i < post->held; i++)
    __builtin_prefetch((char *)post->engine->open->slots + post->nodes[i] * size, 1);
  abel_deposit_and_wake(
      post->engine,
      &(abel_letters){post->held, post->nodes, sizeof(abel_node), post->messages, size}, true);
  post->held = 0;
}

/* A thread that works alone collects short lists, a fixed number of letters at a time, so that
 * their ends cost no branch and their misses overlap. */
static void hold_letters(abel_post *post, uint64_t begin, uint64_t end, const void *message) {
  const abel_pregel *engine = post->engine;
  if (post->held + SHORT_LIST > LETTER_BATCH) deposit_held(post);
  memcpy(post->nodes + post->held, engine->part->out->neighbours + begin,
         SHORT_LIST * sizeof(abel_node));
  for (size_t i = 0; i < SHORT_LIST; i++)
    copy_message(post->messages, post->held + i, message, 0, engine->program->message_size);
  post->held += end - begin;
}

static void push_block(abel_post *post, uint64_t index) {
  const abel_pregel *engine = post->engine;
  const uint64_t *offsets = engine->part->out->offsets;
  size_t first = (size_t)engine->casting.blocks[index] * BLOCK_WORDS;
  for (unsigned words = occupied_words(engine->outbox.filled + first); words; words &= words - 1) {
    size_t word = first + (size_t)__builtin_ctz(words);
    for (uint64_t bits = engine->outbox.filled[word]; bits; bits &= bits - 1) {
      size_t vertex = 64 * word + (size_t)__builtin_ctzll(bits);
      const char *message =
          (const char *)engine->outbox.slots + vertex * engine->program->message_size;
      if (post->loop || engine->program->weigh ||
          offsets[vertex + 1] - offsets[vertex] > SHORT_LIST)
        abel_post_along(post, offsets[vertex], offsets[vertex + 1], message);
      else
        hold_letters(post, offsets[vertex], offsets[vertex + 1], message);
    }
  }
  if (index + 1 == engine->casting.count) deposit_held(post);
}

abel_status abel_push_broadcasts(abel_pregel *engine) {
  return abel_run_posts(engine, engine->casting.count, push_block, engine->cast_edges < FEW_EDGES);
}
