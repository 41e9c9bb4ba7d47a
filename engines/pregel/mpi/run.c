/* Messages for another rank's vertex are combined in its ghost's slot, and cross once a superstep,
 * as one. A letter crosses as the vertex's place in its rank, and the message. */
#include "engines/pregel/mpi/checkpoint.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <abel/arrays.h>
#include <abel/stats.h>

#include <stdlib.h>

/* What each rank tells each other in a superstep, in one exchange. */
typedef struct bulletin {
  uint64_t bytes;
  uint64_t all_bytes; /* that it sends to anyone */
  uint32_t busy;
  uint32_t failed;
  double totals[ABEL_AGGREGATORS];
} bulletin;

typedef struct exchanging {
  abel_mpi_graph *graph;
  bulletin *bulletins; /* by rank: outgoing, and then incoming */
  abel_text letters;   /* on their way to the ranks' buffers */
  uint64_t bytes_exchanged;
  checkpointer keeper;
} exchanging;

ABEL_INLINE void address(size_t size, abel_mpi_graph *graph, int *owner, abel_node vertex,
                         const void *message) {
  if (vertex < graph->starts[*owner] || vertex >= graph->starts[*owner + 1])
    *owner = abel_mpi_owner(graph, vertex);
  abel_text *to = &graph->outgoing[*owner];
  const abel_node place = vertex - graph->starts[*owner];
  if (to->capacity - to->size < sizeof place + size && !abel_text_reserve(to, sizeof place + size))
    return;
  memcpy(to->data + to->size, &place, sizeof place);
  memcpy(to->data + to->size + sizeof place, message, size);
  to->size += sizeof place + size;
}

ABEL_INLINE void address_to_ghosts(size_t size, abel_mpi_graph *graph, const abel_text *letters) {
  int owner = 0;
  for (size_t at = 0; at < letters->size; at += sizeof(abel_node) + size)
    address(size, graph, &owner,
            graph->ghosts.vertices[node_of_letter(letters->data + at) - graph->ghosts.first_slot],
            letters->data + at + sizeof(abel_node));
}

/* Leaves only this rank's blocks on the list. */
static abel_status pack_ghosts(abel_pregel *engine, exchanging *job) {
  block_list *next = &engine->next;
  size_t kept = 0;
  bool whole = true;
  for (size_t i = 0; i < next->count; i++) {
    const uint32_t block = next->blocks[kept] = next->blocks[i];
    const bool own = block < block_count(engine->part->out->nodes);
    kept += own;
    if (own) continue;
    next->listed[block] = 0;
    job->letters.size = 0;
    whole &= abel_copy_letters(&job->letters, engine, block);
    abel_empty_block(engine, block);
    WITH_CONSTANT_SIZE(address_to_ghosts, engine->program->message_size, job->graph, &job->letters);
  }
  next->count = kept;
  return whole ? ABEL_OK : abel_out_of_memory();
}

/* Those for one vertex are next to each other in `order`, and are combined in a mailbox of one
 * slot. */
static void address_to_strangers(const abel_pregel *engine, exchanging *job, const uint64_t *order,
                                 size_t count) {
  const abel_pregel_program *program = engine->program;
  uint64_t filled = 0;
  const abel_mailboxes one = {post_at(engine, 0)->messages, &filled};
  int owner = 0;
  for (size_t i = 0; i < count; i++) {
    const abel_node vertex = (abel_node)(order[i] >> 32);
    const char *message =
        job->letters.data + (uint32_t)order[i] * engine->letter_size + sizeof vertex;
    if (program->combines)
      program->deposit(one, &(abel_letters){1, &(abel_node){0}, 0, message, 0});
    if (program->combines && i + 1 < count && order[i + 1] >> 32 == vertex) continue;
    address(program->message_size, job->graph, &owner, vertex,
            program->combines ? one.slots : message);
    filled = 0;
  }
}

static abel_status pack_strangers(abel_pregel *engine, exchanging *job) {
  job->letters.size = 0;
  for (unsigned thread = 0; thread < engine->posts->count; thread++) {
    abel_text *sent = &post_at(engine, thread)->to_strangers;
    if (sent->size) abel_put_bytes(&job->letters, sent->data, sent->size);
    sent->size = 0;
    if (sent->failed || job->letters.failed) return abel_out_of_memory();
  }
  const size_t count = job->letters.size / engine->letter_size;
  if (count == 0) return ABEL_OK;
  if (count > UINT32_MAX)
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "a rank sent 2^32 messages along no edge in one superstep");
  uint64_t *order = abel_alloc(job->graph->runtime, count, sizeof *order, ABEL_LOCAL);
  if (!order) return ABEL_ERROR_MEMORY;
  for (size_t i = 0; i < count; i++)
    order[i] = (uint64_t)node_of_letter(job->letters.data + i * engine->letter_size) << 32 | i;
  abel_status status = abel_sort_u64(job->graph->runtime, order, count);
  if (!status) address_to_strangers(engine, job, order, count);
  abel_free(order);
  return status;
}

