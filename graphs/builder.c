/* A stable counting sort in two levels, with no atomics. Stripes of the input are counted and then
 * dealt into a few hundred partitions of consecutive nodes, straight into the final arrays. Each
 * partition is then small enough to be put in order within the cache. One that is not, as in a
 * graph sorted by degree, is cut into pieces for all threads to sort. */
#include "graphs/builder.h"

#include "runtime/do_all.h"
#include "runtime/meter.h"
#include "runtime/util.h"

#include <abel/memory.h>

enum {
  PARTITION_BITS = 9,
  WIDEST_PARTITION_BITS = 16,
  STRIPES_PER_THREAD = 8,
  HEAVY_PART = 2 /* of a thread's share */,
  SMALLEST_PIECE = 1 << 10
};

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
  uint64_t *starts;  /* by partition, and one more */
  uint64_t heavy;    /* a partition of more edges is sorted in pieces */
  uint16_t *places;
  abel_store *store;
  abel_slots *scratches;
} build;

static void deal_stripe(const abel_worker *worker, uint64_t stripe, void *context) {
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
  meter_task(worker, end - begin);
}

/* Counts by a row and a column: by stripe and partition, or by piece and node. */
typedef struct count_table {
  uint64_t *counts;
  uint64_t rows;
  uint64_t columns;
  uint64_t *starts; /* by column */
} count_table;

static void sum_columns(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const count_table *table = context;
  for (uint64_t column = begin; column < end; column++) table->starts[column] = 0;
  for (uint64_t row = 0; row < table->rows; row++)
    for (uint64_t column = begin; column < end; column++)
      table->starts[column] += table->counts[row * table->columns + column];
  meter_task(worker, table->rows * (end - begin));
}

static void place_columns(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const count_table *table = context;
  for (uint64_t column = begin; column < end; column++)
    for (uint64_t row = 0, position = table->starts[column]; row < table->rows; row++) {
      uint64_t *count = &table->counts[row * table->columns + column];
      position += *count;
      *count = position - *count;
    }
  meter_task(worker, table->rows * (end - begin));
}

