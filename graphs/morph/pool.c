/* Each thread takes from a stock of free slots of its own. One that frees more than it takes passes
 * them on in batches, so memory follows the most nodes there have been at once. */
#include "graphs/morph/pool.h"

#include "graphs/io/mapping.h"
#include "graphs/morph/edge_list.h"
#include "runtime/status.h"
#include "runtime/team.h"
#include "runtime/util.h"

#include <stdlib.h>

enum {
  BATCH = 256,
  LARGEST_NODE_DATA = 4096,
  DEFAULT_DEGREE = 4,
  MOST_WITHIN = 1024,
  WIDEST_ALIGNMENT = 16
};

/* What a free slot has in place of its edges. */
typedef struct free_links {
  abel_morph_node *next;
  abel_morph_node *next_batch;
} free_links;

typedef struct stock {
  abel_morph_node *first;
  uint32_t count;
  abel_morph_node *spare_batch;
  uint32_t fresh; /* slots that have never been used, from here */
  uint32_t fresh_end;
} stock;

static free_links *links_of(const abel_morph *morph, abel_morph_node *node) {
  return (free_links *)((char *)node + morph->layout.edges_offset);
}

/* The most that a type of that size can need. */
static uint32_t alignment_for(size_t size) {
  return size ? (uint32_t)min_u64(size & -size, WIDEST_ALIGNMENT) : 1;
}

static void lay_out(abel_morph *morph) {
  const abel_morph_options *options = &morph->options;
  abel_morph_layout *layout = &morph->layout;
  layout->edge_data_offset = (uint32_t)max_u64(alignment_for(options->edge_size), sizeof(uint32_t));
  layout->edge_stride =
      (uint32_t)round_up(layout->edge_data_offset + options->edge_size, layout->edge_data_offset);
  layout->edges_within = options->usual_degree
                             ? (uint32_t)min_u64(options->usual_degree, MOST_WITHIN)
                             : DEFAULT_DEGREE;
  const uint64_t edge_alignment = max_u64(layout->edge_data_offset, sizeof(void *));
  layout->data_offset =
      (uint32_t)round_up(sizeof(abel_morph_node), alignment_for(options->node_size));
  layout->edges_offset =
      (uint32_t)round_up(layout->data_offset + options->node_size, edge_alignment);
  const uint64_t edge_bytes = max_u64(layout->edges_within * layout->edge_stride,
                                      max_u64(sizeof(free_links), sizeof(spilled_edges)));
  morph->slot_size = (uint32_t)round_up(layout->edges_offset + edge_bytes,
                                        max_u64(edge_alignment, alignment_for(options->node_size)));
}

static abel_status check_options(const abel_morph_options *options) {
  if (options->node_size > LARGEST_NODE_DATA || options->edge_size > LARGEST_EDGE_DATA)
    return abel_fail(ABEL_ERROR_ARGUMENT, "a node's data has at most %d bytes, and an edge's %d",
                     LARGEST_NODE_DATA, LARGEST_EDGE_DATA);
  if (options->weight_type > ABEL_F64 || abel_type_size(options->weight_type) > options->edge_size)
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "an edge's data, of %zu bytes, cannot start with a weight of that type",
                     options->edge_size);
  return ABEL_OK;
}

abel_status abel_morph_create(abel_morph **morph, abel_runtime *runtime,
                              const abel_morph_options *given) {
  const abel_morph_options options = given ? *given : (abel_morph_options){0};
  *morph = NULL;
  abel_status status = check_options(&options);
  if (status) return status;
  abel_morph *made = abel_alloc(runtime, 1, sizeof *made, ABEL_LOCAL);
  if (!made) return ABEL_ERROR_MEMORY;
  *made = (abel_morph){.segments = calloc(MOST_SEGMENTS, sizeof(char *)),
                       runtime,
                       options,
                       abel_per_thread(runtime, sizeof(stock)),
                       abel_is_inside_loop()};
  lay_out(made);
  if (made->segments && made->stocks) {
    *morph = made;
    return ABEL_OK;
  }
  abel_morph_destroy(made);
  return abel_out_of_memory();
}

