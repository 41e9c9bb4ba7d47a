/* A stable counting sort in two levels, with no atomics. Stripes of the input are counted and then
 * dealt into a few hundred partitions of consecutive nodes, straight into the final arrays. Each
 * partition is then small enough to be put in order within the cache. */
#include "graphs/builder.h"

#include "runtime/util.h"

#include <abel/do_all.h>
#include <abel/memory.h>

enum { PARTITION_BITS = 9, WIDEST_PARTITION_BITS = 16, STRIPES_PER_THREAD = 8 };

/* A thread's copy of the partition that it is ordering. */
typedef struct scratch {
  void *memory;
  size_t bytes;
} scratch;

typedef struct build {
  const abel_edge_source *source;
  unsigned shift;
  uint64_t partitions;
  uint64_t stripes;
  uint64_t *cursors; /* a row of partitions for each stripe */
  uint16_t *places;
  abel_store *store;
  abel_slots *scratches;
} build;

static void deal_stripe(const abel_worker *worker, uint64_t stripe, void *context) {
  (void)worker;
  const build *job = context;
  const abel_edge_source *source = job->source;
  abel_edge_sink sink = {.cursors = job->cursors + stripe * job->partitions, .shift = job->shift};
  if (job->store) {
    sink.places = job->places;
    sink.neighbours = job->store->neighbours;
    sink.weights = job->store->csr.weights;
  }
  uint64_t begin = abel_part_begin(source->indices, job->stripes, stripe);
  uint64_t end = abel_part_begin(source->indices, job->stripes, stripe + 1);
  if (begin < end) source->emit(sink, begin, end, source->context);
}

/* Turns counts into positions, and returns the number of edges. */
static uint64_t lay_out(const build *job) {
  uint64_t edges = 0;
  for (uint64_t partition = 0; partition < job->partitions; partition++)
    for (uint64_t stripe = 0; stripe < job->stripes; stripe++) {
      uint64_t *cursor = &job->cursors[stripe * job->partitions + partition];
      uint64_t count = *cursor;
      *cursor = edges;
      edges += count;
    }
  return edges;
}

static void *scratch_memory(const build *job, const abel_worker *worker, size_t bytes) {
  scratch *mine = abel_slot(job->scratches, worker->thread);
  if (mine->bytes < bytes) {
    abel_free(mine->memory);
    mine->bytes = bytes + bytes / 4;
    mine->memory = abel_alloc(worker->runtime, mine->bytes, 1, ABEL_LOCAL);
    if (!mine->memory) abel_stop(worker, ABEL_ERROR_MEMORY);
  }
  return mine->memory;
}

/* Moves the edges from `begin` on to where `next` says, which leaves it holding end offsets. */
static void distribute(const build *job, const abel_worker *worker, uint64_t begin, uint64_t count,
                       uint64_t *next) {
  abel_node *neighbours = job->store->neighbours;
  abel_values weights = job->store->csr.weights;
  size_t weight_size = abel_type_size(weights.type);
  char *memory = scratch_memory(job, worker, count * (weight_size + sizeof(abel_node)));
  if (!memory) return;
  abel_values old_weights = {weights.type, memory};
  memcpy(memory, (char *)weights.data + begin * weight_size, count * weight_size);
  const abel_node *old_neighbours =
      memcpy(memory + count * weight_size, neighbours + begin, count * sizeof(abel_node));
  const uint16_t *places = job->places + begin;
  for (uint64_t i = 0; i < count; i++) {
    uint64_t edge = next[places[i]]++;
    neighbours[edge] = old_neighbours[i];
    set_weight_bits(weights, edge, weight_bits(old_weights, i));
  }
}

static void order_partition(const abel_worker *worker, uint64_t partition, void *context) {
  const build *job = context;
  const uint64_t *ends = job->cursors + (job->stripes - 1) * job->partitions;
  uint64_t begin = partition ? ends[partition - 1] : 0;
  uint64_t end = ends[partition];
  uint64_t first_node = partition << job->shift;
  uint64_t nodes = min_u64(UINT64_C(1) << job->shift, job->source->nodes - first_node);
  uint64_t *next = job->store->offsets + first_node + 1;
  const uint16_t *places = job->places;

  bool ordered = true;
  for (uint64_t edge = begin; edge < end; edge++) {
    next[places[edge]]++;
    ordered &= places[edge - (edge > begin)] <= places[edge];
  }
  for (uint64_t node = 0, edge = begin; node < nodes; node++) {
    uint64_t degree = next[node];
    next[node] = ordered ? edge + degree : edge;
    edge += degree;
  }
  if (!ordered) distribute(job, worker, begin, end - begin, next);
}

static abel_status run_build(abel_runtime *runtime, build *job) {
  const abel_do_all_options singly = {.block_size = 1};
  const abel_edge_source *source = job->source;
  job->cursors =
      abel_alloc(runtime, job->stripes * job->partitions, sizeof(uint64_t), ABEL_BLOCKED);
  job->scratches = abel_per_thread(runtime, sizeof(scratch));
  if (!job->cursors || !job->scratches) return ABEL_ERROR_MEMORY;
  abel_do_all(runtime, job->stripes, deal_stripe, job, &singly);

  uint64_t edges = lay_out(job);
  job->store = abel_store_create(runtime, source->nodes, edges, source->weight_type);
  job->places = job->store ? abel_alloc(runtime, edges, sizeof(uint16_t), ABEL_INTERLEAVED) : NULL;
  if (!job->places) return ABEL_ERROR_MEMORY;
  abel_do_all(runtime, job->stripes, deal_stripe, job, &singly);
  return abel_do_all(runtime, job->partitions, order_partition, job, &singly);
}

abel_status abel_build_store(abel_store **store, abel_runtime *runtime,
                             const abel_edge_source *source) {
  build job = {.source = source};
  job.shift = (unsigned)clamp_u64(bit_width(source->nodes), PARTITION_BITS,
                                  PARTITION_BITS + WIDEST_PARTITION_BITS) -
              PARTITION_BITS;
  job.partitions = divide_up(source->nodes, UINT64_C(1) << job.shift);
  job.stripes =
      clamp_u64(source->indices, 1, (uint64_t)STRIPES_PER_THREAD * abel_thread_count(runtime));
  abel_status status = run_build(runtime, &job);
  for (unsigned thread = 0; job.scratches && thread < job.scratches->count; thread++)
    abel_free(((scratch *)abel_slot(job.scratches, thread))->memory);
  abel_free(job.scratches);
  abel_free(job.cursors);
  abel_free(job.places);
  if (status) abel_store_destroy(job.store);
  *store = status ? NULL : job.store;
  return status;
}

abel_status abel_build_graph(abel_graph **graph, abel_runtime *runtime,
                             const abel_edge_source *source) {
  abel_store *store;
  abel_status status = abel_build_store(&store, runtime, source);
  return status ? status : abel_graph_create(graph, store);
}

abel_status abel_rebuild_graph(abel_runtime *runtime, abel_graph *graph,
                               const abel_edge_source *source) {
  abel_store *store;
  abel_status status = abel_build_store(&store, runtime, source);
  if (!status) abel_graph_replace_edges(graph, store);
  return status;
}
