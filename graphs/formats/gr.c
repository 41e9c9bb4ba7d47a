/* Galois' binary .gr, versions 1 and 2; docs/formats.md has the layout. Version 1 is used in place.
 *
 * The format does not record the weights' type. Where it is not the unsigned default, Abel says so
 * in a trailer after the last weight, which Galois never reads. */
#include "graphs/formats/format.h"
#include "graphs/validate.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <abel/do_all.h>
#include <abel/memory.h>

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "files are used without conversion");

typedef struct header {
  uint64_t version;
  uint64_t weight_size;
  uint64_t nodes;
  uint64_t edges;
} header;

#define TRAILER_MAGIC "ABELTYPE"
enum { TRAILER_VERSION = 1 };

typedef struct trailer {
  char magic[8];
  uint32_t version;
  uint32_t weight_type; /* an abel_type */
} trailer;

typedef struct layout {
  header header;
  size_t neighbours_at;
  size_t weights_at;
  abel_type weight_type;
} layout;

static abel_status read_header(header *found, const abel_input *input) {
  if (input->bytes.size < sizeof *found)
    return abel_reject(input, NULL, "%zu bytes are too few for a .gr header", input->bytes.size);
  memcpy(found, input->bytes.data, sizeof *found);
  if (found->version != 1 && found->version != 2)
    return abel_reject(input, NULL, "not a .gr file: its version is %" PRIu64 ", not 1 or 2",
                       found->version);
  double least = sizeof *found + 8.0 * (double)found->nodes +
                 (4.0 * (double)found->version + (double)found->weight_size) * (double)found->edges;
  if (least > (double)input->bytes.size)
    return abel_reject(input, NULL,
                       "truncated or corrupt: %" PRIu64 " nodes and %" PRIu64
                       " edges take %.0f bytes, but the file has %zu",
                       found->nodes, found->edges, least, input->bytes.size);
  if (found->nodes > UINT32_MAX)
    return abel_reject(input, NULL, "%" PRIu64 " nodes are more than the limit of %u", found->nodes,
                       UINT32_MAX);
  return ABEL_OK;
}

/* Takes the trailer off `size`, if one lies beyond the first `used` bytes. */
static abel_status read_trailer(layout *found, size_t *size, size_t used, const abel_input *input) {
  trailer last;
  if (*size < used + sizeof last) return ABEL_OK;
  memcpy(&last, input->bytes.data + *size - sizeof last, sizeof last);
  if (memcmp(last.magic, TRAILER_MAGIC, sizeof last.magic) != 0) return ABEL_OK;
  if (last.version != TRAILER_VERSION)
    return abel_reject(input, NULL,
                       "its weight-type trailer has version %u; this needs a newer Abel",
                       last.version);
  if (last.weight_type > ABEL_F64 ||
      abel_type_size((abel_type)last.weight_type) != found->header.weight_size)
    return abel_reject(input, NULL, "corrupt: its weight-type trailer contradicts its header");
  found->weight_type = (abel_type)last.weight_type;
  *size -= sizeof last;
  return ABEL_OK;
}

static abel_status choose_weight_type(layout *found, const abel_input *input) {
  uint64_t size = found->header.weight_size;
  abel_type asked = input->options.weight_type;
  if (input->options.no_weights || size == 0) {
    found->weight_type = ABEL_NONE;
    return ABEL_OK;
  }
  if (size != 4 && size != 8)
    return abel_reject(input, NULL,
                       "edge data of %" PRIu64 " bytes is no weight; -edgeType=void ignores it",
                       size);
  if (asked && abel_type_size(asked) != size)
    return abel_reject(input, NULL, "its weights take %" PRIu64 " bytes, so they cannot be %s",
                       size, abel_type_name(asked));
  if (asked && found->weight_type && asked != found->weight_type)
    return abel_reject(input, NULL, "it says that its weights are %s, not %s",
                       abel_type_name(found->weight_type), abel_type_name(asked));
  if (!found->weight_type) found->weight_type = asked ? asked : size == 4 ? ABEL_U32 : ABEL_U64;
  return ABEL_OK;
}

static abel_status read_layout(layout *found, const abel_input *input) {
  const header *head = &found->header;
  abel_status status = read_header(&found->header, input);
  if (status) return status;
  found->neighbours_at = sizeof *head + 8 * head->nodes;
  size_t neighbours_end = found->neighbours_at + 4 * head->version * head->edges;
  size_t used = neighbours_end + head->weight_size * head->edges;
  size_t size = input->bytes.size;
  status = read_trailer(found, &size, used, input);
  if (status) return status;

  /* An odd edge count is padded by one neighbour. Galois' own writers differ on that in version 2,
   * and without weights it does not matter, so there the size decides. */
  size_t padding = head->edges % 2 * 4 * head->version;
  if (size == used && (head->version == 2 || head->weight_size == 0)) padding = 0;
  if (size != used + padding)
    return abel_reject(input, NULL,
                       "truncated or corrupt: its header describes %zu bytes, but it has %zu",
                       used + padding, size);
  found->weights_at = neighbours_end + padding;
  return choose_weight_type(found, input);
}

