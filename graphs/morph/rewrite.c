/* The calls that an operator makes. A node that it adds needs no guard: others can come to it only
 * through nodes that the operator holds, or through its pushes. */
#include "graphs/morph/edge_list.h"
#include "runtime/elements.h"
#include "runtime/iteration.h"
#include "runtime/status.h"
#include "runtime/util.h"

enum { FEW_EDGES = 4 };

/* A loop must not succeed after a mistake, though the mistake was to give no iteration. */
__attribute__((noinline)) static bool fail(abel_iteration *iteration, abel_status status) {
  if (iteration) return abel_give_up(iteration, status);
  if (abel_is_inside_loop()) abel_stop(abel_current_worker(), status);
  return false;
}

__attribute__((noinline)) static bool refuse(abel_iteration *iteration, const char *fault) {
  return fail(iteration, abel_fail(ABEL_ERROR_ARGUMENT, "%s", fault));
}

/* With one thread no guard is marked, and nothing can go wrong. */
ABEL_INLINE bool holds(abel_iteration *iteration, const abel_morph_node *node) {
  return !iteration || iteration->mode == ALONE ||
         ABEL_LOAD(&node->guard.holder) == iteration->mark ||
         node->birth - first_birth_of(iteration) < iteration->births ||
         refuse(iteration,
                "an operator used a node after its commit that it had not reached before; "
                "removing a node needs its neighbours too");
}

ABEL_INLINE bool acquire(abel_iteration *iteration, abel_morph_node *node) {
  if (!iteration) return true;
  return iteration->committed ? !iteration->abandoned && holds(iteration, node)
                              : acquire_guard(iteration, &node->guard);
}

/* An acquire waits for its line before anything after it starts, so those that may follow are asked
 * for early. */
ABEL_INLINE void prefetch_neighbours(const abel_morph *morph, const abel_morph_node *node) {
  for (uint32_t edge = 0; edge < node->degree && edge < FEW_EDGES; edge++)
    __builtin_prefetch(node_at_end(morph, abel_morph_edge_at(morph, node, edge)), 1);
}

abel_morph_node *abel_morph_reach(const abel_morph *morph, abel_iteration *iteration,
                                  abel_handle handle) {
  const uint32_t slot = (uint32_t)handle.bits;
  const uint32_t generation = (uint32_t)(handle.bits >> 32);
  if (handle.bits == 0) return NULL;
  abel_morph_node *node =
      slot / SEGMENT_SLOTS < MOST_SEGMENTS && morph->segments[slot / SEGMENT_SLOTS]
          ? node_in(morph, slot)
          : NULL;
  const uint32_t latest = node ? ABEL_LOAD(&node->generation) : 0;
  if (ABEL_UNLIKELY(!node || generation % 2 == 0 || latest < generation)) {
    refuse(iteration, "that is no handle of a node of this graph");
    return NULL;
  }
  /* Asking first keeps a stale handle from contending for the slot's next node. */
  if (latest != generation || !acquire(iteration, node) ||
      ABEL_LOAD(&node->generation) != generation)
    return NULL;
  if (iteration) prefetch_neighbours(morph, node);
  return node;
}

ABEL_INLINE bool has_edge(abel_iteration *iteration, const abel_morph_node *node, uint32_t edge) {
  return edge < node->degree || refuse(iteration, "an edge's index is not below its node's degree");
}

abel_morph_node *abel_morph_neighbour(const abel_morph *morph, abel_iteration *iteration,
                                      const abel_morph_node *node, uint32_t edge) {
  if (!has_edge(iteration, node, edge)) return NULL;
  abel_morph_node *other = node_at_end(morph, abel_morph_edge_at(morph, node, edge));
  if (!acquire(iteration, other)) return NULL;
  prefetch_neighbours(morph, other);
  return other;
}

bool abel_morph_reach_neighbours(const abel_morph *morph, abel_iteration *iteration,
                                 const abel_morph_node *node) {
  for (uint32_t edge = 0; edge < node->degree; edge++)
    if (!acquire(iteration, node_at_end(morph, abel_morph_edge_at(morph, node, edge))))
      return false;
  return true;
}

ABEL_INLINE bool may_write(const abel_morph *morph, abel_iteration *iteration) {
  if (!iteration)
    return !abel_is_inside_loop() || morph->made_in_loop ||
           refuse(NULL, "inside a loop, changing a morph graph needs the iteration");
  if (ABEL_UNLIKELY(iteration->worker->runtime != morph->runtime))
    return refuse(iteration, "a morph graph is changed only by loops of its own runtime");
  return iteration->committed ||
         refuse(iteration, "an operator changed a morph graph before it had committed");
}

ABEL_INLINE bool may_change(const abel_morph *morph, abel_iteration *iteration,
                            const abel_morph_node *node) {
  if (ABEL_UNLIKELY(!node)) return refuse(iteration, "a node to be changed is NULL");
  return may_write(morph, iteration) &&
         (is_alive(node) || refuse(iteration, "a node was used after it had been removed"));
}

static unsigned thread_of(const abel_iteration *iteration) {
  return iteration ? iteration->worker->thread : 0;
}

abel_morph_node *abel_morph_add(abel_morph *morph, abel_iteration *iteration) {
  if (!may_write(morph, iteration)) return NULL;
  abel_status status = ABEL_OK;
  abel_morph_node *node = abel_morph_take_slot(&status, morph, thread_of(iteration));
  if (!node) {
    fail(iteration, status);
    return NULL;
  }
  node->birth = iteration ? first_birth_of(iteration) + iteration->births++
                          : abel_take_serials(1) << ABEL_BIRTH_BITS;
  bool *kind = !iteration || iteration->mode == REPLAYING ? &morph->has_ordered_births
                                                          : &morph->has_racing_births;
  if (!ABEL_LOAD(kind)) ABEL_STORE(kind, true);
  return node;
}