/* Turns the counts into positions from `first` on, column by column. Returns the position after. */
static uint64_t lay_out(abel_runtime *runtime, count_table table, uint64_t first) {
  enum { SMALLEST_TASK = 1 << 10 };
  const abel_do_all_options blocks = {.block_size =
                                          round_up(divide_up(SMALLEST_TASK, table.rows), 8)};
  abel_do_whole_blocks(runtime, table.columns, sum_columns, &table, &blocks);
  for (uint64_t column = 0; column < table.columns; column++) {
    first += table.starts[column];
    table.starts[column] = first - table.starts[column];
  }
  abel_do_whole_blocks(runtime, table.columns, place_columns, &table, &blocks);
  return first;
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
  uint64_t begin = job->starts[partition];
  uint64_t end = job->starts[partition + 1];
  if (end - begin > job->heavy) return;
  meter_task(worker, 2 * (end - begin));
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

/* The same counting sort as above, for one heavy partition at a time, from a copy of its edges. */
typedef struct heavy_partition {
  const build *job;
  uint64_t begin;
  uint64_t edges;
  count_table table;
  abel_node *old_neighbours;
  abel_values old_weights;
} heavy_partition;

static void count_piece(const abel_worker *worker, uint64_t piece, void *context) {
  const heavy_partition *part = context;
  const abel_store *store = part->job->store;
  uint64_t *counts = part->table.counts + piece * part->table.columns;
  uint64_t first = abel_part_begin(part->edges, part->table.rows, piece);
  uint64_t end = abel_part_begin(part->edges, part->table.rows, piece + 1);
  for (uint64_t i = first; i < end; i++) {
    counts[part->job->places[part->begin + i]]++;
    part->old_neighbours[i] = store->neighbours[part->begin + i];
    set_weight_bits(part->old_weights, i, weight_bits(store->csr.weights, part->begin + i));
  }
  meter_task(worker, end - first);
}

static void move_piece(const abel_worker *worker, uint64_t piece, void *context) {
  const heavy_partition *part = context;
  const abel_store *store = part->job->store;
  uint64_t *next = part->table.counts + piece * part->table.columns;
  uint64_t first = abel_part_begin(part->edges, part->table.rows, piece);
  uint64_t end = abel_part_begin(part->edges, part->table.rows, piece + 1);
  for (uint64_t i = first; i < end; i++) {
    uint64_t edge = next[part->job->places[part->begin + i]]++;
    store->neighbours[edge] = part->old_neighbours[i];
    set_weight_bits(store->csr.weights, edge, weight_bits(part->old_weights, i));
  }
  meter_task(worker, end - first);
}

static abel_status order_in_pieces(abel_runtime *runtime, const build *job, uint64_t partition) {
  uint64_t first_node = partition << job->shift;
  uint64_t nodes = min_u64(UINT64_C(1) << job->shift, job->source->nodes - first_node);
  uint64_t edges = job->starts[partition + 1] - job->starts[partition];
  uint64_t pieces =
      clamp_u64(edges / max_u64(2 * nodes, SMALLEST_PIECE), 1, abel_thread_count(runtime));
  abel_type type = job->source->weight_type;
  heavy_partition part = {job,
                          job->starts[partition],
                          edges,
                          {abel_alloc(runtime, pieces * nodes, sizeof(uint64_t), ABEL_BLOCKED),
                           pieces, nodes, job->store->offsets + first_node + 1},
                          abel_alloc(runtime, edges, sizeof(abel_node), ABEL_BLOCKED),
                          {type, abel_alloc(runtime, edges, abel_type_size(type), ABEL_BLOCKED)}};
  bool allocated = part.table.counts && part.old_neighbours && part.old_weights.data;
  if (allocated) {
    const abel_do_all_options singly = {.block_size = 1};
    abel_do_whole(runtime, pieces, count_piece, &part, &singly);
    lay_out(runtime, part.table, part.begin);
    abel_do_whole(runtime, pieces, move_piece, &part, &singly);
    /* The last piece has come to each node's end. */
    memcpy(part.table.starts, part.table.counts + (pieces - 1) * nodes, nodes * sizeof(uint64_t));
  }
  abel_free(part.table.counts);
  abel_free(part.old_neighbours);
  abel_free(part.old_weights.data);
  return allocated ? ABEL_OK : ABEL_ERROR_MEMORY;
}

static abel_status run_build(abel_runtime *runtime, build *job) {
  const bool quiet = job->source->minor;
  const abel_edge_source *source = job->source;
  job->cursors =
      abel_alloc(runtime, job->stripes * job->partitions, sizeof(uint64_t), ABEL_BLOCKED);
  job->scratches = abel_per_thread(runtime, sizeof(scratch));
  job->starts = abel_alloc(runtime, job->partitions + 1, sizeof(uint64_t), ABEL_LOCAL);
  if (!job->cursors || !job->scratches || !job->starts) return ABEL_ERROR_MEMORY;
  abel_status status =
      abel_do_all(runtime, job->stripes, deal_stripe, job,
                  &(abel_do_all_options){.block_size = 1, .task = quiet ? NULL : "counting edges"});
  if (status) return status;

  uint64_t edges = job->starts[job->partitions] =
      lay_out(runtime, (count_table){job->cursors, job->stripes, job->partitions, job->starts}, 0);
  uint64_t threads = abel_thread_count(runtime);
  job->heavy = threads == 1 ? UINT64_MAX
                            : max_u64(max_u64(edges / threads / HEAVY_PART,
                                              2 * (edges / max_u64(job->partitions, 1))),
                                      UINT64_C(4) * SMALLEST_PIECE);
  job->store = abel_store_create(runtime, source->nodes, edges, source->weight_type);
  job->places = job->store ? abel_alloc(runtime, edges, sizeof(uint16_t), ABEL_INTERLEAVED) : NULL;
  if (!job->places) return ABEL_ERROR_MEMORY;
  status =
      abel_do_all(runtime, job->stripes, deal_stripe, job,
                  &(abel_do_all_options){.block_size = 1, .task = quiet ? NULL : "dealing edges"});
  if (!status)
    status = abel_do_all(
        runtime, job->partitions, order_partition, job,
        &(abel_do_all_options){.block_size = 1, .task = quiet ? NULL : "ordering edges"});
  for (uint64_t partition = 0; partition < job->partitions && !status; partition++)
    if (job->starts[partition + 1] - job->starts[partition] > job->heavy)
      status = order_in_pieces(runtime, job, partition);
  return status;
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
  abel_free(job.starts);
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
