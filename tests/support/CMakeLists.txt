include(Python.cmake)

if(NOT ABEL_STRESS_ONLY)
  pkg_check_modules(Criterion REQUIRED IMPORTED_TARGET GLOBAL criterion)
  add_library(abel_test_support STATIC edge_list.c files.c runtime.c samples.c)
  abel_compile_settings(abel_test_support)
  target_link_libraries(abel_test_support PRIVATE abel_static PkgConfig::Criterion)
  target_compile_definitions(abel_test_support PRIVATE ABEL_TEST_DATA="${ABEL_TEST_DATA}")
endif()
