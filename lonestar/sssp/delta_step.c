/* Delta-stepping (Meyer and Sanders, 2003) on OBIM, with the owner computing.
 *
 * Blocks of nodes belong to threads, and only a node's owner writes its distance, with a plain
 * store. One kind of item, a node and a length, plays two parts:
 *  - Sent, it is an offer. The owner takes it if it is an improvement, and pushes it.
 *  - Pushed, it asks any thread to scan the node's edges and make offers to the neighbours.
 *
 * A chunk is worked in stages, each prefetching for the next, so that cache misses overlap and the
 * loops over edges have no data-dependent branch.
 *
 * Nearly all edges offer nothing, and finding that out is the main cost. Reading the distance
 * itself is slow when it is in another socket's cache. So on dense graphs each socket keeps a byte
 * a node: a coarse bound on the best offer that this socket has made. Threads race on these bytes,
 * which is harmless, because any value that was ever stored remains a true bound.
 *
 * The kernel is compiled once for each pair of weight and distance type. */
#include "lonestar/sssp/scan.h"

#include "runtime/vectors.h"

#include <abel/arrays.h>
#include <abel/atomics.h>
#include <abel/memory.h>
#include <abel/worklists.h>

enum {
  CHUNK_SIZE = 512,
  SPARSE_CHUNK_SIZE = 128, /* a sparse graph's buckets are too small to share in larger ones */
  ITEM_LOOKAHEAD = 24,     /* prefetching a whole chunk at once is slower */
  BLOCKS_PER_THREAD = 32,
  MOST_BOUND_COPIES = 8 /* beyond this, sockets share, so memory does not grow with the machine */,
  DENSE_DEGREE = 8
};

/* A number past the last node names a tile of edges. */
typedef struct narrow_item {
  uint32_t node;
  uint32_t length;
} narrow_item;

typedef struct wide_item {
  uint64_t node;
  uint64_t length;
} wide_item;

ABEL_INLINE wide_item item_at(variant kind, const abel_chunk *chunk, size_t index) {
  if (kind.wide) return ((const wide_item *)abel_chunk_items(chunk))[index];
  narrow_item item = ((const narrow_item *)abel_chunk_items(chunk))[index];
  return (wide_item){item.node, item.length};
}

ABEL_INLINE void push(variant kind, abel_loop *loop, const search *job, wide_item item) {
  uint64_t priority = priority_of(kind, job, item.length);
  narrow_item narrow = {(uint32_t)item.node, (uint32_t)item.length};
  if (kind.wide)
    abel_push_at(loop, priority, &item, sizeof item);
  else
    abel_push_at(loop, priority, &narrow, sizeof narrow);
}

ABEL_INLINE unsigned owner_of(const abel_loop *loop, const search *job, uint64_t node) {
  return abel_owner_of((uint32_t)(node >> job->owner_shift), loop->worker->team_size);
}

ABEL_INLINE void send_offer(variant kind, abel_loop *loop, unsigned owner, wide_item offer) {
  narrow_item narrow = {(uint32_t)offer.node, (uint32_t)offer.length};
  if (kind.wide)
    abel_send(loop, owner, &offer, sizeof offer);
  else
    abel_send(loop, owner, &narrow, sizeof narrow);
}

ABEL_INLINE void accept_offer(variant kind, abel_loop *loop, const search *job, wide_item offer) {
  if (kind.wide)
    ABEL_STORE((uint64_t *)job->distances + offer.node, offer.length);
  else
    ABEL_STORE((uint32_t *)job->distances + offer.node, (uint32_t)offer.length);
  push(kind, loop, job, offer);
}

ABEL_INLINE void prefetch_item(variant kind, const search *job, const abel_chunk *chunk,
                               size_t index) {
  if (index >= chunk->count) return;
  uint64_t node = min_u64(item_at(kind, chunk, index).node, job->csr.nodes);
  __builtin_prefetch(distance_address(kind, job->distances, node));
  if (!chunk->sent) __builtin_prefetch(&job->csr.offsets[node]);
}

ABEL_INLINE void receive_offers(variant kind, abel_loop *loop, const search *job,
                                const abel_chunk *chunk) {
  const void *distances = job->distances;
  uint32_t better[2 * CHUNK_SIZE];
  size_t count = 0;
  for (uint32_t i = 0; i < chunk->count; i++) {
    prefetch_item(kind, job, chunk, i + ITEM_LOOKAHEAD);
    wide_item offer = item_at(kind, chunk, i);
    better[count] = i;
    count += offer.length < distance_of(kind, distances, offer.node);
  }
  for (size_t i = 0; i < count; i++) {
    wide_item offer = item_at(kind, chunk, better[i]);
    if (offer.length < distance_of(kind, distances, offer.node))
      accept_offer(kind, loop, job, offer);
  }
}

