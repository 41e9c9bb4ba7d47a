#include "tests/formats/reading.h"

TestSuite(vertex_lists, .fini = remove_scratch);

Test(vertex_lists, one_beside_an_edge_file_is_found) {
  write_text("g.v", "9\n5\n70000000000");
  CHECK_CASES({"g.e", "5 9 0.5\n", "5>9:0.5 (70000000000)"}, {"g.el", "5 9\n", "5>9"},
              {"g.e", "5 6\n", NULL, "node 6 is not in the vertex list"});
}

Test(vertex_lists, one_may_be_named) {
  const abel_read_options names = {.vertices = write_text("towns", "Oslo\nMo i Rana\nBodø\n")};
  const abel_read_options damaged = {.vertices = write_text("damaged", "1\nx\n")};
  CHECK_CASES({"x", "Oslo,Mo i Rana\n", "Oslo>Mo i Rana (Bodø)", NULL, names},
              {"x", "Oslo,Bodø\nOslo,Rome\n", NULL, "x:2: node Rome is not in", names},
              {"x", "1 1\n", NULL, "damaged:2: 'x'", damaged});
  abel_graph *graph;
  ASSERT_FAILS(abel_graph_read(&graph, any_runtime(), write_text("x", "p sp 1 0\n"), &names),
               ABEL_ERROR_ARGUMENT, "drop -vertices");
}
