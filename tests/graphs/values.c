#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

TestSuite(values, .fini = remove_scratch);

static const char *written(abel_runtime *runtime, uint32_t nodes, abel_values values) {
  abel_graph *graph = graph_of(runtime, (edge_list){.nodes = nodes});
  ASSERT_OK(abel_values_write(runtime, graph, values, scratch_path("values.txt")));
  abel_graph_destroy(graph);
  return read_file(scratch_path("values.txt"), NULL);
}

static void assert_written(abel_type type, void *three_values, const char *expected) {
  cr_assert_str_eq(written(any_runtime(), 3, (abel_values){type, three_values}), expected);
}

Test(values, every_type_is_written_with_its_extremes) {
  assert_written(ABEL_U32, (uint32_t[]){0, UINT32_MAX - 1, UINT32_MAX},
                 "0 0\n1 4294967294\n2 inf\n");
  assert_written(ABEL_I32, (int32_t[]){INT32_MIN, -1, INT32_MAX},
                 "0 -2147483648\n1 -1\n2 2147483647\n");
  assert_written(ABEL_U64, (uint64_t[]){UINT32_MAX, UINT64_MAX - 1, UINT64_MAX},
                 "0 4294967295\n1 18446744073709551614\n2 inf\n");
  assert_written(ABEL_I64, (int64_t[]){INT64_MIN, -1, INT64_MAX},
                 "0 -9223372036854775808\n1 -1\n2 9223372036854775807\n");
  assert_written(ABEL_F32, (float[]){0.1F, 3, INFINITY}, "0 0.1\n1 3\n2 inf\n");
  assert_written(ABEL_F64, (double[]){0.1, 0.1 + 0.2, INFINITY},
                 "0 0.1\n1 0.30000000000000004\n2 inf\n");
}

Test(values, no_nodes_give_an_empty_file) {
  cr_assert_str_empty(written(any_runtime(), 0, (abel_values){ABEL_U32, (uint32_t[]){0}}));
}

Test(values, floats_read_back_exactly) {
  char text[ABEL_VALUE_TEXT_SIZE];
  for (uint64_t i = 0; i < 5000; i++) {
    uint64_t bits = scramble(i);
    float narrow;
    double wide;
    memcpy(&narrow, &bits, sizeof narrow);
    memcpy(&wide, &bits, sizeof wide);
    if (isnan(narrow) || isnan(wide)) continue;
    if (strtof(abel_value_text((abel_values){ABEL_F32, &narrow}, 0, text), NULL) != narrow)
      cr_assert_fail("%a became %s", narrow, text);
    if (strtod(abel_value_text((abel_values){ABEL_F64, &wide}, 0, text), NULL) != wide)
      cr_assert_fail("%a became %s", wide, text);
  }
}

Test(values, many_blocks_are_written_in_order) {
  enum { NODES = 150001, LONGEST_LINE = 16 };
  static uint32_t numbers[NODES];
  static char expected[NODES * LONGEST_LINE];
  char *end = expected;
  for (uint32_t node = 0; node < NODES; node++) {
    numbers[node] = (uint32_t)(scramble(node) % 100000);
    end += snprintf(end, LONGEST_LINE, "%u %u\n", node, numbers[node]);
  }
  for (unsigned team = 0; team < TEAMS; team++)
    cr_assert(strcmp(written(team_runtime(team), NODES, (abel_values){ABEL_U32, numbers}),
                     expected) == 0);
}