ABEL_INLINE void deliver_offers(variant kind, scan *work) {
  const search *job = work->job;
  abel_loop *loop = work->loop;
  uint8_t *bounds = work->bounds;
  /* Unless grades are whole lengths, an equal grade may still be an improvement. */
  uint64_t slack = abel_type_is_float(kind.weight) || job->bound_shift > 0;
  for (size_t i = 0, count = work->offers; i < count; i++) {
    wide_item offer = {work->nodes[i], work->lengths[i]};
    unsigned owner = owner_of(loop, job, offer.node);
    if (bounds) {
      if (!kind.wide && offer.length >= UINT32_MAX) continue;
      uint64_t grade = grade_of(kind, job, job->bound_shift, offer.length);
      ABEL_STORE(&bounds[offer.node], (uint8_t)(grade + (slack | (grade == NO_BOUND - 1))));
      send_offer(kind, loop, owner, offer);
    } else if (owner != loop->worker->rank) {
      send_offer(kind, loop, owner, offer);
    } else if (offer.length < distance_of(kind, job->distances, offer.node)) {
      accept_offer(kind, loop, job, offer);
    }
  }
  work->offers = 0;
}

/* Turns the items that are still current into spans of less than two tiles. */
ABEL_INLINE size_t find_spans(variant kind, abel_loop *loop, const search *job,
                              const abel_chunk *chunk, span *spans) {
  const uint64_t *offsets = job->csr.offsets;
  const void *distances = job->distances;
  uint64_t nodes = job->csr.nodes;
  wide_item current[CHUNK_SIZE];
  size_t count = 0;
  size_t found = 0;
  for (uint32_t i = 0; i < chunk->count; i++) {
    prefetch_item(kind, job, chunk, i + ITEM_LOOKAHEAD);
    wide_item item = current[count] = item_at(kind, chunk, i);
    if (ABEL_UNLIKELY(item.node >= nodes))
      spans[found++] =
          (span){(item.node - nodes) * TILE, (item.node - nodes + 1) * TILE, item.length};
    else
      count += item.length == distance_of(kind, distances, item.node);
  }

  for (size_t i = 0; i < count; i++) {
    span edges = {offsets[current[i].node], offsets[current[i].node + 1], current[i].length};
    if (ABEL_UNLIKELY(edges.end - edges.begin >= 2 * (uint64_t)TILE) && job->tiled) {
      uint64_t tile = divide_up(edges.begin, TILE);
      spans[found++] = (span){edges.begin, tile * TILE, edges.length};
      for (; tile < edges.end / TILE; tile++)
        push(kind, loop, job, (wide_item){nodes + tile, edges.length});
      edges.begin = tile * TILE;
    }
    spans[found++] = edges;
  }
  return found;
}

ABEL_INLINE void scan_nodes(variant kind, abel_loop *loop, const search *job,
                            const abel_chunk *chunk) {
  span spans[2 * CHUNK_SIZE];
  size_t count = find_spans(kind, loop, job, chunk, spans);
  if (count == 0) return;
  scan work;
  work.loop = loop;
  work.job = job;
  work.offers = 0;
  work.bounds = NULL;
  if (job->bounds && grade_of(kind, job, job->bound_shift, spans[0].length) < NO_BOUND - 1) {
    size_t copy =
        (size_t)loop->worker->socket * job->bound_copies / abel_socket_count(loop->worker->runtime);
    work.bounds = job->bounds + copy * job->bound_stride;
  }
  uint64_t seen = 0;
  for (size_t i = 0; i < min_u64(SCAN_LOOKAHEAD, count); i++)
    prefetch_span(kind, &job->csr, spans[i]);
  for (span *next = spans; next < spans + count; deliver_offers(kind, &work))
    seen |= job->vectorised ? job->vectorised(&work, &next, spans + count)
                            : scan_spans(kind, &work, &next, spans + count);
  if (seen >= (kind.wide ? UINT64_MAX : UINT32_MAX)) ABEL_STORE(job->overflowed, true);
}

ABEL_INLINE void run_chunk(variant kind, abel_loop *loop, const abel_chunk *chunk,
                           const search *job) {
  for (size_t i = 0; i < ITEM_LOOKAHEAD; i++) prefetch_item(kind, job, chunk, i);
  if (chunk->sent)
    receive_offers(kind, loop, job, chunk);
  else
    scan_nodes(kind, loop, job, chunk);
}

#define DEFINE_KERNEL(name, weight, wide)                                                          \
  static void name(abel_loop *loop, const abel_chunk *chunk, void *job) {                          \
    run_chunk((variant){weight, wide}, loop, chunk, job);                                          \
  }
