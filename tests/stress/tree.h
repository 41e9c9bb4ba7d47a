/* A workload for any work list: a tree whose nodes push or send their children at random
 * priorities. Its marks are plain writes, so ThreadSanitizer sees a chunk that was not published.
 */
#ifndef ABEL_TESTS_STRESS_TREE_H
#define ABEL_TESTS_STRESS_TREE_H

#include "tests/stress/harness.h"

enum { PUSHED = 1, RAN = 2 };

typedef struct tree {
  const worklist_case *list;
  uint32_t nodes;
  uint32_t fan_out;
  uint32_t stop_at; /* the node that stops the loop; 0: none */
  uint8_t *marks;   /* by node, zeroed */
} tree;

static inline bool is_sent(const tree *work, uint32_t node) {
  return work->list->can_send && node % 3 != 0;
}

static inline void add_node(abel_loop *loop, uint64_t index, void *context) {
  const tree *work = context;
  uint32_t node = (uint32_t)index;
  work->marks[node] = PUSHED;
  if (is_sent(work, node))
    abel_send(loop, abel_owner_of(node, loop->worker->team_size), &node, sizeof node);
  else
    abel_push_at(loop, scramble(node), &node, sizeof node);
}

static inline void run_node(abel_loop *loop, const void *item, void *context) {
  const tree *work = context;
  const abel_worker *worker = loop->worker;
  uint32_t node = *(const uint32_t *)item;
  REQUIRE(work->marks[node] == PUSHED);
  REQUIRE(!is_sent(work, node) || abel_owner_of(node, worker->team_size) == worker->rank);
  work->marks[node] = RAN;
  if (node && node == work->stop_at) abel_stop(worker, abel_fail(ABEL_ERROR_INPUT, "stopped"));
  uint64_t first = (uint64_t)node * work->fan_out + 1;
  for (uint64_t child = first; child < first + work->fan_out && child < work->nodes; child++)
    add_node(loop, child, context);
}

/* If the loop succeeds, every node must have run. */
static inline abel_status run_tree(abel_runtime *runtime, tree work) {
  work.marks = abel_alloc(runtime, work.nodes, 1, ABEL_LOCAL);
  if (!work.marks) return ABEL_ERROR_MEMORY;
  abel_work root = {.item_size = sizeof(uint32_t), .count = 1, .seed = add_node, .name = "Tree"};
  abel_status status = abel_for_each(runtime, work.list->worklist, root, run_node, &work);
  for (uint32_t node = 0; !status && node < work.nodes; node++) REQUIRE(work.marks[node] == RAN);
  abel_free(work.marks);
  return status;
}

#endif
