#include "tests/engines/gossip.h"

#include <stdlib.h>
#include <unistd.h>

static void every_mode(abel_runtime *runtime, uint32_t vertices, uint32_t edges) {
  begin_case("every mode");
  abel_graph *graph = gossip_graph(runtime, vertices, edges);
  for (unsigned variant = 0; variant < 27; variant++) {
    gossip_setting setting = {variant % 4 < 2 ? 1 : 3000, ABEL_NO_NODE, 0, variant % 5 == 4,
                              variant % 8 != 6};
    const abel_pregel_options options = gossip_options(&setting, variant / 3);
    abel_pregel_result result;
    REQUIRE_OK(abel_pregel_run(&result, runtime, graph, gossip_programs[variant % 3], &options));
    gossip_require(runtime, abel_out_edges(graph), &setting, variant % 3 == 1, &result, 0,
                   vertices);
    abel_free(result.values);
  }
  abel_graph_destroy(graph);
}

static int print_at_length(char *text, size_t size, const void *value) {
  return snprintf(text, size, "%0100lu", *(const unsigned long *)value);
}

static void limits_and_printing(abel_runtime *runtime) {
  begin_case("limits and printing");
  abel_graph *graph = gossip_graph(runtime, 2, 5);
  gossip_setting setting = {1, 1};
  abel_pregel_options options = gossip_options(&setting, 1);
  abel_pregel_result result;
  REQUIRE(abel_pregel_run(&result, runtime, graph, gossip_programs[0], &options) ==
          ABEL_ERROR_ARGUMENT);
  REQUIRE(strstr(abel_error(), "vertex 2") && !result.values);
  setting.strayer = ABEL_NO_NODE;
  setting.reads_in_edges = true;
  REQUIRE(abel_pregel_run(&result, runtime, graph, gossip_programs[0], &options) ==
          ABEL_ERROR_ARGUMENT);
  REQUIRE(strstr(abel_error(), ".in_edges = true"));
  setting.reads_in_edges = false;
  options.supersteps = 2;
  REQUIRE_OK(abel_pregel_run(&result, runtime, graph, gossip_programs[0], &options));
  REQUIRE(result.supersteps == 2 && !abel_known_in_edges(graph));

  char path[] = "/tmp/abel-test-XXXXXX";
  close(mkstemp(path));
  REQUIRE_OK(
      abel_pregel_write(runtime, graph, gossip_programs[0], result.values, print_at_length, path));
  char found[256] = "";
  char expected[256];
  const unsigned long *values = result.values;
  snprintf(expected, sizeof expected, "0 %0100lu\n1 %0100lu\n", values[0], values[1]);
  FILE *file = fopen(path, "r");
  REQUIRE(file && fread(found, 1, sizeof found - 1, file) && strcmp(found, expected) == 0);
  fclose(file);
  unlink(path);
  abel_free(result.values);
  abel_graph_destroy(graph);
}

/* Its types and functions have names that the macro's own might capture. */
typedef struct {
  double count;
} message;
typedef uint8_t value;

static void run(abel_vertex *self, value *unused, const message *none) {
  (void)unused, (void)none;
  abel_aggregate(self, *(const unsigned *)self->context, 1);
  abel_vote_to_halt(self);
}
static message into(message one, message other) { return (message){one.count + other.count}; }
ABEL_DEFINE_PREGEL(census, value, message, run, into)

static void send_too_little(abel_vertex *self, value *unused, const message *none) {
  (void)unused, (void)none;
  abel_broadcast(self, &(float){1});
}
ABEL_DEFINE_PREGEL(mistyped, value, message, send_too_little, into)

static void last_aggregator(abel_runtime *runtime) {
  begin_case("the last aggregator");
  abel_graph *graph = gossip_graph(runtime, 9001, 5);
  abel_pregel_result result;
  unsigned aggregator = ABEL_AGGREGATORS - 1;
  const abel_pregel_options options = {&aggregator};
  REQUIRE_OK(abel_pregel_run(&result, runtime, graph, &census, &options));
  REQUIRE(result.aggregated[aggregator++] == 9001);
  abel_free(result.values);
  REQUIRE(abel_pregel_run(&result, runtime, graph, &census, &options) == ABEL_ERROR_ARGUMENT);
  REQUIRE(strstr(abel_error(), "no aggregator 4"));
#ifdef __OPTIMIZE__
  REQUIRE(abel_pregel_run(&result, runtime, graph, &mistyped, NULL) == ABEL_ERROR_ARGUMENT &&
          strstr(abel_error(), "smaller than"));
#endif
  abel_graph_destroy(graph);
}

int main(void) {
  static const unsigned teams[] = {1, 2, 8};
  for (size_t team = 0; team < COUNT_OF(teams); team++) {
    abel_runtime *runtime = runtime_of(teams[team]);
    every_mode(runtime, 1, 2);
    every_mode(runtime, 130, 0);
    every_mode(runtime, 9001, 36000);
    REQUIRE(abel_stat_value(runtime, "Pregel", "Pushes") &&
            abel_stat_value(runtime, "Pregel", "Pulls") &&
            abel_stat_value(runtime, "Pregel", "Lists"));
    limits_and_printing(runtime);
    last_aggregator(runtime);
    abel_runtime_destroy(runtime);
  }
  return 0;
}
