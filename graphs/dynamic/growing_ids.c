#include "graphs/dynamic/growing_ids.h"

#include "graphs/dynamic/dynamic.h"
#include "graphs/io/text_output.h"
#include "graphs/rewrite.h"
#include "runtime/growable.h"
#include "runtime/status.h"

#include <abel/arrays.h>
#include <abel/memory.h>

#include <inttypes.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

typedef struct late_id {
  abel_id id; /* first, so that the tree can compare either */
  abel_node node;
  char name[];
} late_id;

abel_growing_ids abel_growing_ids_start(const abel_graph *graph) {
  uint32_t nodes = abel_out_edges(graph)->nodes;
  return (abel_growing_ids){graph, nodes, nodes};
}

void abel_growing_ids_release(abel_growing_ids *ids) {
  tdestroy(ids->search_tree, free);
  free(ids->late);
  *ids = (abel_growing_ids){0};
}

static int compare_ids(const void *left, const void *right) {
  const abel_id *a = left;
  const abel_id *b = right;
  return a->name && b->name ? strcmp(a->name, b->name)
                            : (a->number > b->number) - (a->number < b->number);
}

abel_id abel_growing_id(const abel_growing_ids *ids, abel_node node) {
  const abel_ids *first = &ids->graph->ids;
  if (ids->late && node >= ids->first_nodes) return ids->late[node - ids->first_nodes]->id;
  return first->names ? (abel_id){0, first->names + id_number(first, node)}
                      : (abel_id){id_number(first, node), NULL};
}

const char *abel_id_text(abel_id id, char buffer[ABEL_VALUE_TEXT_SIZE]) {
  if (id.name) return id.name;
  *abel_format_u64(buffer, id.number) = '\0';
  return buffer;
}

abel_node abel_growing_find(const abel_growing_ids *ids, abel_id id) {
  const abel_ids *first = &ids->graph->ids;
  if (!first->chosen)
    return id.number - first->first < ids->nodes ? (abel_node)(id.number - first->first)
                                                 : ABEL_NO_NODE;
  abel_node node = abel_ids_find(first, ids->first_nodes, id.number, id.name);
  late_id *const *found = node == ABEL_NO_NODE ? tfind(&id, &ids->search_tree, compare_ids) : NULL;
  return found ? (*found)->node : node;
}

static abel_status add_chosen(abel_growing_ids *ids, abel_id id) {
  size_t count = ids->nodes - ids->first_nodes;
  if (!reserve_array(&ids->late, &ids->late_capacity, count + 1, sizeof(late_id *)))
    return abel_out_of_memory();
  size_t size = id.name ? strlen(id.name) + 1 : 0;
  late_id *added = malloc(sizeof *added + size);
  if (!added) return abel_out_of_memory();
  *added = (late_id){id, ids->nodes};
  if (id.name) added->id.name = memcpy(added->name, id.name, size);
  if (!tsearch(added, &ids->search_tree, compare_ids)) {
    free(added);
    return abel_out_of_memory();
  }
  ids->late[count] = added;
  ids->nodes++;
  return ABEL_OK;
}

static uint64_t nodes_with(const abel_growing_ids *ids, abel_id id) {
  return ids->graph->ids.chosen ? ids->nodes + UINT64_C(1) : id.number - ids->graph->ids.first + 1;
}

abel_status abel_growing_admit(const abel_growing_ids *ids, abel_id id) {
  const abel_ids *first = &ids->graph->ids;
  if (first->chosen)
    return ids->nodes < UINT32_MAX - 1 ? ABEL_OK
                                       : abel_require_node_count(ids->nodes + UINT64_C(2), 0);
  if (id.number < first->first)
    return abel_fail(ABEL_ERROR_INPUT, "this graph's ids start at %" PRIu64, first->first);
  if (nodes_with(ids, id) <= ids->nodes ||
      !abel_require_node_count(nodes_with(ids, id), ids->nodes))
    return ABEL_OK;
  return abel_fail(ABEL_ERROR_INPUT, "this graph's ids are positions, and %s", abel_error());
}

