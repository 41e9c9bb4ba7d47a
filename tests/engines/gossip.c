#include "tests/engines/gossip.h"

/* Of no round size. */
typedef struct rumour {
  uint32_t sum;
  uint32_t count;
  uint32_t most;
} rumour;

static rumour merge(rumour a, rumour b) {
  return (rumour){a.sum + b.sum, a.count + b.count, (uint32_t)max_u64(a.most, b.most)};
}

static rumour along(rumour message, double weight) {
  return (rumour){message.sum * message.most + (uint32_t)weight, message.count, message.most};
}

/* What a vertex does follows from its new value. */
typedef struct deeds {
  uint64_t value;
  rumour message;
  unsigned broadcasts;
  bool sends;
  bool halts;
} deeds;

static deeds decide(const gossip_setting *setting, abel_node node, uint64_t superstep,
                    uint64_t value, const rumour *heard, const double *aggregated) {
  value = scramble(value + node + (heard ? scramble(heard->sum) + heard->count + heard->most : 0));
  if (superstep) value += (uint64_t)aggregated[0] + (uint64_t)aggregated[1];
  bool speaks = superstep < GOSSIP_STEPS && (superstep > 0 || node % setting->one_in == 0);
  unsigned broadcasts = superstep == 0 ? 1 : value % 16 == 0 ? 2 : value % 3 > 0;
  return (deeds){value,
                 {(uint32_t)value, 1, (uint32_t)(value >> 40)},
                 speaks ? broadcasts : 0,
                 speaks && superstep % 3 == 1 && value % 5 == 0 &&
                     (!setting->all_halt || superstep == 4),
                 !speaks || value % 7 || (setting->all_halt && superstep != 2)};
}

static void compute(abel_vertex *vertex, uint64_t *value, const rumour *heard) {
  const gossip_setting *setting = vertex->context;
  deeds now = decide(setting, vertex->node, vertex->superstep, *value, heard, vertex->aggregated);
  uint64_t degree = abel_out_degree(vertex);
  *value = now.value +
           (degree ? abel_neighbour(vertex, degree - 1) + (uint64_t)abel_weight(vertex, 0) : 0);
  for (uint64_t i = 0;
       setting->reads_in_edges && vertex->superstep == 0 && i < abel_in_degree(vertex); i++)
    *value += scramble(abel_in_neighbour(vertex, i)) * (uint64_t)abel_in_weight(vertex, i);
  for (unsigned i = 0; i < now.broadcasts; i++) abel_broadcast(vertex, &now.message);
  if (now.sends) abel_send_to(vertex, (abel_node)(now.value % vertex->vertices), &now.message);
  if (vertex->node == setting->strayer && vertex->superstep == setting->stray_step)
    abel_send_to(vertex, vertex->vertices, &now.message);
  abel_aggregate(vertex, 0, (double)(now.value % 100));
  abel_aggregate(vertex, 1, (double)(now.value % 1000));
  if (now.halts) abel_vote_to_halt(vertex);
}

static void merge_and_compute(abel_vertex *vertex, uint64_t *value, rumour *heard, size_t count) {
  for (size_t i = 1; i < count; i++) heard[0] = merge(heard[0], heard[i]);
  compute(vertex, value, count ? heard : NULL);
}

ABEL_DEFINE_UNCOMBINED_PREGEL(uncombined, uint64_t, rumour, merge_and_compute)
ABEL_DEFINE_PREGEL(plain, uint64_t, rumour, compute, merge)
ABEL_DEFINE_WEIGHTED_PREGEL(weighing, uint64_t, rumour, compute, merge, along)

const abel_pregel_program *const gossip_programs[] = {&plain, &weighing, &uncombined};

abel_pregel_options gossip_options(gossip_setting *setting, unsigned variant) {
  return (abel_pregel_options){setting,
                               {ABEL_SUM, ABEL_MAX},
                               .delivery = (abel_delivery)(variant % 3),
                               .selection = (abel_selection)(variant / 3 % 3),
                               .in_edges = setting->reads_in_edges};
}

abel_graph *gossip_graph(abel_runtime *runtime, uint32_t vertices, uint32_t edges) {
  uint32_t *fields = zeroed(runtime, 3 * (size_t)edges, sizeof *fields);
  for (size_t i = 0; i < edges; i++) {
    fields[i] = (abel_node)(scramble(i) % (vertices - vertices / 10));
    fields[edges + i] = i % 4 == 0 ? vertices / 2 : (abel_node)(scramble(~i) % vertices);
    fields[2 * (size_t)edges + i] = (uint32_t)(i % 50);
  }
  abel_graph *graph;
  REQUIRE_OK(abel_graph_from_edges(&graph, runtime,
                                   &(abel_edge_arrays){vertices, edges, fields, fields + edges,
                                                       fields + 2 * (size_t)edges, ABEL_U32}));
  abel_free(fields);
  return graph;
}

typedef struct simulated {
  uint64_t value;
  bool halted;
  rumour inbox[2]; /* by the parity of the superstep; a count of 0 is none */
} simulated;

/* Returns whether another superstep follows. */
static bool simulate_step(simulated *all, const abel_csr *csr, const gossip_setting *setting,
                          bool weighted, uint64_t superstep, double *aggregated) {
  double totals[] = {0, 0};
  bool busy = false;
  for (abel_node node = 0; node < csr->nodes; node++) {
    rumour heard = all[node].inbox[superstep % 2];
    all[node].inbox[superstep % 2] = (rumour){0};
    if (all[node].halted && !heard.count) continue;
    deeds now =
        decide(setting, node, superstep, all[node].value, heard.count ? &heard : NULL, aggregated);
    uint64_t first = csr->offsets[node];
    uint64_t end = csr->offsets[node + 1];
    all[node].value =
        now.value +
        (first < end ? csr->neighbours[end - 1] + abel_value_u64(csr->weights, first) : 0);
    for (uint64_t edge = first; edge < end; edge++)
      for (unsigned i = 0; i < now.broadcasts; i++) {
        rumour *to = &all[csr->neighbours[edge]].inbox[1 - superstep % 2];
        *to = merge(*to, weighted ? along(now.message, abel_value_f64(csr->weights, edge))
                                  : now.message);
      }
    rumour *to = &all[now.value % csr->nodes].inbox[1 - superstep % 2];
    if (now.sends) *to = merge(*to, now.message);
    totals[0] += (double)(now.value % 100);
    totals[1] = (double)max_u64((uint64_t)totals[1], now.value % 1000);
    all[node].halted = now.halts;
    busy |= !now.halts || now.sends || (now.broadcasts && first < end);
  }
  for (abel_node node = 0; setting->reads_in_edges && superstep == 0 && node < csr->nodes; node++)
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++)
      all[csr->neighbours[edge]].value += scramble(node) * abel_value_u64(csr->weights, edge);
  memcpy(aggregated, totals, sizeof totals);
  return busy;
}

void gossip_require(abel_runtime *runtime, const abel_csr *csr, const gossip_setting *setting,
                    bool weighted, const abel_pregel_result *result, abel_node first,
                    abel_node end) {
  simulated *all = zeroed(runtime, csr->nodes, sizeof *all);
  double aggregated[2] = {0};
  uint64_t supersteps = 0;
  while (simulate_step(all, csr, setting, weighted, supersteps++, aggregated)) continue;
  REQUIRE(result->supersteps == supersteps && result->aggregated[0] == aggregated[0] &&
          result->aggregated[1] == aggregated[1]);
  for (abel_node node = first; node < end; node++)
    REQUIRE(((const uint64_t *)result->values)[node - first] == all[node].value);
  abel_free(all);
}
