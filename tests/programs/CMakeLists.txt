if(NOT ABEL_BUILD_PROGRAMS)
  return()
endif()

foreach(name bfs command_line convert convert_modes errors exchange graph_gen inputs journal live meshes notes output
             pagerank pregel questions specifications sssp stream stream_algorithms system trace)
  abel_add_python_test(programs_${name} test_${name}.py ABEL_BIN=${Abel_BINARY_DIR}/bin
                       ABEL_SANITIZE=${ABEL_SANITIZE})
endforeach()

foreach(name communities graphalytics incremental public_graphs suite)
  abel_add_python_test(programs_${name} test_${name}.py ABEL_BIN=${Abel_BINARY_DIR}/bin
                       ABEL_TEST_DATA=${ABEL_TEST_DATA})
  set_tests_properties(programs_${name} PROPERTIES SKIP_REGULAR_EXPRESSION "OK \\(skipped=")
endforeach()

if(TARGET abel_mpi)
  abel_add_python_test(programs_pregel_mpi test_pregel_mpi.py ABEL_BIN=${Abel_BINARY_DIR}/bin
                       MPIEXEC=${MPIEXEC_EXECUTABLE} LIBRARY_TEST=$<TARGET_FILE:test_pregel_mpi>)
  set_tests_properties(programs_pregel_mpi PROPERTIES PROCESSORS 2) # ranks poll
endif()

abel_add_test_program(old_kernel old_kernel.c)
if(NOT ABEL_SANITIZE) # a sanitizer needs terabytes of address space
  add_library(no_worker_heap MODULE no_worker_heap.c)
  abel_compile_settings(no_worker_heap)
  abel_add_python_test(programs_environments test_environments.py ABEL_BIN=${Abel_BINARY_DIR}/bin
                       OLD_KERNEL=$<TARGET_FILE:old_kernel>
                       NO_WORKER_HEAP=$<TARGET_FILE:no_worker_heap>)
endif()

if(TARGET bench-counts)
  abel_add_python_test(programs_scaling test_scaling.py COUNTS=$<TARGET_FILE:bench-counts>)
endif()
