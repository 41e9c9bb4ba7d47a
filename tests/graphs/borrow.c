#include "tests/support/support.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { EDGES = 4 };
static const uint64_t offsets[] = {0, 2, 4, 4};
static const abel_node neighbours[EDGES] = {2, 1, 2, 2};

/* The array is read-only, and the page after it is not there. */
Test(borrow, nothing_is_written_nor_read_beyond_the_page) {
  const size_t page = (size_t)sysconf(_SC_PAGESIZE);
  for (size_t gap = 0; gap < 1024; gap += 100) {
    char *pages = mmap(NULL, 2 * page, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    void *array = memcpy(pages + page - gap - sizeof neighbours, neighbours, sizeof neighbours);
    cr_assert(!mprotect(pages, page, PROT_READ) && !mprotect(pages + page, page, PROT_NONE));
    abel_runtime *runtime = team_runtime((unsigned)(gap / 100 % TEAMS));
    abel_graph *graph;
    abel_values distances;
    cr_assert_eq(abel_graph_borrow(&graph, runtime,
                                   &(abel_csr){3, EDGES, offsets, array, {ABEL_U32, array}}),
                 ABEL_OK);
    cr_assert(gap > 256 || abel_out_edges(graph)->neighbours != array);
    cr_assert_eq(abel_sssp(&distances, runtime, graph, 0, NULL), ABEL_OK);
    cr_assert(abel_value_u64(distances, 1) == 1 && abel_value_u64(distances, 2) == 2);
    cr_assert_eq(abel_graph_simplify(runtime, graph), ABEL_OK);
    cr_assert_eq(abel_out_edges(graph)->edges, 3);
    abel_free(distances.data);
    abel_graph_destroy(graph);
    munmap(pages, 2 * page);
  }
}

static void assert_refused(abel_csr csr, const char *words) {
  abel_graph *graph;
  cr_assert(abel_graph_borrow(&graph, team_runtime(0), &csr) != ABEL_OK && !graph);
  cr_assert(strstr(abel_error(), words), "%s", abel_error());
}

Test(borrow, a_broken_csr_is_refused) {
  assert_refused((abel_csr){2, EDGES, offsets, neighbours}, "0 -> 2, but there are only 2");
  assert_refused((abel_csr){3, 3, offsets, neighbours}, "not from 0 to the 3 edges");
  assert_refused((abel_csr){3, EDGES, (uint64_t[]){0, 9, 2, 4}, neighbours}, "node 1 start at 9");
  assert_refused((abel_csr){3, EDGES, offsets, neighbours, {ABEL_F32}}, "together");
  assert_refused((abel_csr){3, EDGES, offsets}, "neighbours");
}