abel_status abel_growing_add(abel_node *node, abel_growing_ids *ids, abel_id id) {
  *node = abel_growing_find(ids, id);
  if (*node != ABEL_NO_NODE) return ABEL_OK;
  *node = (abel_node)(nodes_with(ids, id) - 1);
  if (ids->graph->ids.chosen) return add_chosen(ids, id);
  ids->nodes = *node + 1;
  return ABEL_OK;
}

void abel_growing_truncate(abel_growing_ids *ids, uint32_t nodes) {
  for (; ids->late && ids->nodes > nodes; ids->nodes--) {
    late_id *last = ids->late[ids->nodes - 1 - ids->first_nodes];
    tdelete(last, &ids->search_tree, compare_ids);
    free(last);
  }
  ids->nodes = nodes;
}

bool abel_growing_precedes(const abel_growing_ids *ids, abel_node node, abel_node other) {
  if (!ids->late || (node < ids->first_nodes && other < ids->first_nodes)) return node < other;
  const abel_id pair[] = {abel_growing_id(ids, node), abel_growing_id(ids, other)};
  return compare_ids(&pair[0], &pair[1]) < 0;
}

static int compare_nodes(const void *left, const void *right, void *ids) {
  abel_node a = *(const abel_node *)left;
  abel_node b = *(const abel_node *)right;
  return abel_growing_precedes(ids, b, a) - abel_growing_precedes(ids, a, b);
}

static abel_status list_ids(abel_ids *listed, abel_runtime *runtime, const abel_growing_ids *ids,
                            const abel_node *order, uint32_t count) {
  const abel_ids *first = &ids->graph->ids;
  *listed = (abel_ids){first->first, .chosen = first->chosen};
  if (!first->numbers && !ids->late && count == ids->nodes) return ABEL_OK;
  size_t bytes = 0;
  for (abel_node node = 0; first->names && node < ids->nodes; node++)
    bytes += strlen(abel_growing_id(ids, node).name) + 1;
  listed->numbers = abel_alloc(runtime, count, sizeof(uint64_t), ABEL_INTERLEAVED);
  char *at = listed->names = first->names ? abel_alloc(runtime, bytes, 1, ABEL_INTERLEAVED) : NULL;
  if (!listed->numbers || (first->names && !at)) return ABEL_ERROR_MEMORY;
  for (abel_node place = 0; place < count; place++) {
    abel_id id = abel_growing_id(ids, order[place]);
    listed->numbers[place] = at ? (uint64_t)(at - listed->names) : id.number;
    if (at && id.name) at = stpcpy(at, id.name) + 1;
  }
  return ABEL_OK;
}

abel_status abel_growing_settle(abel_node **numbers, const abel_growing_ids *ids,
                                const abel_dynamic *dynamic, abel_graph *graph) {
  abel_runtime *runtime = dynamic->runtime;
  *numbers = abel_alloc(runtime, ids->nodes, sizeof(abel_node), ABEL_INTERLEAVED);
  abel_node *order = abel_alloc(runtime, ids->nodes, sizeof *order, ABEL_INTERLEAVED);
  abel_status status = *numbers && order ? ABEL_OK : ABEL_ERROR_MEMORY;
  uint32_t count = 0;
  for (abel_node node = 0; !status && node < ids->nodes; node++) {
    (*numbers)[node] = ABEL_NO_NODE;
    if (!ids->graph->ids.chosen || abel_dynamic_has_node(dynamic, node)) order[count++] = node;
  }
  if (!status && ids->late)
    status = abel_sort(runtime, order, count, sizeof *order, compare_nodes, (void *)ids);
  for (abel_node place = 0; !status && place < count; place++) (*numbers)[order[place]] = place;
  if (!status && (ids->late || count < ids->nodes))
    status = abel_graph_renumber(runtime, graph, *numbers);
  if (!status) status = list_ids(&graph->ids, runtime, ids, order, count);
  abel_free(order);
  return status;
}
