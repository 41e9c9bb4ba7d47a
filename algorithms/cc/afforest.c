/* Afforest (Sutton, Ben-Nun and Barak, 2018): a few edges are enough to form most of a giant
 * component, and then its nodes' other edges need not be read. In a symmetric graph, any of those
 * that leads elsewhere is seen from its other end. */
#include "algorithms/cc/solvers.h"
#include "algorithms/common/union_find.h"
#include "graphs/graph.h"
#include "runtime/do_all.h"
#include "runtime/util.h"

enum {
  BLOCK = 4096,
  LOOKAHEAD = 24,
  SAMPLE_STRIDE = 8,
  VOTES = 256,
  SPARSE_DEGREE = 4,
  DENSE_DEGREE = 6
};

typedef struct forest {
  abel_csr csr;
  abel_node *parents;
  bool symmetric;
  abel_node giant; /* a node of it, or ABEL_NO_NODE */
  bool scattered;
} forest;

static void isolate(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  abel_node *parents = ((const forest *)context)->parents;
  for (uint64_t node = begin; node < end; node++) parents[node] = (abel_node)node;
}

/* Each node writes only its own parent, so this first round needs no atomic. */
static void take_first_edge(const abel_worker *worker, uint64_t begin, uint64_t end,
                            void *context) {
  (void)worker;
  const forest job = *(const forest *)context;
  const uint64_t *offsets = job.csr.offsets;
  for (uint64_t node = begin; node < end; node++) {
    __builtin_prefetch(&job.csr.neighbours[offsets[min_u64(node + LOOKAHEAD, end)]]);
    uint64_t none = (uint64_t)(offsets[node] == offsets[node + 1]) << 32;
    job.parents[node] = (abel_node)min_u64(node, job.csr.neighbours[offsets[node]] | none);
  }
}

static void take_sample(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const forest job = *(const forest *)context;
  abel_node ends[BLOCK / SAMPLE_STRIDE];
  size_t count = divide_up(end - begin, SAMPLE_STRIDE);
  for (size_t i = 0; i < count; i++) {
    abel_node node = (abel_node)(begin + i * SAMPLE_STRIDE);
    uint64_t degree = abel_degree(&job.csr, node);
    abel_node other = job.csr.neighbours[job.csr.offsets[node] + degree / 2];
    ends[i] = degree ? other : node;
  }
  for (size_t i = 0; i < count; i++) {
    __builtin_prefetch(&job.parents[ends[min_u64(i + LOOKAHEAD, count - 1)]]);
    unite(job.parents, (abel_node)(begin + i * SAMPLE_STRIDE), ends[i]);
  }
}

/* It writes only each node's own parent, so that no halving can replace a root that is already
 * there. */
static void flatten(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  abel_node *parents = ((const forest *)context)->parents;
  for (uint64_t node = begin; node < end; node++) {
    __builtin_prefetch(&parents[ABEL_LOAD(&parents[min_u64(node + LOOKAHEAD, end - 1)])]);
    abel_node parent = ABEL_LOAD(&parents[node]);
    abel_node root = ABEL_LOAD(&parents[parent]);
    for (abel_node above; (above = ABEL_LOAD(&parents[root])) != root;) root = above;
    ABEL_STORE(&parents[node], root);
  }
}

/* The root with a majority of some edges' ends. */
static abel_node find_giant(const forest *job) {
  abel_node leader = ABEL_NO_NODE;
  unsigned lead = 0;
  for (unsigned vote = 0; vote < VOTES; vote++) {
    abel_node root = job->parents[job->csr.neighbours[scramble(vote) % job->csr.edges]];
    if (lead == 0) leader = root;
    lead = root == leader ? lead + 1 : lead - 1;
  }
  return lead > VOTES / 8 ? leader : ABEL_NO_NODE;
}

