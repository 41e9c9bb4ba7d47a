/* Shortest paths on doubles, with each node's parent. Like the app, it is timed with its set-up. */
#include "bench/users/users.h"

#include <math.h>

typedef struct route {
  double distance;
  abel_node parent;
} route;

static route through_self(route *self, abel_site site) {
  return (route){self->distance, site.node};
}

static route extend(route offer, double length) {
  return (route){offer.distance + length, offer.parent};
}

static bool keep_shorter(route *self, route offer) {
  if (offer.distance >= self->distance) return false;
  *self = offer;
  return true;
}

static uint64_t nearest_first(route offer) { return (uint64_t)offer.distance; }
ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(shortest_routes, route, route, double, .send_at = through_self,
                                   .along = extend, .receive = keep_shorter,
                                   .priority = nearest_first, .drop = ABEL_DROP_WORSE)

static void forget(const abel_worker *worker, uint64_t node, void *routes) {
  (void)worker;
  ((route *)routes)[node] = (route){INFINITY, ABEL_NO_NODE};
}
ABEL_DEFINE_DO_ALL(forget_all, forget)

static void with_abel(const problem *given) {
  route *routes = given->values;
  require(forget_all(given->runtime, given->out->nodes, routes, NULL));
  routes[given->source].distance = 0;
  require(abel_edges_async(given->runtime, given->graph, shortest_routes(routes, NULL),
                           abel_node_list(&given->source, 1), NULL));
}

static double result(const void *values, abel_node node) {
  const route *to = (const route *)values + node;
  return to->parent == ABEL_NO_NODE ? 0 : to->distance;
}

const algorithm sssp = {"sssp", sizeof(route), .with_abel = with_abel, .result = result};