void abel_morph_destroy(abel_morph *morph) {
  if (!morph) return;
  for (uint32_t slot = 0; morph->segments && morph->has_spilled && slot < morph->used; slot++)
    if (node_in(morph, slot)->degree > morph->layout.edges_within)
      free(abel_morph_edge_at(morph, node_in(morph, slot), 0));
  for (size_t segment = 0; morph->segments && segment < MOST_SEGMENTS && morph->segments[segment];
       segment++)
    abel_free(morph->segments[segment]);
  free(morph->segments);
  abel_free(morph->stocks);
  abel_free(morph);
}

abel_status abel_morph_extend(abel_morph *morph, uint32_t slots) {
  const uint64_t end = (uint64_t)morph->used + slots;
  if (end > (uint64_t)MOST_SEGMENTS * SEGMENT_SLOTS)
    return abel_fail(ABEL_ERROR_MEMORY, "a morph graph holds at most 2^31 nodes");
  for (size_t segment = morph->used / SEGMENT_SLOTS; segment < divide_up(end, SEGMENT_SLOTS);
       segment++) {
    if (morph->segments[segment]) continue;
    abel_status status = abel_require_memory(end, morph->slot_size);
    if (status) return status;
    if (!(morph->segments[segment] =
              abel_alloc(morph->runtime, SEGMENT_SLOTS, morph->slot_size, ABEL_LOCAL)))
      return ABEL_ERROR_MEMORY;
  }
  morph->used = (uint32_t)end;
  return ABEL_OK;
}

static abel_status restock(abel_morph *morph, stock *own) {
  abel_status status = ABEL_OK;
  own->first = own->spare_batch;
  own->spare_batch = NULL;
  if (!own->first && own->fresh == own->fresh_end) {
    abel_lock(&morph->lock);
    if ((own->first = morph->batches)) {
      morph->batches = links_of(morph, own->first)->next_batch;
    } else if (!(status = abel_morph_extend(morph, BATCH))) {
      own->fresh = morph->used - BATCH;
      own->fresh_end = morph->used;
    }
    abel_unlock(&morph->lock);
  }
  own->count = own->first ? BATCH : 0;
  return status;
}

/* Relaxed: only the holder of a stale handle reads a generation meanwhile, and it reads no more. */
static void next_generation(abel_morph_node *node) {
  ABEL_STORE(&node->generation, node->generation + 1);
}

abel_morph_node *abel_morph_take_slot(abel_status *status, abel_morph *morph, unsigned thread) {
  stock *own = abel_slot(morph->stocks, thread);
  if (!own->first && (*status = restock(morph, own))) return NULL;
  abel_morph_node *node = own->first;
  if (node) {
    own->first = links_of(morph, node)->next;
    own->count--;
    memset(abel_morph_data(morph, node), 0, morph->options.node_size);
  } else {
    node = node_in(morph, own->fresh);
    node->slot = own->fresh++;
  }
  next_generation(node);
  return node;
}

void abel_morph_free_slot(abel_morph *morph, unsigned thread, abel_morph_node *node) {
  stock *own = abel_slot(morph->stocks, thread);
  next_generation(node);
  if (node->generation == UINT32_MAX - 1)
    return; /* or it would come round, and an old handle match again */
  if (own->count == BATCH) {
    if (own->spare_batch) {
      abel_lock(&morph->lock);
      links_of(morph, own->spare_batch)->next_batch = morph->batches;
      morph->batches = own->spare_batch;
      abel_unlock(&morph->lock);
    }
    *own = (stock){NULL, 0, own->first, own->fresh, own->fresh_end};
  }
  links_of(morph, node)->next = own->first;
  own->first = node;
  own->count++;
}
