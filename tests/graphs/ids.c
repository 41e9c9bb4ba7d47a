#include "tests/support/support.h"

Test(ids, a_node_of_a_built_graph_is_its_position) {
  abel_graph *graph = graph_of(any_runtime(), (edge_list){.nodes = 12});
  abel_node node;
  char buffer[ABEL_VALUE_TEXT_SIZE];
  ASSERT_OK(abel_graph_find_node(&node, graph, "11"));
  cr_assert_eq(node, 11);
  cr_assert_str_eq(abel_graph_node_id(graph, 11, buffer), "11");

  const char *const strangers[] = {
      "12", "-1", "-0", "", " 1", "1x", "1.0", "4294967296", "18446744073709551616"};
  for (size_t i = 0; i < COUNT_OF(strangers); i++)
    ASSERT_FAILS(abel_graph_find_node(&node, graph, strangers[i]), ABEL_ERROR_ARGUMENT, "no node");
  abel_graph_destroy(graph);
}
