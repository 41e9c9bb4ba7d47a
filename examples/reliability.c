/* A monotone algorithm of one's own: the most reliable route from node 0, where each link works
 * with some probability. It stays current as links come and go. */
#include <abel/abel.h>

#include <stdio.h>
#include <stdlib.h>

static double certain_at_source(abel_node node, const abel_rule *rule) {
  return node == rule->source;
}

static double both_work(double route, double link, const abel_rule *rule) {
  (void)rule;
  return route * link;
}

static bool likelier(double route, double other, const abel_rule *rule) {
  (void)rule;
  return route > other;
}

static void print_change(abel_node node, double value, const abel_update *cause, void *context) {
  (void)context;
  printf("%c %u %u: node %u is now at %g\n", cause->kind == ABEL_INSERT ? '+' : '-', cause->source,
         cause->destination, node, value);
}

static void check(abel_status status) {
  if (status == ABEL_OK) return;
  fprintf(stderr, "reliability: %s\n", abel_error());
  exit(EXIT_FAILURE);
}

int main(void) {
  static const abel_update updates[] = {{ABEL_INSERT, 0, 1, 0.9},
                                        {ABEL_INSERT, 1, 2, 0.8},
                                        {ABEL_INSERT, 0, 2, 0.5},
                                        {ABEL_DELETE, 0, 1, 0.9}};
  abel_runtime *runtime;
  abel_dynamic *network;
  abel_incremental *routes;
  check(abel_runtime_create(&runtime, NULL));
  check(abel_dynamic_create(&network, runtime, NULL));
  check(abel_incremental_create(
      &routes, network,
      (abel_rule){.initial = certain_at_source, .extend = both_work, .better = likelier}));
  abel_incremental_watch(routes, print_change, NULL);
  for (size_t i = 0; i < sizeof updates / sizeof *updates; i++)
    check(abel_incremental_apply(routes, &updates[i], 1, NULL));
  abel_incremental_destroy(routes);
  abel_dynamic_destroy(network);
  abel_runtime_destroy(runtime);
  return EXIT_SUCCESS;
}
