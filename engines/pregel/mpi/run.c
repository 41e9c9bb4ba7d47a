/* A rank has a message slot for every vertex, its own or not. So messages for another rank's vertex
 * are combined here, and cross once a superstep, as one. */
#include "engines/pregel/engine.h"
#include "engines/pregel/mpi/world.h"
#include "runtime/status.h"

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
  uint64_t bytes_exchanged;
} exchanging;

static void pack_block(abel_pregel *engine, abel_text *to, size_t block) {
  size_t size = engine->program->message_size;
  if (!abel_text_reserve(to, BLOCK_SIZE * engine->letter_size)) return;
  char *at = to->data + to->size;
  for (size_t word = block * BLOCK_WORDS; word < (block + 1) * BLOCK_WORDS;
       engine->inbox.filled[word++] = 0)
    for (uint64_t bits = engine->inbox.filled[word]; bits;
         bits &= bits - 1, at += engine->letter_size) {
      abel_node vertex = (abel_node)(64 * word) + (abel_node)__builtin_ctzll(bits);
      memcpy(at, &vertex, sizeof vertex);
      copy_message(at + sizeof vertex, 0, engine->inbox.slots, vertex, size);
    }
  to->size = (size_t)(at - to->data);
}

/* Leaves only this rank's blocks on the list. */
static abel_status pack_letters(abel_pregel *engine, abel_mpi_graph *graph) {
  block_list *next = &engine->next;
  size_t kept = 0;
  bool failed = false;
  for (size_t i = 0; i < next->count; i++) {
    uint32_t block = next->blocks[kept] = next->blocks[i];
    int owner = abel_mpi_owner(graph, block * BLOCK_SIZE);
    kept += owner == graph->rank;
    if (owner == graph->rank) continue;
    next->listed[block] = 0;
    pack_block(engine, &graph->outgoing[owner], block);
    failed |= graph->outgoing[owner].failed;
  }
  next->count = kept;
  return failed ? abel_out_of_memory() : ABEL_OK;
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
  if (!status) status = pack_letters(engine, graph);
  bulletin all =
      swap_bulletins(job, engine, (bulletin){.busy = *busy, .failed = status != ABEL_OK});
  *busy = all.busy;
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

abel_status abel_mpi_pregel_run(abel_pregel_result *result, abel_mpi_graph *graph,
                                const abel_pregel_program *program,
                                const abel_pregel_options *options) {
  *result = (abel_pregel_result){0};
  for (int peer = 0; peer < graph->ranks; peer++) graph->outgoing[peer].size = 0;
  exchanging job = {graph, calloc(2 * (size_t)graph->ranks, sizeof(bulletin)), 0};
  abel_status status = abel_mpi_agree(graph->world, job.bulletins ? abel_mpi_widen_share(graph)
                                                                  : abel_out_of_memory());
  const abel_pregel_part part = {graph->runtime,
                                 graph->share.vertices,
                                 graph->share.first,
                                 &graph->share.own,
                                 graph->widened,
                                 exchange,
                                 &job};
  if (!status) status = abel_pregel_run_part(result, &part, program, options);
  if (!status)
    status = abel_stat_add(graph->runtime, "Pregel", "BytesExchanged", job.bytes_exchanged);
  free(job.bulletins);
  status = abel_mpi_agree(graph->world, status);
  if (status) {
    abel_free(result->values);
    result->values = NULL;
  }
  return status;
}