DEFINE_KERNEL(run_unweighted, ABEL_NONE, false)
DEFINE_KERNEL(run_u32_narrow, ABEL_U32, false)
DEFINE_KERNEL(run_u32_wide, ABEL_U32, true)
DEFINE_KERNEL(run_u64, ABEL_U64, true)
DEFINE_KERNEL(run_f32, ABEL_F32, true)
DEFINE_KERNEL(run_f64, ABEL_F64, true)

/* Signed weights are known not to be negative, so they pass for unsigned ones. */
static abel_chunk_fn *kernel_for(variant kind) {
  switch (kind.weight) {
  case ABEL_NONE: return run_unweighted;
  case ABEL_U32:
  case ABEL_I32: return kind.wide ? run_u32_wide : run_u32_narrow;
  case ABEL_F32: return run_f32;
  case ABEL_F64: return run_f64;
  default: return run_u64;
  }
}

static vector_scan *vector_scan_for(variant kind, const abel_csr *csr) {
  if (kind.wide || !kind.weight || csr->nodes > INT32_MAX) return NULL;
  switch (abel_usable_vectors()) {
#if ABEL_HAS_X86_VECTORS
  case ABEL_AVX2: return abel_scan_spans_avx2;
  case ABEL_AVX512: return abel_scan_spans_avx512;
#endif
  default: return NULL;
  }
}

static void seed_entry(abel_loop *loop, uint64_t index, void *context) {
  const search *job = context;
  const struct abel_reached *entry = &job->frontier->entries[index];
  push(job->kind, loop, job, (wide_item){entry->node, entry->length});
}

static unsigned floor_log2(double value) {
  return value < 2 ? 0 : (unsigned)ilogb(fmin(value, 0x1p63));
}

abel_status abel_delta_step(abel_values distances, bool *overflowed, abel_runtime *runtime,
                            const abel_csr *csr, const abel_sssp_frontier *frontier,
                            const abel_sssp_options *options) {
  const variant kind = {csr->weights.type, distances.type != ABEL_U32};
  unsigned threads = abel_thread_count(runtime);
  abel_sssp_scales scales = abel_sssp_estimate(csr);
  double delta = options->delta > 0 ? options->delta : scales.least_delta;
  search job = {.csr = *csr,
                .distances = distances.data,
                .kind = kind,
                .frontier = frontier,
                .tiled = kind.wide || csr->nodes + csr->edges / TILE < UINT32_MAX,
                .owner_shift =
                    (unsigned)max_u64(bit_width(csr->nodes / threads / BLOCKS_PER_THREAD), 6),
                .priority_scale = abel_type_is_float(kind.weight) ? fmin(1 / delta, 1e300) : 1,
                .overflowed = overflowed,
                .vectorised = vector_scan_for(kind, csr)};
  if (csr->edges / csr->nodes >= DENSE_DEGREE) {
    job.bound_shift = floor_log2(2 * scales.typical_distance * job.priority_scale / NO_BOUND);
    job.bound_copies = (unsigned)min_u64(abel_socket_count(runtime), MOST_BOUND_COPIES);
    job.bound_stride =
        round_up(csr->nodes + sizeof(uint32_t), ABEL_CACHE_LINE) /* a gather reads words */;
    job.bounds = abel_alloc(runtime, job.bound_copies, job.bound_stride, ABEL_BLOCKED);
    if (!job.bounds) return ABEL_ERROR_MEMORY;
    abel_fill(runtime, job.bounds, NO_BOUND, job.bound_copies * job.bound_stride);
  }

  uint32_t chunk_size = job.bounds ? CHUNK_SIZE : SPARSE_CHUNK_SIZE;
  const abel_obim_options buckets = {.chunk_size = chunk_size,
                                     .shift =
                                         abel_type_is_float(kind.weight) ? 0 : floor_log2(delta),
                                     .barrier = options->algorithm != ABEL_SSSP_DELTA_STEP,
                                     .adaptive = options->delta == 0};
  const abel_chunked_options rounds = {.chunk_size = chunk_size};
  const abel_owner_options owners = {.chunk_size = 2 * chunk_size,
                                     .pushes = options->algorithm == ABEL_SSSP_BELLMAN_FORD
                                                   ? abel_bulk_synchronous(&rounds)
                                                   : abel_obim(&buckets)};
  const abel_work work = {.name = "SSSP",
                          .item_size = kind.wide ? sizeof(wide_item) : sizeof(narrow_item),
                          .count = frontier->count,
                          .seed = seed_entry};
  abel_status status =
      abel_for_each_chunk(runtime, abel_owner_computes(&owners), work, kernel_for(kind), &job);
  abel_free(job.bounds);
  return status;
}