static abel_status pack_letters(abel_pregel *engine, exchanging *job) {
  abel_status status = pack_ghosts(engine, job);
  if (!status) status = pack_strangers(engine, job);
  for (int peer = 0; peer < job->graph->ranks && !status; peer++)
    if (job->graph->outgoing[peer].failed) status = abel_out_of_memory();
  return status;
}

/* Returns them folded into one. Totals fold in the order of the ranks, so all get the same bits. */
static bulletin swap_bulletins(const exchanging *job, const abel_pregel *engine, bulletin mine) {
  abel_mpi_graph *graph = job->graph;
  memcpy(mine.totals, engine->totals, sizeof mine.totals);
  for (int peer = 0; peer < graph->ranks; peer++) mine.all_bytes += graph->outgoing[peer].size;
  for (int peer = 0; peer < graph->ranks; peer++) {
    job->bulletins[peer] = mine;
    job->bulletins[peer].bytes = graph->sizes[peer] = graph->outgoing[peer].size;
  }
  bulletin *received = job->bulletins + graph->ranks;
  MPI_Alltoall(job->bulletins, sizeof mine, MPI_BYTE, received, sizeof mine, MPI_BYTE,
               graph->world);
  bulletin all = received[0];
  for (int peer = 0; peer < graph->ranks; peer++) {
    graph->sizes[graph->ranks + peer] = received[peer].bytes;
    if (peer == 0) continue;
    all.all_bytes += received[peer].all_bytes;
    all.busy |= received[peer].busy;
    all.failed |= received[peer].failed;
    for (size_t i = 0; i < ABEL_AGGREGATORS; i++)
      abel_fold_f64(engine->options.reductions[i], &all.totals[i], received[peer].totals[i]);
  }
  return all;
}

static abel_status exchange(abel_pregel *engine, abel_status status, bool *busy) {
  exchanging *job = engine->part->context;
  abel_mpi_graph *graph = job->graph;
  if (!status) status = pack_letters(engine, job);
  bulletin all =
      swap_bulletins(job, engine, (bulletin){.busy = *busy, .failed = status != ABEL_OK});
  *busy = all.busy || all.all_bytes;
  memcpy(engine->totals, all.totals, sizeof all.totals);
  job->bytes_exchanged += all.all_bytes;
  if (all.failed) return abel_mpi_agree(graph->world, status);
  if (all.all_bytes == 0 || (status = abel_mpi_transfer(graph))) return status;
  const char *letters = graph->incoming.data;
  size_t count = graph->incoming.size / engine->letter_size;
  engine->work += count;
  if (count)
    abel_deposit_and_wake(engine,
                          &(abel_letters){count, letters, engine->letter_size,
                                          letters + sizeof(abel_node), engine->letter_size},
                          true);
  return ABEL_OK;
}

static abel_status tend_checkpoints(abel_pregel *engine, abel_status status) {
  return abel_tend_checkpoints(&((exchanging *)engine->part->context)->keeper, engine, status);
}

static abel_status run(abel_pregel_result *result, abel_mpi_graph *graph,
                       const abel_pregel_program *program, const abel_pregel_options *options,
                       const abel_checkpoint_options *checkpoints) {
  *result = (abel_pregel_result){0};
  for (int peer = 0; peer < graph->ranks; peer++) graph->outgoing[peer].size = 0;
  exchanging job = {graph, calloc(2 * (size_t)graph->ranks, sizeof(bulletin))};
  abel_status status =
      abel_mpi_agree(graph->world, job.bulletins ? abel_mpi_localize(graph) : abel_out_of_memory());
  if (checkpoints) job.keeper = (checkpointer){graph, *checkpoints};
  const abel_csr *in = NULL;
  if (!status && options && options->in_edges) status = abel_mpi_in_edges(&in, graph);
  const abel_pregel_part part = {graph->runtime,
                                 graph->share.vertices,
                                 graph->share.first,
                                 &graph->share.own,
                                 in,
                                 graph->local,
                                 &graph->ghosts,
                                 exchange,
                                 checkpoints ? tend_checkpoints : NULL,
                                 &job};
  if (!status) status = abel_pregel_run_part(result, &part, program, options);
  if (!status)
    status = abel_stat_add(graph->runtime, "Pregel", "BytesExchanged", job.bytes_exchanged);
  free(job.bulletins);
  free(job.letters.data);
  status = abel_mpi_agree(graph->world, status);
  if (!status && checkpoints)
    status = abel_mpi_agree(graph->world, abel_remove_checkpoints(&job.keeper));
  if (status) {
    abel_free(result->values);
    result->values = NULL;
  }
  return status;
}

abel_status abel_mpi_pregel_run(abel_pregel_result *result, abel_mpi_graph *graph,
                                const abel_pregel_program *program,
                                const abel_pregel_options *options) {
  return run(result, graph, program, options, NULL);
}

abel_status abel_mpi_pregel_resume(abel_pregel_result *result, abel_mpi_graph *graph,
                                   const abel_pregel_program *program,
                                   const abel_pregel_options *options,
                                   const abel_checkpoint_options *checkpoints) {
  return run(result, graph, program, options,
             checkpoints ? checkpoints : &(abel_checkpoint_options){0});
}
