/* Strong components in three steps (Hong, Rodia and Olukotun, 2013). The nodes that a pivot both
 * reaches and is reached by are its component, which in most graphs is the giant one. Nodes with no
 * edge in or none out among the rest are alone. Tarjan's search takes what is left, with one thread
 * for each weak component if there are threads enough. */
#include "algorithms/common/union_find.h"
#include "algorithms/common/views.h"
#include "runtime/meter.h"
#include "runtime/util.h"

#include <abel/abel.h>

#include <string.h>

enum { PIVOTS = 3, TRIMS = 2 };
/* Finding weak components costs a few times the search itself, so it takes a team to gain. */
enum { LEAST_TEAM = 8, NODES_A_THREAD = 512 };
typedef enum reach { OPEN, REACHED, CLOSED } reach;

typedef struct splitting {
  const abel_csr *sides[2];
  abel_node *labels; /* ABEL_NO_NODE while not known */
  uint8_t *marks;    /* a `reach` */
  uint64_t pivot;    /* its merit above its number */
  abel_node lowest;
  uint64_t count;
} splitting;

static bool is_open(const splitting *job, abel_node node) {
  return ABEL_LOAD(&job->labels[node]) == ABEL_NO_NODE;
}

static bool has_open_neighbour(const splitting *job, const abel_csr *csr, abel_node node,
                               uint64_t *work) {
  for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + (size_t)1]; edge++, ++*work)
    if (csr->neighbours[edge] != node && is_open(job, csr->neighbours[edge])) return true;
  return false;
}

static void trim_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const splitting *job = context;
  uint64_t work = end - begin;
  for (abel_node node = (abel_node)begin; node < end; node++)
    if (is_open(job, node) && !(has_open_neighbour(job, job->sides[0], node, &work) &&
                                has_open_neighbour(job, job->sides[1], node, &work)))
      ABEL_STORE(&job->labels[node], node);
  meter_task(worker, work);
}

/* The likeliest to be in the giant has the most edges both ways. Among equals, any will do but the
 * first, which in a map is a corner. */
static void open_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  meter_task(worker, end - begin);
  splitting *job = context;
  uint64_t best = 0;
  uint64_t open = 0;
  for (uint64_t node = begin; node < end; node++) {
    const bool is_left = is_open(job, (abel_node)node);
    job->marks[node] = is_left ? OPEN : CLOSED;
    const uint64_t merit = min_u64(min_u64(abel_degree(job->sides[0], (abel_node)node),
                                           abel_degree(job->sides[1], (abel_node)node)),
                                   UINT16_MAX);
    best =
        max_u64(best, is_left ? merit << 48 | (uint64_t)(uint16_t)(node * 40503) << 32 | node : 0);
    open += is_left;
  }
  abel_atomic_max_u64(&job->pivot, best);
  abel_atomic_add_u64(&job->count, open);
}

static bool take_mark(uint8_t *mark, uint8_t message) {
  (void)message;
  if (*mark != OPEN) return false;
  *mark = REACHED;
  return true;
}
static bool is_marked(uint8_t mark) { return mark != OPEN; }
ABEL_DEFINE_EDGE_OPERATOR(spread_marks, uint8_t, uint8_t, .receive = take_mark, .done = is_marked)

static abel_status reach_from(abel_runtime *runtime, const abel_graph *graph, splitting *job,
                              abel_direction direction) {
  const abel_node pivot = (abel_node)job->pivot;
  job->marks[pivot] = REACHED;
  /* Low degrees mean thousands of thin rounds, which gain nothing from pulling. */
  if (job->sides[0]->edges < UINT64_C(4) * job->sides[0]->nodes)
    return abel_edges_async(runtime, graph, spread_marks(job->marks, NULL),
                            abel_node_list(&pivot, 1),
                            &(abel_async_options){direction, abel_lifo(NULL)});
  abel_frontier *frontier;
  abel_status status =
      abel_frontier_create(&frontier, runtime, graph, spread_marks(job->marks, NULL),
                           &(abel_frontier_options){direction, .no_bins = true});
  if (!status) status = abel_frontier_set(frontier, abel_node_list(&pivot, 1));
  if (!status) status = abel_frontier_advance(frontier, ABEL_UNTIL_EMPTY);
  abel_frontier_destroy(frontier);
  return status;
}

static void reopen(const abel_worker *worker, uint64_t node, void *marks) {
  (void)worker;
  ((uint8_t *)marks)[node] = ((uint8_t *)marks)[node] == REACHED ? OPEN : CLOSED;
}
ABEL_DEFINE_DO_ALL(reopen_reached, reopen)

static void label_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  meter_task(worker, end - begin);
  splitting *job = context;
  uint64_t labelled = 0;
  for (uint64_t node = begin; node < end; node++) {
    job->labels[node] = job->marks[node] == REACHED ? job->lowest : job->labels[node];
    labelled += job->marks[node] == REACHED;
  }
  abel_atomic_add_u64(&job->count, labelled);
}

