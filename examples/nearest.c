/* A streaming program on types of its own, for a graph of any size: each node finds the nearest of
 * the depots 0, 1 and 2, and of several the lowest. Prints each node's depot and distance. */
#include <abel/abel.h>

#include <math.h>
#include <stdio.h>

/* A node's state, its signal, and an update. */
typedef struct route {
  float length;
  abel_node depot;
} route;

static route no_route(void) { return (route){INFINITY, ABEL_NO_NODE}; }

static bool is_better(route one, route other) {
  return one.length < other.length || (one.length == other.length && one.depot < other.depot);
}

static bool start(route *best, route *signal, abel_node node, uint64_t out_degree,
                  abel_stream_step *step) {
  (void)out_degree, (void)step;
  *signal = *best = node < 3 ? (route){0, node} : no_route();
  return node < 3;
}

static route extend(route so_far, double weight, abel_hop hop) {
  (void)hop;
  return (route){so_far.length + (float)weight, so_far.depot};
}

static route better(route one, route other) { return is_better(other, one) ? other : one; }

static bool apply(route *best, route *signal, route offer, abel_node node, abel_stream_step *step) {
  (void)node, (void)step;
  if (!is_better(offer, *best)) return false;
  *signal = *best = offer;
  return true;
}

ABEL_DEFINE_STREAM_FUNCTIONS(routing, route, route, route, .start = start,
                             .scatter_weighted = extend, .nothing = no_route, .gather = better,
                             .apply = apply)

int main(int argc, char **argv) {
  const abel_stream_program program = {.functions = &routing,
                                       .only_on_updates = true,
                                       .monotone = true,
                                       .no_negative_weights = true};
  abel_runtime *runtime = NULL;
  abel_stream *stream = NULL;
  bool failed = abel_runtime_create(&runtime, NULL) ||
                abel_stream_open(&stream, runtime, argc > 1 ? argv[1] : "-", NULL,
                                 &(abel_disk_options){.memory = 64 << 20}) ||
                abel_stream_run(NULL, stream, &program);
  for (abel_node node = 0; !failed && node < abel_stream_size(stream)->nodes; node++) {
    route found;
    failed = abel_stream_states(&found, stream, node, 1);
    if (!failed && found.depot != ABEL_NO_NODE)
      printf("%u %u %g\n", node, found.depot, (double)found.length);
  }
  if (failed) fprintf(stderr, "nearest: %s\n", abel_error());
  abel_stream_close(stream);
  abel_runtime_destroy(runtime);
  return failed;
}
