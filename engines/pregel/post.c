/* Letters: messages to single vertices, and a vertex's broadcasts after its first. */
#include "engines/pregel/engine.h"
#include "runtime/do_all.h"
#include "runtime/meter.h"
#include "runtime/util.h"

#include <abel/worklists.h>

enum { OWNED_BLOCKS = 16, TASKS_PER_THREAD = 16, WORK_PER_THREAD = 2048 };

void abel_deposit_and_wake(abel_pregel *engine, const abel_letters *letters, bool alone) {
  engine->program->deposit(*engine->open, letters);
  const char *at = letters->nodes;
  for (size_t i = 0; i < letters->count; i++, at += letters->node_stride)
    list_block(&engine->next, node_of_letter(at) / BLOCK_SIZE, alone);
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
  const abel_pregel_part *part = post->engine->part;
  if (to >= part->vertices) {
    post->strayed = true;
    post->stray = to;
    return;
  }
  const abel_node slot =
      to - part->first < part->out->nodes ? to - part->first : ghost_slot(part->ghosts, to);
  if (slot != ABEL_NO_NODE) {
    post_letters(post, &(abel_letters){1, &slot, sizeof slot, message, 0});
    return;
  }
  abel_put_bytes(&post->to_strangers, &to, sizeof to);
  abel_put_bytes(&post->to_strangers, message, post->engine->program->message_size);
}

void abel_post_lack_of_in_edges(abel_post *post) {
  post->mistake = "the program reads in-edges, so its options need .in_edges = true";
}

void abel_post_short_message(abel_post *post) {
  post->mistake = "a message that was sent is smaller than the program's message type";
}

void abel_post_misaggregation(abel_post *post, unsigned aggregator) {
  post->wrong_aggregator = aggregator;
}

static void post_along(abel_post *post, uint64_t begin, uint64_t end, const void *message) {
  const abel_pregel_program *program = post->engine->program;
  const abel_csr *out = abel_out_edges(post->engine->part->graph);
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
      copy_element(post->messages, i, message, 0, program->message_size);
    }
    program->weigh(post->messages, weights, count);
    post_letters(post, &(abel_letters){count, out->neighbours + begin, sizeof(abel_node),
                                       post->messages, program->message_size});
  }
}

void abel_post_again(abel_post *post, abel_node from, const void *message) {
  const uint64_t *offsets = post->engine->part->out->offsets + (from - post->engine->part->first);
  post_along(post, offsets[0], offsets[1], message);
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
  meter_task(loop->worker, divide_up(job->count, job->tasks) * BLOCK_SIZE);
}

static void run_alone(const abel_worker *worker, void *context) {
  const post_job *job = context;
  for (uint64_t index = 0; index < job->count && !abel_team_stopped(worker); index++)
    job->body(abel_slot(job->engine->posts, 0), index);
}

abel_status abel_run_posts(abel_pregel *engine, uint64_t count, abel_post_fn *body, bool alone) {
  abel_runtime *runtime = engine->part->runtime;
  if (alone || abel_thread_count(runtime) == 1)
    return abel_run_alone(runtime, "superstep", run_alone, &(post_job){engine, body, count});
  /* Tasks stay short, so that a thread soon comes back to its mail. */
  post_job job = {
      engine, body, count,
      min_u64(count, max_u64(count / 16, (uint64_t)TASKS_PER_THREAD * abel_thread_count(runtime)))};
  const abel_chunked_options singly = {.chunk_size = 1};
  return abel_for_each_chunk(
      runtime, abel_owner_computes(&(abel_owner_options){.pushes = abel_fifo(&singly)}),
      (abel_work){.item_size = engine->letter_size,
                  .count = job.tasks,
                  .seed = seed_task,
                  .threads = abel_team_for(runtime, max_u64(engine->work, 2 * WORK_PER_THREAD),
                                           WORK_PER_THREAD)},
      run_chunk, &job);
}