/* Sets `done` if another pivot is unlikely to find much. */
static abel_status split_off_pivot(abel_runtime *runtime, const abel_graph *graph, splitting *job,
                                   bool *done) {
  const uint32_t nodes = job->sides[0]->nodes;
  job->pivot = job->count = 0;
  abel_status status = abel_do_all_blocks(runtime, nodes, open_block, job, NULL);
  const uint64_t open = job->count;
  if ((*done = status || !job->pivot)) return status;
  status = reach_from(runtime, graph, job, ABEL_FORWARD);
  if (!status) status = reopen_reached(runtime, nodes, job->marks, NULL);
  if (!status) status = reach_from(runtime, graph, job, ABEL_BACKWARD);
  if (status) return status;
  job->lowest = (abel_node)((uint8_t *)memchr(job->marks, REACHED, nodes) - job->marks);
  job->count = 0;
  status = abel_do_all_blocks(runtime, nodes, label_block, job, NULL);
  *done = job->count >= open / 8;
  return status;
}

typedef struct call {
  uint64_t edge;
  abel_node node;
  uint32_t lowest; /* place that it reaches */
} call;

/* A node's number is its place on the stack, from 1, so a component is the stack from its root on.
 */
typedef struct tarjan {
  uint32_t *places;
  abel_node *stack;
  uint32_t height;
  call *calls;
  uint64_t work;
} tarjan;

static call visit(tarjan *search, const abel_csr *csr, abel_node node) {
  search->stack[search->height++] = node;
  search->work += 1 + abel_degree(csr, node);
  return (call){csr->offsets[node], node, search->places[node] = search->height};
}

static void close_component(tarjan *search, abel_node *labels, uint32_t root_place) {
  abel_node lowest = ABEL_NO_NODE;
  for (uint32_t at = root_place - 1; at < search->height; at++)
    lowest = (abel_node)min_u64(lowest, search->stack[at]);
  while (search->height >= root_place) labels[search->stack[--search->height]] = lowest;
}

static void search_from(tarjan *search, const splitting *job, abel_node root) {
  const abel_csr *csr = job->sides[0];
  size_t depth = 0;
  for (search->calls[depth++] = visit(search, csr, root); depth > 0;) {
    call *top = &search->calls[depth - 1];
    if (top->edge < csr->offsets[top->node + (size_t)1]) {
      const abel_node next = csr->neighbours[top->edge++];
      if (!is_open(job, next)) continue;
      if (search->places[next])
        top->lowest = (uint32_t)min_u64(top->lowest, search->places[next]);
      else
        search->calls[depth++] = visit(search, csr, next);
      continue;
    }
    if (top->lowest == search->places[top->node]) close_component(search, job->labels, top->lowest);
    if (--depth > 0) top[-1].lowest = (uint32_t)min_u64(top[-1].lowest, top->lowest);
  }
}

/* The open nodes, and their weak components. No strong component spans two of those. */
typedef struct leftover {
  const splitting *job;
  tarjan search;     /* whose stacks are shared out */
  uint32_t reserved; /* of those stacks */
  abel_node *nodes;
  uint32_t node_count;
  abel_node *roots; /* the lowest node of each weak component */
  uint32_t root_count;
  abel_node *parents; /* by node */
  abel_node *next;    /* by node: each component is a list that starts at its root */
} leftover;

static void list_open_nodes(const abel_worker *worker, uint64_t begin, uint64_t end,
                            void *context) {
  leftover *rest = context;
  uint32_t count = 0;
  for (abel_node node = (abel_node)begin; node < end; node++) count += is_open(rest->job, node);
  meter_task(worker, (end - begin) * (count ? 2 : 1));
  if (count == 0) return;
  uint32_t at = abel_atomic_add_u32(&rest->node_count, count);
  for (abel_node node = (abel_node)begin; node < end; node++) {
    if (!is_open(rest->job, node)) continue;
    rest->nodes[at++] = rest->parents[node] = node;
    rest->next[node] = ABEL_NO_NODE;
  }
}

static void unite_neighbours(const abel_worker *worker, uint64_t begin, uint64_t end,
                             void *context) {
  const leftover *rest = context;
  const abel_csr *csr = rest->job->sides[0];
  uint64_t work = 0;
  for (uint64_t at = begin; at < end; at++) {
    const abel_node node = rest->nodes[at];
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + (size_t)1]; edge++)
      if (is_open(rest->job, csr->neighbours[edge]))
        unite(rest->parents, node, csr->neighbours[edge]);
    work += 1 + abel_degree(csr, node);
  }
  meter_task(worker, work);
}

/* A run of nodes with one root joins its list in one step, so that threads seldom queue for it. */
static void link_members(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  leftover *rest = context;
  uint32_t roots = 0;
  for (uint64_t at = begin; at < end;) {
    const abel_node last = rest->nodes[at++];
    const abel_node root = find_root(rest->parents, last);
    roots += root == last;
    if (root == last) continue;
    abel_node first = last;
    for (; at < end && rest->nodes[at] != root && find_root(rest->parents, rest->nodes[at]) == root;
         at++) {
      rest->next[rest->nodes[at]] = first;
      first = rest->nodes[at];
    }
    rest->next[last] = abel_atomic_exchange_u32(&rest->next[root], first);
  }
  meter_task(worker, (end - begin) * (roots ? 2 : 1));
  if (roots == 0) return;
  uint32_t place = abel_atomic_add_u32(&rest->root_count, roots);
  for (uint64_t at = begin; at < end; at++)
    if (ABEL_LOAD(&rest->parents[rest->nodes[at]]) == rest->nodes[at])
      rest->roots[place++] = rest->nodes[at];
}

