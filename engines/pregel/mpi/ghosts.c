/* One pass over the edges finds the pages that have a ghost, and a second sets the bits. */
#include "engines/pregel/ghosts.h"

#include "engines/pregel/engine.h"
#include "runtime/do_all.h"
#include "runtime/util.h"

#include <abel/bitset.h>
#include <abel/memory.h>

typedef struct search {
  abel_ghosts *ghosts;
  const abel_csr *own;
  abel_node first;
} search;

static void mark_ghosts(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const search job = *(const search *)context;
  for (uint64_t edge = begin; edge < end; edge++) {
    const abel_node vertex = job.own->neighbours[edge];
    if (vertex - job.first < job.own->nodes) continue;
    uint32_t *number = &job.ghosts->page_numbers[vertex / PAGE_VERTICES];
    if (!job.ghosts->pages) {
      if (!ABEL_LOAD(number)) ABEL_STORE(number, 1);
      continue;
    }
    uint64_t *bits = job.ghosts->pages[*number - 1].bits;
    if (!abel_bit_test(bits, vertex % PAGE_VERTICES)) abel_bit_set(bits, vertex % PAGE_VERTICES);
  }
}

static void list_ghosts(const abel_ghosts *ghosts, size_t pages) {
  abel_node *next = ghosts->vertices;
  for (size_t page = 0; page < pages; page++)
    for (size_t word = 0; ghosts->page_numbers[page] && word < PAGE_WORDS; word++)
      for (uint64_t bits = ghosts->pages[ghosts->page_numbers[page] - 1].bits[word]; bits;
           bits &= bits - 1)
        *next++ = (abel_node)(page * PAGE_VERTICES + 64 * word) + (abel_node)__builtin_ctzll(bits);
}

abel_status abel_find_ghosts(abel_ghosts *ghosts, abel_runtime *runtime, const abel_csr *own,
                             abel_node first, uint32_t vertices) {
  const size_t pages = divide_up(vertices, PAGE_VERTICES);
  *ghosts =
      (abel_ghosts){.page_numbers = abel_alloc(runtime, pages, sizeof(uint32_t), ABEL_INTERLEAVED)};
  if (!ghosts->page_numbers) return ABEL_ERROR_MEMORY;
  search job = {ghosts, own, first};
  abel_do_whole_blocks(runtime, own->edges, mark_ghosts, &job, NULL);
  uint32_t used = 0;
  for (size_t page = 0; page < pages; page++)
    if (ghosts->page_numbers[page]) ghosts->page_numbers[page] = ++used;
  if (!(ghosts->pages = abel_alloc(runtime, used, sizeof(ghost_page), ABEL_INTERLEAVED)))
    return ABEL_ERROR_MEMORY;
  abel_do_whole_blocks(runtime, used ? own->edges : 0, mark_ghosts, &job, NULL);
  for (ghost_page *page = ghosts->pages; page < ghosts->pages + used; page++)
    for (size_t word = 0; word < PAGE_WORDS; word++) {
      page->before[word] = ghosts->count;
      ghosts->count += (uint32_t)__builtin_popcountll(page->bits[word]);
    }
  /* No block has both vertices to compute and ghosts. */
  const uint64_t first_slot = ghosts->count ? round_up(own->nodes, BLOCK_SIZE) : own->nodes;
  if (first_slot + ghosts->count > ABEL_NO_NODE)
    return abel_fail(ABEL_ERROR_INPUT, "a rank would need 2^32 slots for vertices; use more ranks");
  ghosts->first_slot = (abel_node)first_slot;
  if (!(ghosts->vertices = abel_alloc(runtime, ghosts->count, sizeof(abel_node), ABEL_LOCAL)))
    return ABEL_ERROR_MEMORY;
  list_ghosts(ghosts, pages);
  return ABEL_OK;
}

void abel_ghosts_release(abel_ghosts *ghosts) {
  abel_free(ghosts->vertices);
  abel_free(ghosts->page_numbers);
  abel_free(ghosts->pages);
  *ghosts = (abel_ghosts){0};
}
