/* A part's ghosts are the other parts' vertices that its edges lead to. It keeps a slot for each,
 * after those of its own vertices and in ascending order, and nothing for any other vertex but a
 * number for every 4,096. */
#ifndef ABEL_ENGINES_PREGEL_GHOSTS_H
#define ABEL_ENGINES_PREGEL_GHOSTS_H

#include <abel/graph.h>

enum { PAGE_WORDS = 64, PAGE_VERTICES = 64 * PAGE_WORDS };

typedef struct ghost_page {
  uint64_t bits[PAGE_WORDS];
  uint32_t before[PAGE_WORDS]; /* the ghosts below each word, in all pages */
} ghost_page;

typedef struct abel_ghosts {
  abel_node first_slot;
  uint32_t count;
  abel_node *vertices;    /* by slot less the first */
  uint32_t *page_numbers; /* from 1; 0: no ghost is there */
  ghost_page *pages;
} abel_ghosts;

/* For the edges of the vertices from `first` on. Release them after a failure too. */
abel_status abel_find_ghosts(abel_ghosts *ghosts, abel_runtime *runtime, const abel_csr *own,
                             abel_node first, uint32_t vertices);

/* Leaves them zero. */
void abel_ghosts_release(abel_ghosts *ghosts);

/* ABEL_NO_NODE if the vertex is no ghost. */
ABEL_INLINE abel_node ghost_slot(const abel_ghosts *ghosts, abel_node vertex) {
  const uint32_t number = ghosts->page_numbers[vertex / PAGE_VERTICES];
  if (!number) return ABEL_NO_NODE;
  const ghost_page *page = &ghosts->pages[number - 1];
  const size_t word = vertex / 64 % PAGE_WORDS;
  const uint64_t bit = UINT64_C(1) << vertex % 64;
  if (!(page->bits[word] & bit)) return ABEL_NO_NODE;
  return ghosts->first_slot + page->before[word] +
         (abel_node)__builtin_popcountll(page->bits[word] & (bit - 1));
}

#endif