/* A block's searches share stacks that fit its largest component, so all blocks' fit the nodes. */
static void search_components(const abel_worker *worker, uint64_t begin, uint64_t end,
                              void *context) {
  leftover *rest = context;
  tarjan search = rest->search;
  uint64_t largest = 0;
  for (uint64_t at = begin; at < end; at++) {
    uint64_t size = 0;
    for (abel_node node = rest->roots[at]; node != ABEL_NO_NODE; node = rest->next[node]) size++;
    largest = max_u64(largest, size);
    search.work += size;
  }
  const uint32_t bottom = abel_atomic_add_u32(&rest->reserved, (uint32_t)largest);
  search.stack += bottom;
  search.calls += bottom;
  for (uint64_t at = begin; at < end; at++)
    for (abel_node node = rest->roots[at]; node != ABEL_NO_NODE; node = rest->next[node])
      if (is_open(rest->job, node)) search_from(&search, rest->job, node);
  meter_task(worker, search.work);
}

/* The candidates are those listed, or else all nodes. */
static void search_alone(abel_runtime *runtime, const splitting *job, tarjan search,
                         const abel_node *listed, uint32_t count) {
  for (uint32_t at = 0; at < count; at++) {
    const abel_node node = listed ? listed[at] : at;
    if (is_open(job, node)) search_from(&search, job, node);
  }
  abel_meter_serial(runtime, count + search.work);
}

static bool repays_a_team(const abel_runtime *runtime, uint32_t nodes) {
  return abel_team_for(runtime, nodes, NODES_A_THREAD) >= LEAST_TEAM;
}

static abel_status search_together(abel_runtime *runtime, const splitting *job, tarjan search) {
  const size_t nodes = job->sides[0]->nodes;
  abel_node *arrays = abel_alloc(runtime, nodes, 4 * sizeof *arrays, ABEL_INTERLEAVED);
  if (!arrays) return ABEL_ERROR_MEMORY;
  leftover rest = {job,
                   search,
                   .nodes = arrays,
                   .roots = arrays + nodes,
                   .parents = arrays + 2 * nodes,
                   .next = arrays + 3 * nodes};
  abel_status status = abel_do_all_blocks(runtime, nodes, list_open_nodes, &rest, NULL);
  if (!status && repays_a_team(runtime, rest.node_count)) {
    status = abel_do_all_blocks(runtime, rest.node_count, unite_neighbours, &rest, NULL);
    if (!status) status = abel_do_all_blocks(runtime, rest.node_count, link_members, &rest, NULL);
    if (!status)
      status = abel_do_all_blocks(runtime, rest.root_count, search_components, &rest, NULL);
  } else if (!status) {
    search_alone(runtime, job, search, rest.nodes, rest.node_count);
  }
  abel_free(arrays);
  return status;
}

static abel_status search_the_rest(abel_runtime *runtime, const splitting *job) {
  const uint32_t nodes = job->sides[0]->nodes;
  const tarjan search = {abel_alloc(runtime, nodes, sizeof(uint32_t), ABEL_LOCAL),
                         abel_alloc(runtime, nodes, sizeof(abel_node), ABEL_LOCAL), 0,
                         abel_alloc(runtime, nodes, sizeof(call), ABEL_LOCAL)};
  abel_status status = search.places && search.stack && search.calls ? ABEL_OK : ABEL_ERROR_MEMORY;
  if (!status && repays_a_team(runtime, nodes))
    status = search_together(runtime, job, search);
  else if (!status)
    search_alone(runtime, job, search, NULL, nodes);
  abel_free(search.places);
  abel_free(search.stack);
  abel_free(search.calls);
  return status;
}

abel_status abel_scc(abel_values *labels, abel_runtime *runtime, const abel_graph *graph) {
  const uint32_t nodes = abel_out_edges(graph)->nodes;
  abel_status status = abel_result_create(labels, runtime, graph, ABEL_U32);
  splitting job = {
      {abel_out_edges(graph)}, labels->data, abel_alloc(runtime, nodes, 1, ABEL_INTERLEAVED)};
  if (!status)
    status = job.marks ? abel_in_edges(&job.sides[1], runtime, graph) : ABEL_ERROR_MEMORY;
  if (!status) abel_fill(runtime, job.labels, 0xff, nodes * sizeof(abel_node));
  bool done = false;
  for (int pivots = 0; pivots < PIVOTS && !done && !status; pivots++) {
    status = split_off_pivot(runtime, graph, &job, &done);
    for (int trims = 0; trims < TRIMS && !status; trims++)
      status = abel_do_all_blocks(runtime, nodes, trim_block, &job, NULL);
  }
  abel_free(job.marks);
  return abel_result_settle(labels, status ? status : search_the_rest(runtime, &job));
}