static void take_other_edges(const abel_worker *worker, uint64_t begin, uint64_t end,
                             void *context) {
  (void)worker;
  const forest job = *(const forest *)context;
  abel_node left[BLOCK];
  size_t count = 0;
  for (abel_node node = (abel_node)begin; node < end; node++) {
    left[count] = node;
    count +=
        (unsigned)(abel_degree(&job.csr, node) > 0) & (ABEL_LOAD(&job.parents[node]) != job.giant);
  }
  for (size_t i = 0; i < count; i++) {
    __builtin_prefetch(
        &job.csr.neighbours[job.csr.offsets[left[min_u64(i + LOOKAHEAD, count - 1)]]]);
    for (uint64_t edge = job.csr.offsets[left[i]]; edge < job.csr.offsets[left[i] + 1]; edge++)
      unite(job.parents, left[i], job.csr.neighbours[edge]);
  }
}

/* Without a giant to skip. A symmetric graph needs each pair only once, and a node's first edge has
 * been taken, or is seen from its other end. */
ABEL_INLINE void link_lists(const forest job, uint64_t begin, uint64_t end, bool symmetric) {
  abel_node *parents = job.parents;
  for (abel_node node = (abel_node)begin; node < end; node++) {
    abel_node root = find_root(parents, node);
    const uint64_t last = job.csr.offsets[node + (size_t)1];
    for (uint64_t edge = job.csr.offsets[node] + symmetric; edge < last; edge++) {
      if (job.scattered) __builtin_prefetch(&parents[job.csr.neighbours[edge + LOOKAHEAD]]);
      const abel_node other = job.csr.neighbours[edge];
      if (symmetric && other > node) continue;
      if (ABEL_LOAD(&parents[other]) != root) root = unite(parents, root, other);
    }
  }
}

static void take_all_edges(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const forest job = *(const forest *)context;
  if (job.symmetric)
    link_lists(job, begin, end, true);
  else
    link_lists(job, begin, end, false);
}

/* The same for a symmetric graph's short lists. The pairs are gathered first, as a branch for each
 * list and each edge would cost more than uniting them does. */
static void take_few_edges(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  enum { STEP = 3, PAIRS = 1024 };
  const forest job = *(const forest *)context;
  abel_node pairs[PAIRS + STEP][2];
  size_t count = 0;
  for (abel_node node = (abel_node)begin; node < end; node++) {
    uint64_t edge = job.csr.offsets[node] + 1;
    uint64_t last = job.csr.offsets[node + 1];
    do {
      for (uint64_t at = edge; at < edge + STEP; at++) {
        pairs[count][0] = node;
        pairs[count][1] = job.csr.neighbours[at];
        count += (at < last) & (job.csr.neighbours[at] < node);
      }
      edge += STEP;
      if (count < PAIRS && (node + 1 < end || edge < last)) continue;
      for (size_t i = 0; i < count; i++) __builtin_prefetch(&job.parents[pairs[i][1]]);
      for (size_t i = 0; i < count; i++) unite(job.parents, pairs[i][0], pairs[i][1]);
      count = 0;
    } while (edge < last);
  }
}

void abel_afforest(abel_node *labels, abel_runtime *runtime, const abel_csr *csr, bool symmetric) {
  const abel_do_all_options blocks = {.block_size = BLOCK};
  forest job = {*csr, labels, symmetric, ABEL_NO_NODE, abel_is_scattered(csr)};
  abel_do_whole_blocks(runtime, csr->nodes, symmetric ? take_first_edge : isolate, &job, &blocks);
  if (symmetric && csr->edges > (uint64_t)DENSE_DEGREE * csr->nodes) {
    abel_do_whole_blocks(runtime, csr->nodes, take_sample, &job, &blocks);
    abel_do_whole_blocks(runtime, csr->nodes, flatten, &job, &blocks);
    job.giant = find_giant(&job);
  }
  const bool are_few = symmetric && csr->edges < (uint64_t)SPARSE_DEGREE * csr->nodes;
  abel_block_fn *take_the_rest = job.giant != ABEL_NO_NODE ? take_other_edges
                                 : are_few                 ? take_few_edges
                                                           : take_all_edges;
  abel_do_whole_blocks(runtime, csr->nodes, take_the_rest, &job, &blocks);
  abel_do_whole_blocks(runtime, csr->nodes, flatten, &job, &blocks);
}
