/* It calls the kernel with masks on the stack, because libnuma's own calls print or exit when they
 * fail. */
#include "runtime/placement.h"

#include "runtime/pool.h"
#include "runtime/util.h"

#include <numaif.h>
#include <unistd.h>

/* A domain's nodeset also has those of its ancestors: farther memory of another kind, such as CXL.
 */
abel_node_mask abel_nodes_of(const abel_domain *domains, unsigned count) {
  abel_node_mask mask = {0};
  for (unsigned i = 0; i < count; i++) {
    hwloc_obj_t holder = domains[i].home;
    while (holder->parent && holder->memory_arity == 0) holder = holder->parent;
    hwloc_const_nodeset_t nodes =
        holder->memory_arity ? holder->memory_first_child->nodeset : holder->nodeset;
    for (unsigned word = 0; word < COUNT_OF(mask.words); word++)
      mask.words[word] |= hwloc_bitmap_to_ith_ulong(nodes, word);
  }
  return mask;
}

static unsigned node_count(const abel_node_mask *mask) {
  unsigned count = 0;
  for (size_t word = 0; word < COUNT_OF(mask->words); word++)
    count += (unsigned)__builtin_popcountl(mask->words[word]);
  return count;
}

/* Of those, the ones that an inherited policy names, if there is one. */
static abel_node_mask allowed_nodes_of(const abel_domain *domains, unsigned count) {
  abel_node_mask mask = abel_nodes_of(domains, count);
  abel_node_mask inherited = {0};
  int policy = MPOL_DEFAULT;
  if (get_mempolicy(&policy, inherited.words, ABEL_MOST_NUMA_NODES, NULL, 0) ||
      policy == MPOL_DEFAULT)
    return mask;
  for (size_t word = 0; word < COUNT_OF(mask.words); word++)
    mask.words[word] &= inherited.words[word];
  return mask;
}

bool abel_spans_numa_nodes(const abel_runtime *runtime) {
  const abel_topology *topology = &runtime->topology;
  if (runtime->options.no_numa || topology->domain_count == 1) return false;
  const abel_node_mask mask = allowed_nodes_of(topology->domains, topology->domain_count);
  return node_count(&mask) > 1;
}

static void bind_pages(char *pages, size_t bytes, int policy, const abel_domain *domains,
                       unsigned count) {
  const abel_node_mask mask = allowed_nodes_of(domains, count);
  if (node_count(&mask)) mbind(pages, bytes, policy, mask.words, ABEL_MOST_NUMA_NODES + 1, 0);
}

void abel_place_pages(const abel_runtime *runtime, char *pages, size_t bytes,
                      abel_placement placement) {
  const abel_topology *topology = &runtime->topology;
  if (placement == ABEL_LOCAL || !abel_spans_numa_nodes(runtime)) return;
  if (placement == ABEL_INTERLEAVED) {
    bind_pages(pages, bytes, MPOL_INTERLEAVE, topology->domains, topology->domain_count);
    return;
  }
  size_t page = (size_t)sysconf(_SC_PAGESIZE);
  for (const abel_domain *domain = topology->domains;
       domain < topology->domains + topology->domain_count; domain++) {
    size_t begin = abel_part_begin(bytes / page, topology->threads, domain->first_thread);
    size_t end =
        abel_part_begin(bytes / page, topology->threads, domain->first_thread + domain->threads);
    bind_pages(pages + begin * page, (end - begin) * page, MPOL_PREFERRED, domain, 1);
  }
}
