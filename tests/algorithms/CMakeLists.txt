abel_add_suite(sssp distance_oracle.c path.c sssp.c)
abel_add_suite(bfs bfs.c distance_oracle.c)
abel_add_suite(pagerank pagerank.c)
abel_add_suite(checkers betweenness_check.c distance_check.c distance_oracle.c
               incremental_check.c mesh_check.c pagerank_check.c planted_errors.c)
abel_add_suite(known_answers known_answers.c)

# The same cases on the narrower paths. Under a sanitizer the edge operators' tests take those.
if(TARGET test_sssp AND NOT ABEL_SANITIZE)
  foreach(vectors scalar avx2)
    add_test(NAME sssp_${vectors} COMMAND test_sssp)
    set_tests_properties(sssp_${vectors} PROPERTIES ENVIRONMENT ABEL_VECTORS=${vectors})
  endforeach()
endif()

abel_mark_slow(pagerank)
abel_mark_quick(bfs checkers known_answers)
