# A sanitized library cannot be linked into a plain program.
if(ABEL_SANITIZE)
  return()
endif()

foreach(name docs edge_examples example fetch_content headers install languages layers package)
  abel_add_python_test(packaging_${name} test_${name}.py ABEL_BUILD=${Abel_BINARY_DIR}
                       ABEL_EXAMPLE=$<TARGET_FILE:sssp>
                       ABEL_HAS_PROGRAMS=$<BOOL:${ABEL_BUILD_PROGRAMS}>
                       CMAKE=${CMAKE_COMMAND} CPACK=${CMAKE_CPACK_COMMAND} CC=${CMAKE_C_COMPILER})
endforeach()
set_tests_properties(packaging_fetch_content PROPERTIES RESOURCE_LOCK unoptimised_library)

abel_mark_slow(packaging_docs packaging_fetch_content packaging_package)
abel_mark_quick(packaging_example packaging_layers)