/* The file lists end offsets only. A zero over the header's last word, in the private mapping,
 * supplies the first start offset at the cost of one copied page. */
static abel_status map_offsets(const uint64_t **offsets, const layout *found, abel_input *input) {
  if (mprotect(input->bytes.data, sizeof(header), PROT_READ | PROT_WRITE))
    return abel_fail_errno(input->name, errno);
  uint64_t *start = (uint64_t *)(input->bytes.data + offsetof(header, edges));
  *start = 0;
  *offsets = start;
  return abel_blame(
      input, abel_require_offsets(input->runtime, start, found->header.nodes, found->header.edges));
}

typedef struct narrowing {
  const uint64_t *wide;
  abel_node *narrow;
} narrowing;

static void narrow_neighbour(const abel_worker *worker, uint64_t edge, void *context) {
  (void)worker;
  const narrowing *job = context;
  job->narrow[edge] = (abel_node)min_u64(job->wide[edge], ABEL_NO_NODE);
}
ABEL_DEFINE_DO_ALL(narrow_neighbours, narrow_neighbour)

static abel_status map_neighbours(abel_store *store, const layout *found, const abel_input *input) {
  abel_csr *csr = &store->csr;
  const void *stored = input->bytes.data + found->neighbours_at;
  bool wide = found->header.version == 2;
  if (wide) {
    store->neighbours = abel_alloc(input->runtime, csr->edges + ABEL_EDGE_PADDING,
                                   sizeof(abel_node), ABEL_INTERLEAVED);
    if (!store->neighbours) return ABEL_ERROR_MEMORY;
    narrow_neighbours(input->runtime, csr->edges, &(narrowing){stored, store->neighbours}, NULL);
  }
  csr->neighbours = wide ? store->neighbours : stored;
  uint64_t edge = abel_find_stray_node(input->runtime, csr->neighbours, csr->edges, csr->nodes);
  if (edge == csr->edges) return ABEL_OK;
  return abel_reject(input, NULL,
                     "corrupt: node %u has an edge to %" PRIu64 ", but there are only %u nodes",
                     abel_edge_source_node(csr, edge),
                     wide ? ((const uint64_t *)stored)[edge] : csr->neighbours[edge], csr->nodes);
}

static abel_status read_gr(abel_graph **graph, abel_input *input, const abel_format *format) {
  (void)format;
  layout found = {0};
  abel_status status = read_layout(&found, input);
  if (status) return status;
  abel_store *store = calloc(1, sizeof *store);
  if (!store) return abel_out_of_memory();
  abel_csr *csr = &store->csr;
  *csr = (abel_csr){.nodes = (uint32_t)found.header.nodes,
                    .edges = found.header.edges,
                    .weights = {found.weight_type, input->bytes.data + found.weights_at}};
  status = map_offsets(&csr->offsets, &found, input);
  if (!status) status = map_neighbours(store, &found, input);
  if (status) {
    abel_store_destroy(store);
    return status;
  }
  abel_prefault(input->runtime, csr->weights.data, csr->edges * abel_type_size(found.weight_type));
  store->file = input->bytes;
  input->bytes = (abel_mapping){0};
  return abel_graph_create(graph, store);
}

static void write_gr(abel_writing *writing) {
  abel_output *output = writing->output;
  const abel_csr *csr = &writing->csr;
  abel_type type = csr->weights.type;
  const header head = {1, abel_type_size(type), csr->nodes, csr->edges};
  const abel_node padding = 0;
  abel_output_write(output, &head, sizeof head);
  abel_output_write(output, csr->offsets + 1, csr->nodes * sizeof *csr->offsets);
  abel_output_write(output, csr->neighbours, csr->edges * sizeof *csr->neighbours);
  abel_output_write(output, &padding, csr->edges % 2 * sizeof padding);
  abel_output_write(output, csr->weights.data, csr->edges * head.weight_size);
  if (type != ABEL_NONE && type != ABEL_U32 && type != ABEL_U64)
    abel_output_write(output, &(trailer){TRAILER_MAGIC, TRAILER_VERSION, type}, sizeof(trailer));
}

const abel_format abel_format_gr = {"gr",     ".gr .sgr .tgr .cgr ",       read_gr,
                                    write_gr, .numbering = ABEL_FROM_ZERO, .binary = true};
