/* Borůvka's rounds: each tree takes its lightest link, and links within a tree are dropped. Ties go
 * by the links' order, which makes all weights distinct, so the links taken form no cycle but for
 * pairs that take the same. */
#include "algorithms/mst/boruvka.h"

#include "algorithms/common/union_find.h"
#include "graphs/weights.h"
#include "runtime/util.h"

#include <abel/bitset.h>
#include <abel/do_all.h>

enum { LOOKAHEAD = 16 };

/* The leading bits of its weight above its place, inverted so that zero is none and higher is
 * better. */
ABEL_INLINE uint64_t bid_of(const abel_boruvka *job, uint64_t place) {
  uint64_t order = weight_order(job->weights, job->links.links[place].edge);
  return ~((abel_type_size(job->weights.type) == 8 ? order >> 32 : order) << 32 | place);
}

ABEL_INLINE bool outbids(const abel_boruvka *job, uint64_t bid, uint64_t held) {
  if (abel_type_size(job->weights.type) < 8 || (bid ^ held) >> 32 || !held) return bid > held;
  uint64_t weight = weight_order(job->weights, job->links.links[(uint32_t)~bid].edge);
  uint64_t other = weight_order(job->weights, job->links.links[(uint32_t)~held].edge);
  return weight == other ? bid > held : weight < other;
}

static void propose(const abel_worker *worker, uint64_t segment, void *context) {
  (void)worker;
  const abel_boruvka job = *(const abel_boruvka *)context;
  for (uint64_t place = job.links.starts[segment], end = place + job.links.counts[segment];
       place < end; place++) {
    const abel_link *soon = &job.links.links[min_u64(place + LOOKAHEAD, end - 1)];
    __builtin_prefetch(&job.best[soon->ends[1]]);
    __builtin_prefetch((const char *)job.weights.data +
                       soon->edge * abel_type_size(job.weights.type));
    uint64_t bid = bid_of(&job, place);
    for (size_t side = 0; side < 2; side++) {
      uint64_t *best = &job.best[job.links.links[place].ends[side]];
      for (uint64_t held = ABEL_LOAD(best); outbids(&job, bid, held);)
        if (__atomic_compare_exchange_n(best, &held, bid, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
          break;
    }
  }
}

/* Only a root's own link writes its parent. */
static void hook(const abel_worker *worker, uint64_t segment, void *context) {
  (void)worker;
  const abel_boruvka job = *(const abel_boruvka *)context;
  for (uint64_t place = job.links.starts[segment], end = place + job.links.counts[segment];
       place < end; place++) {
    __builtin_prefetch(&job.best[job.links.links[min_u64(place + LOOKAHEAD, end - 1)].ends[1]]);
    const abel_link link = job.links.links[place];
    const bool won[] = {(uint32_t)~job.best[link.ends[0]] == place,
                        (uint32_t)~job.best[link.ends[1]] == place};
    if (!(won[0] | won[1])) continue;
    job.parents[link.ends[!won[0]]] = link.ends[won[0]];
    job.chosen[link.edge / 64] |= UINT64_C(1)
                                  << link.edge % 64; /* a segment's edges fill whole words */
  }
}

static void contract(const abel_worker *worker, uint64_t segment, void *context) {
  (void)worker;
  const abel_boruvka job = *(const abel_boruvka *)context;
  abel_link *links = job.links.links + job.links.starts[segment];
  uint32_t kept = 0;
  for (uint32_t i = 0, count = job.links.counts[segment]; i < count; i++) {
    __builtin_prefetch(&job.parents[links[min_u64(i + LOOKAHEAD, count - 1)].ends[1]]);
    abel_link link = links[i];
    for (size_t side = 0; side < 2; side++) {
      link.ends[side] = find_root(job.parents, link.ends[side]);
      if (ABEL_LOAD(&job.best[link.ends[side]])) ABEL_STORE(&job.best[link.ends[side]], 0);
    }
    links[kept] = link;
    kept += link.ends[0] != link.ends[1];
  }
  job.links.counts[segment] = kept;
}

abel_status abel_join_trees(abel_runtime *runtime, abel_boruvka *job) {
  abel_status status = ABEL_OK;
  for (size_t first = 0; first < job->links.segments && !status;) {
    if (job->links.counts[first] == 0) {
      first++;
      continue;
    }
    status = abel_do_all(runtime, job->links.segments, propose, job, NULL);
    if (!status) status = abel_do_all(runtime, job->links.segments, hook, job, NULL);
    if (!status) status = abel_do_all(runtime, job->links.segments, contract, job, NULL);
  }
  return status;
}
