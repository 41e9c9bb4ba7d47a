# A sanitized library cannot be loaded into a plain interpreter.
if(ABEL_SANITIZE OR NOT TARGET abel_python)
  return()
endif()

set(ABEL_TEST_NETWORKX "" CACHE PATH "A folder with NetworkX 3.6 or later, for the backend's tests")

foreach(name algorithms graphs process structs)
  abel_add_python_test(python_${name} test_${name}.py PYTHONPATH=${Abel_BINARY_DIR}/python
                       CC=${CMAKE_C_COMPILER})
endforeach()
abel_add_python_test(python_install test_install.py)
# Of this and packaging_fetch_content, the second finds the library's objects in ccache.
set_tests_properties(python_install PROPERTIES RESOURCE_LOCK unoptimised_library)
abel_add_python_test(python_networkx test_networkx.py ABEL_PACKAGE=${Abel_BINARY_DIR}/python
                     ABEL_TEST_NETWORKX=${ABEL_TEST_NETWORKX})
set_tests_properties(python_networkx PROPERTIES SKIP_REGULAR_EXPRESSION "OK \\(skipped=")

abel_mark_slow(python_install python_networkx)
abel_mark_quick(python_algorithms python_structs)
