abel_add_suite(sssp distance_oracle.c path.c sssp.c)
abel_add_suite(bfs bfs.c distance_oracle.c)
abel_add_suite(pagerank pagerank.c)
abel_add_suite(checkers distance_check.c distance_oracle.c pagerank_check.c)
abel_add_suite(known_answers known_answers.c)

if(TARGET test_sssp) # the same cases without the vector path
  add_test(NAME sssp_scalar COMMAND test_sssp)
  set_tests_properties(sssp_scalar PROPERTIES ENVIRONMENT ABEL_VECTORS=scalar)
endif()