/* Padding is zero too, as the two copies of an edge are matched by their bytes. */
ABEL_INLINE void make_edge(size_t stride, char *edge, const abel_morph *morph, const void *data) {
  memset(edge, 0, stride);
  if (data && stride == 8 && morph->options.edge_size == 4)
    memcpy(edge + 4, data, 4);
  else if (data)
    memcpy(edge + morph->layout.edge_data_offset, data, morph->options.edge_size);
}

ABEL_INLINE void put_edge(size_t stride, char *place, const char *edge, uint32_t end) {
  memcpy(place, edge, stride);
  *(uint32_t *)place = end;
}

ABEL_INLINE bool link_both(size_t stride, abel_morph *morph, abel_morph_node *from,
                           abel_morph_node *to, const void *data) {
  char edge[2 * LARGEST_EDGE_DATA]; /* the data may lie in a list that is about to move */
  make_edge(stride, edge, morph, data);
  char *here = append_edge(morph, from);
  if (!here) return false;
  put_edge(stride, here, edge, to->slot);
  if (from == to) return true;
  char *there = append_edge(morph, to);
  if (there)
    put_edge(stride, there, edge, from->slot | (morph->options.directed ? ABEL_MORPH_INCOMING : 0));
  else
    drop_edge(stride, morph, from, here);
  return there;
}

bool abel_morph_link(abel_morph *morph, abel_iteration *iteration, abel_morph_node *from,
                     abel_morph_node *to, const void *data) {
  if (!may_change(morph, iteration, from) || !may_change(morph, iteration, to)) return false;
  return WITH_CONSTANT_SIZE(link_both, morph->layout.edge_stride, morph, from, to, data) ||
         fail(iteration, abel_out_of_memory());
}

/* The edge's copy at its other end. Parallel edges of equal data cannot be told apart, and need not
 * be. */
ABEL_INLINE char *twin_of(size_t stride, const abel_morph *morph, const abel_morph_node *node,
                          const char *edge, const abel_morph_node *other) {
  const uint32_t end =
      node->slot | (morph->options.directed ? ~end_of(edge) & ABEL_MORPH_INCOMING : 0);
  char *twin = abel_morph_edge_at(morph, other, 0);
  if (stride <= sizeof(uint64_t) &&
      other->degree <= FEW_EDGES) { /* which it is cannot be predicted */
    uint64_t wanted = 0;
    memcpy(&wanted, edge, stride);
    memcpy(&wanted, &end, sizeof end);
    size_t found = 0;
    for (size_t i = 1; i < FEW_EDGES; i++) {
      const size_t place = min_u64(i, other->degree - 1);
      found = memcmp(twin + place * stride, &wanted, stride) == 0 ? place : found;
    }
    return twin + found * stride;
  }
  const size_t data_size = max_u64(stride, sizeof end) - sizeof end;
  while (end_of(twin) != end || memcmp(twin + sizeof end, edge + sizeof end, data_size) != 0)
    twin += stride;
  return twin;
}

ABEL_INLINE void unlink_both(size_t stride, const abel_morph *morph, abel_morph_node *node,
                             char *edge, abel_morph_node *other) {
  if (other != node) drop_edge(stride, morph, other, twin_of(stride, morph, node, edge, other));
  drop_edge(stride, morph, node, edge);
}

bool abel_morph_unlink(abel_morph *morph, abel_iteration *iteration, abel_morph_node *node,
                       uint32_t edge) {
  if (!may_change(morph, iteration, node) || !has_edge(iteration, node, edge)) return false;
  char *here = abel_morph_edge_at(morph, node, edge);
  abel_morph_node *other = node_at_end(morph, here);
  if (!holds(iteration, other)) return false;
  WITH_CONSTANT_SIZE(unlink_both, morph->layout.edge_stride, morph, node, here, other);
  return true;
}

bool abel_morph_set_edge(abel_morph *morph, abel_iteration *iteration, abel_morph_node *node,
                         uint32_t edge, const void *data) {
  if (!may_change(morph, iteration, node) || !has_edge(iteration, node, edge)) return false;
  const size_t stride = morph->layout.edge_stride;
  char *here = abel_morph_edge_at(morph, node, edge);
  const abel_morph_node *other = node_at_end(morph, here);
  if (!holds(iteration, other)) return false;
  char *twin = other == node ? here : twin_of(stride, morph, node, here, other);
  char changed[2 * LARGEST_EDGE_DATA];
  make_edge(stride, changed, morph, data);
  put_edge(stride, twin, changed, end_of(twin));
  put_edge(stride, here, changed, end_of(here));
  return true;
}

bool abel_morph_remove(abel_morph *morph, abel_iteration *iteration, abel_morph_node *node) {
  if (!may_change(morph, iteration, node) || !abel_morph_reach_neighbours(morph, iteration, node))
    return false;
  while (node->degree) {
    char *last = abel_morph_edge_at(morph, node, node->degree - 1);
    WITH_CONSTANT_SIZE(unlink_both, morph->layout.edge_stride, morph, node, last,
                       node_at_end(morph, last));
  }
  abel_morph_free_slot(morph, thread_of(iteration), node);
  return true;
}
