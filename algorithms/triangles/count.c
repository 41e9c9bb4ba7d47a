/* A triangle is found at its highest node, as a lower neighbour that this shares with a lower
 * neighbour.
 *
 * A short list stays in vector registers, and each candidate is compared with all of it at once. A
 * long one is marked in a bitset, a window of nodes at a time, so that a thread's memory does not
 * grow with the graph. Either way no branch depends on a match. */
#include "algorithms/triangles/count.h"

#include "graphs/graph.h"
#include "runtime/util.h"
#include "runtime/vectors.h"

#include <abel/bitset.h>
#include <abel/do_all.h>

#include <string.h>

enum {
  LANES = 8,
  SHORT_LIST = 4 * LANES,
  BLOCK = 256,
  TINY_LIST = 2,
  WINDOW = 1 << 21 /* nodes */
};
_Static_assert((int)SHORT_LIST <= (int)ABEL_EDGE_PADDING, "a short list may be loaded whole");

typedef int32_t lanes __attribute__((vector_size(LANES * sizeof(int32_t))));

typedef struct counting {
  abel_oriented graph;
  uint64_t *marks; /* a bitset for each thread */
  size_t words;
  uint64_t *by_node;
  uint64_t total;
} counting;

ABEL_INLINE const abel_node *list_of(abel_oriented graph, abel_node node) {
  return graph.csr->neighbours + graph.csr->offsets[node];
}

ABEL_INLINE uint64_t count_short(abel_oriented graph, const abel_node *list, uint32_t size,
                                 unsigned vectors) {
  lanes held[SHORT_LIST / LANES];
  lanes matches = {0};
  for (unsigned i = 0; i < vectors; i++) {
    const lanes places = {0, 1, 2, 3, 4, 5, 6, 7};
    memcpy(&held[i], list + i * LANES, sizeof(lanes));
    held[i] |= places >= (int32_t)(size - i * LANES); /* no node is all ones */
  }
  for (uint32_t i = 1; i < size; i++)
    for (const abel_node *at = list_of(graph, list[i]), *end = at + graph.lower[list[i]]; at < end;
         at++) {
      lanes found = held[0] == (int32_t)*at;
      for (unsigned j = 1; j < vectors; j++) found |= held[j] == (int32_t)*at;
      matches -= found;
    }
  uint64_t total = 0;
  for (unsigned lane = 0; lane < LANES; lane++) total += (uint32_t)matches[lane];
  return total;
}

ABEL_INLINE uint64_t is_marked(const uint64_t *marks, abel_node node) {
  return marks[node % WINDOW / 64] >> node % 64 & 1;
}

/* The first of an ascending run that is not below the bound. */
ABEL_INLINE const abel_node *first_from(const abel_node *begin, const abel_node *end,
                                        uint64_t bound) {
  if (begin == end || *begin >= bound) return begin;
  if (end[-1] < bound) return end;
  for (size_t left = (size_t)(end - begin); left > 1; left -= left / 2)
    begin += begin[left / 2] < bound ? left / 2 : 0;
  return begin + 1;
}

/* Counts the triangles whose lowest node is among the list's from `first` to before `last`. */
ABEL_INLINE uint64_t count_window(const counting *job, uint64_t *marks, const abel_node *first,
                                  const abel_node *last, const abel_node *list_end) {
  const abel_oriented graph = job->graph;
  const bool whole = graph.csr->nodes <= WINDOW;
  const uint64_t low = *first / WINDOW * (uint64_t)WINDOW;
  uint64_t total = 0;
  for (const abel_node *at = first; at < last; at++)
    marks[*at % WINDOW / 64] |= UINT64_C(1) << *at % 64;
  for (const abel_node *middle = first + 1; middle < list_end; middle++) {
    const abel_node *begin = list_of(graph, *middle);
    const abel_node *end = begin + graph.lower[*middle];
    if (!whole) begin = first_from(begin, end, low);
    if (!whole) end = first_from(begin, end, low + WINDOW);
    uint64_t shared = 0;
    __builtin_prefetch(list_of(graph, middle[min_u64(2, (uint64_t)(list_end - 1 - middle))]));
    for (const abel_node *at = begin; at < end; at++) shared += is_marked(marks, *at);
    total += shared;
    if (!job->by_node || !shared) continue;
    abel_atomic_add_u64(&job->by_node[*middle], shared);
    for (const abel_node *at = begin; at < end; at++)
      if (is_marked(marks, *at)) abel_atomic_add_u64(&job->by_node[*at], 1);
  }
  for (const abel_node *at = first; at < last; at++) marks[*at % WINDOW / 64] = 0;
  return total;
}

