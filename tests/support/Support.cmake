include_guard(GLOBAL)

if(NOT ABEL_SANITIZE STREQUAL "thread")
  pkg_check_modules(SupportCriterion REQUIRED IMPORTED_TARGET GLOBAL criterion)
  set(support_sources edge_list.c files.c runtime.c samples.c)
  list(TRANSFORM support_sources PREPEND ${CMAKE_CURRENT_LIST_DIR}/)
  add_library(abel_test_support STATIC ${support_sources})
  abel_compile_settings(abel_test_support)
  target_link_libraries(abel_test_support PRIVATE abel_static PkgConfig::SupportCriterion)
  target_compile_definitions(abel_test_support PRIVATE ABEL_TEST_DATA="${ABEL_TEST_DATA}")
endif()

# abel_add_suite, linked with this folder. CTest shows a suite as skipped if all its tests were.
function(abel_add_supported_suite name)
  abel_add_suite(${name} ${ARGN})
  if(TARGET test_${name})
    target_link_libraries(test_${name} PRIVATE abel_test_support)
    # A leak is reported after its test has passed, and Criterion still exits with 0.
    set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "Tested: 0 "
                         FAIL_REGULAR_EXPRESSION "LeakSanitizer")
  endif()
endfunction()
