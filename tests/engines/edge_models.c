/* Each model's result is the same in whatever order its messages arrive. */
#include "tests/engines/edge_models.h"

static float attenuate(float chance, float weight) { return chance * (weight / (weight + 1)); }

static bool keep_likelier(float *chance, float offer) {
  if (offer <= *chance) return false;
  *chance = offer;
  return true;
}

static uint64_t likeliest_first(float chance) { return (uint64_t)((1 - chance) * 1000); }

ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(reliability, float, float, float, .along = attenuate,
                                   .receive = keep_likelier, .priority = likeliest_first,
                                   .drop = ABEL_DROP_WORSE)

static abel_edge_operator bind_reliability(void *values) { return reliability(values, NULL); }

static bool start_reliability(void *value, abel_node node) {
  *(float *)value = node == 0 ? 1 : 0;
  return node == 0;
}

static bool send_reliability(void *message, void *value, abel_site site) {
  (void)site;
  *(float *)message = *(float *)value;
  return true;
}

static bool deliver_reliability(void *value, const void *message, uint32_t weight, abel_node from,
                                abel_site site) {
  (void)from, (void)site;
  return keep_likelier(value, attenuate(*(const float *)message, (float)weight));
}

static uint64_t unite(uint64_t some, uint64_t others) { return some | others; }
static bool has_all(uint64_t sources) { return sources == UINT64_MAX; }

static bool learn(uint64_t *sources, uint64_t more) {
  uint64_t before = *sources;
  return (*sources |= more) != before;
}

ABEL_DEFINE_EDGE_OPERATOR(reachers, uint64_t, uint64_t, .receive = learn, .done = has_all,
                          .combine = unite)

static abel_edge_operator bind_reachers(void *values) { return reachers(values, NULL); }

static bool start_reachers(void *value, abel_node node) {
  *(uint64_t *)value = node < 64 ? UINT64_C(1) << node : 0;
  return node < 64;
}

static bool send_reachers(void *message, void *value, abel_site site) {
  (void)site;
  *(uint64_t *)message = *(uint64_t *)value;
  return true;
}

static bool deliver_reachers(void *value, const void *message, uint32_t weight, abel_node from,
                             abel_site site) {
  (void)weight, (void)from, (void)site;
  return learn(value, *(const uint64_t *)message);
}

typedef struct route {
  int64_t cost;
  uint64_t hops;
  abel_node parent;
  abel_node end;
} route;

static route lengthen(route so_far, int64_t weight, abel_hop hop) {
  return (route){so_far.cost + weight, so_far.hops + 1, hop.from, hop.to};
}

static bool is_cheaper(route a, route b) {
  if (a.cost != b.cost) return a.cost < b.cost;
  return a.hops != b.hops ? a.hops < b.hops : a.parent < b.parent;
}

static route cheaper(route a, route b) { return is_cheaper(a, b) ? a : b; }
static uint64_t cheapest_first(route offer) { return (uint64_t)offer.cost; }

static bool keep_cheaper(route *best, route offer) {
  if (!is_cheaper(offer, *best)) return false;
  *best = offer;
  return true;
}

ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(routes, route, route, int64_t, .along_at = lengthen,
                                   .receive = keep_cheaper, .priority = cheapest_first,
                                   .combine = cheaper, .drop = ABEL_DROP_WORSE)

static abel_edge_operator bind_routes(void *values) { return routes(values, NULL); }

static bool start_routes(void *value, abel_node node) {
  *(route *)value = (route){node < 2 ? 0 : INT64_MAX};
  return node < 2;
}

static bool send_routes(void *message, void *value, abel_site site) {
  (void)site;
  *(route *)message = *(route *)value;
  return true;
}

static bool deliver_routes(void *value, const void *message, uint32_t weight, abel_node from,
                           abel_site site) {
  return keep_cheaper(value,
                      lengthen(*(const route *)message, weight, (abel_hop){from, site.node}));
}

typedef struct fuse {
  int32_t left;
  uint32_t fired;
} fuse;

static uint8_t fire(fuse *node) { return (uint8_t)++node->fired; }
static bool burn(fuse *node, uint8_t spark) { return (node->left -= spark) == 0; }
static uint64_t by_place(uint8_t spark, abel_site site) { return spark + site.node / 16U; }

ABEL_DEFINE_EDGE_OPERATOR(countdown, fuse, uint8_t, .send = fire, .receive = burn,
                          .priority_at = by_place)

static abel_edge_operator bind_countdown(void *values) { return countdown(values, NULL); }

static bool start_countdown(void *value, abel_node node) {
  *(fuse *)value = (fuse){node % 5 ? 2 : 0};
  return node % 5 == 0;
}

static bool send_countdown(void *message, void *value, abel_site site) {
  (void)site;
  *(uint8_t *)message = fire(value);
  return true;
}

static bool deliver_countdown(void *value, const void *message, uint32_t weight, abel_node from,
                              abel_site site) {
  (void)weight, (void)from, (void)site;
  return burn(value, *(const uint8_t *)message);
}

static uint32_t stir(uint64_t *sum, abel_site site) {
  return (uint32_t)(*sum = scramble(*sum + site.degree + 3 * site.round + site.node));
}

