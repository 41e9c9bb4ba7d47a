if(NOT ABEL_BUILD_PROGRAMS)
  return()
endif()

foreach(name bfs command_line errors graph_gen output pagerank sssp)
  abel_add_python_test(programs_${name} test_${name}.py ABEL_BIN=${Abel_BINARY_DIR}/bin)
endforeach()