ABEL_INLINE uint64_t count_marked(const counting *job, uint64_t *marks, const abel_node *list,
                                  uint32_t size) {
  uint64_t total = 0;
  for (const abel_node *first = list, *end = list + size, *last; first < end; first = last) {
    last = first_from(first, end, (*first / WINDOW + UINT64_C(1)) * WINDOW);
    total += count_window(job, marks, first, last, end);
  }
  return total;
}

ABEL_INLINE void count_block(const abel_worker *worker, uint64_t begin, uint64_t end,
                             counting *job) {
  const abel_oriented graph = job->graph;
  abel_node nodes[BLOCK];
  size_t count = 0;
  for (abel_node node = (abel_node)begin; node < end; node++) {
    nodes[count] = node;
    count += graph.lower[node] >= TINY_LIST;
  }
  uint64_t total = 0;
  for (size_t i = 0; i < count; i++) {
    /* The next node's neighbours' lists, and where those of the one after are. */
    for (size_t ahead = 1;
         ahead <= 2 && i + ahead < count && graph.lower[nodes[i + ahead]] > LANES / 2; ahead++)
      for (const abel_node *at = list_of(graph, nodes[i + ahead]),
                           *last = at + min_u64(graph.lower[nodes[i + ahead]], SHORT_LIST);
           at < last; at++) {
        __builtin_prefetch(ahead == 1 ? (const void *)list_of(graph, *at)
                                      : &graph.csr->offsets[*at]);
        __builtin_prefetch(ahead == 1 ? list_of(graph, *at) + 15 : &graph.lower[*at]);
      }
    const abel_node *list = list_of(graph, nodes[i]);
    uint32_t size = graph.lower[nodes[i]];
    uint64_t found = size > SHORT_LIST || job->by_node
                         ? count_marked(job, job->marks + worker->thread * job->words, list, size)
                     : size <= LANES     ? count_short(graph, list, size, 1)
                     : size <= 2 * LANES ? count_short(graph, list, size, 2)
                                         : count_short(graph, list, size, SHORT_LIST / LANES);
    if (job->by_node) abel_atomic_add_u64(&job->by_node[nodes[i]], found);
    total += found;
  }
  if (total) abel_atomic_add_u64(&job->total, total);
}

static void count_portably(const abel_worker *worker, uint64_t begin, uint64_t end, void *job) {
  count_block(worker, begin, end, job);
}

ABEL_WITH_AVX2 static void count_with_avx2(const abel_worker *worker, uint64_t begin, uint64_t end,
                                           void *job) {
  count_block(worker, begin, end, job);
}

abel_status abel_count_triangles(uint64_t *count, uint64_t *by_node, abel_runtime *runtime,
                                 abel_oriented graph) {
  size_t words = round_up(abel_bitset_words(min_u64(graph.csr->nodes, WINDOW)),
                          ABEL_CACHE_LINE / sizeof(uint64_t));
  counting job = {
      graph,
      abel_alloc(runtime, abel_thread_count(runtime), words * sizeof(uint64_t), ABEL_BLOCKED),
      words, by_node, 0};
  if (!job.marks) return ABEL_ERROR_MEMORY;
  abel_status status = abel_do_all_blocks(
      runtime, graph.csr->nodes,
      abel_usable_vectors() >= ABEL_AVX2 ? count_with_avx2 : count_portably, &job,
      &(abel_do_all_options){.name = "Triangles", .block_size = BLOCK, .task = "counting"});
  abel_free(job.marks);
  *count = job.total;
  return status;
}