static uint32_t mark(uint32_t message, uint32_t weight, abel_hop hop) {
  return (uint32_t)scramble((uint64_t)message * weight + hop.from + 5 * (uint64_t)hop.to);
}

static bool absorb(uint64_t *sum, uint32_t message, abel_site site) {
  *sum += message * (site.round + 1) + site.node;
  return message % 8 != 0;
}

ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(mixing, uint64_t, uint32_t, uint32_t, .send_at = stir,
                                   .along_at = mark, .receive_at = absorb)

static abel_edge_operator bind_mixing(void *values) { return mixing(values, NULL); }

static bool start_mixing(void *value, abel_node node) {
  *(uint64_t *)value = node;
  return true;
}

static bool send_mixing(void *message, void *value, abel_site site) {
  *(uint32_t *)message = stir(value, site);
  return true;
}

static bool deliver_mixing(void *value, const void *message, uint32_t weight, abel_node from,
                           abel_site site) {
  return absorb(value, mark(*(const uint32_t *)message, weight, (abel_hop){from, site.node}), site);
}

/* Unlike `absorb`, it gives the same for two messages as for their sum. */
static bool add_up(uint64_t *sum, uint32_t message) {
  *sum = (uint32_t)(*sum + message);
  return true;
}
static uint32_t sum_of(uint32_t some, uint32_t more) { return some + more; }
static bool is_odd(uint64_t sum) { return sum % 2; }

ABEL_DEFINE_EDGE_OPERATOR(muttering, uint64_t, uint32_t, .send_at = stir, .silent = is_odd,
                          .receive = add_up, .combine = sum_of)

static abel_edge_operator bind_muttering(void *values) { return muttering(values, NULL); }

static bool send_muttering(void *message, void *value, abel_site site) {
  return !is_odd(*(uint64_t *)value) && send_mixing(message, value, site);
}

static bool deliver_muttering(void *value, const void *message, uint32_t weight, abel_node from,
                              abel_site site) {
  (void)weight, (void)from, (void)site;
  return add_up(value, *(const uint32_t *)message);
}

#define MODEL(name, type, start)                                                                   \
  { #name, sizeof(type), bind_##name, start, send_##name, deliver_##name }
const edge_model edge_models[EDGE_MODELS] = {
    MODEL(reliability, float, start_reliability), MODEL(reachers, uint64_t, start_reachers),
    MODEL(routes, route, start_routes),           MODEL(countdown, fuse, start_countdown),
    MODEL(mixing, uint64_t, start_mixing),        MODEL(muttering, uint64_t, start_mixing)};

static void *value_of(edge_state state, const edge_model *model, abel_node node) {
  return (char *)state.values + node * model->value_size;
}

edge_state first_state(abel_runtime *runtime, const edge_model *model, uint32_t nodes) {
  const edge_state state = {zeroed(runtime, nodes, model->value_size),
                            zeroed(runtime, abel_bitset_words(nodes), sizeof(uint64_t))};
  for (abel_node node = 0; node < nodes; node++)
    if (model->start(value_of(state, model, node), node)) abel_bit_set(state.active, node);
  return state;
}

void free_state(edge_state state) {
  abel_free(state.values);
  abel_free(state.active);
}

typedef struct oracle_node {
  route message; /* the largest of any model */
  uint64_t degree;
  bool speaks;
} oracle_node;

void run_oracle(edge_state state, abel_runtime *runtime, const edge_model *model,
                const abel_csr *out, abel_direction direction, uint64_t first, uint64_t end,
                bool fixed) {
  oracle_node *nodes = zeroed(runtime, out->nodes, sizeof *nodes);
  const bool goes[2] = {direction != ABEL_BACKWARD, direction != ABEL_FORWARD};
  for (abel_node node = 0; node < out->nodes; node++)
    for (uint64_t edge = out->offsets[node]; edge < out->offsets[node + 1]; edge++) {
      nodes[node].degree += goes[0];
      nodes[out->neighbours[edge]].degree += goes[1];
    }
  for (uint64_t round = first; round < end && abel_bitset_count(runtime, state.active, out->nodes);
       round++) {
    for (abel_node node = 0; node < out->nodes; node++)
      nodes[node].speaks = abel_bit_test(state.active, node) &&
                           model->send(&nodes[node].message, value_of(state, model, node),
                                       (abel_site){node, nodes[node].degree, round});
    if (!fixed) memset(state.active, 0, abel_bitset_words(out->nodes) * sizeof(uint64_t));
    for (abel_node node = 0; node < out->nodes; node++)
      for (uint64_t edge = out->offsets[node]; edge < out->offsets[node + 1]; edge++)
        for (size_t way = 0; way < 2; way++) {
          abel_node from = way ? out->neighbours[edge] : node;
          abel_node to = way ? node : out->neighbours[edge];
          if (goes[way] && nodes[from].speaks &&
              model->deliver(value_of(state, model, to), &nodes[from].message,
                             (uint32_t)abel_value_f64(out->weights, edge), from,
                             (abel_site){to, nodes[to].degree, round}) &&
              !fixed)
            abel_bit_set(state.active, to);
        }
  }
  abel_free(nodes);
}
