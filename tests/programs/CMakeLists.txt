if(NOT ABEL_BUILD_PROGRAMS)
  return()
endif()

foreach(name bfs command_line convert convert_modes errors exchange graph_gen inputs journal live meshes notes output
             pagerank pregel questions specifications sssp stream stream_algorithms system trace)
  abel_add_python_test(programs_${name} test_${name}.py ABEL_BIN=${Abel_BINARY_DIR}/bin
                       ABEL_SANITIZE=${ABEL_SANITIZE})
endforeach()

set(with_data communities graphalytics incremental public_graphs suite)
if(NOT ABEL_SANITIZE)
  list(APPEND with_data repeats)
endif()
foreach(name IN LISTS with_data)
  abel_add_python_test(programs_${name} test_${name}.py ABEL_BIN=${Abel_BINARY_DIR}/bin
                       ABEL_SANITIZE=${ABEL_SANITIZE} ABEL_TEST_DATA=${ABEL_TEST_DATA})
  set_tests_properties(programs_${name} PROPERTIES SKIP_REGULAR_EXPRESSION "OK \\(skipped=")
endforeach()

if(TARGET abel_mpi)
  abel_add_python_test(programs_pregel_mpi test_pregel_mpi.py ABEL_BIN=${Abel_BINARY_DIR}/bin
                       MPIEXEC=${MPIEXEC_EXECUTABLE} LIBRARY_TEST=$<TARGET_FILE:test_pregel_mpi>)
  set_tests_properties(programs_pregel_mpi PROPERTIES PROCESSORS 2) # ranks poll
endif()

# A copy of abel-NAME whose engine's answer, which it gets by `call`, can be replaced.
function(abel_add_planted name call)
  abel_add_test_program(planted-${name} planted_values.c $<TARGET_OBJECTS:abel-${name}>)
  target_link_libraries(planted-${name} PRIVATE abel_app_common ${ARGN})
  target_compile_definitions(planted-${name} PRIVATE WRAPS_${call})
  target_link_options(planted-${name} PRIVATE LINKER:--wrap=${call})
endfunction()

abel_add_planted(pregel abel_pregel_run pregel_programs)
abel_add_planted(stream abel_stream_states)
target_link_options(planted-stream PRIVATE LINKER:--wrap=stream_boruvka)
if(TARGET abel_mpi)
  abel_add_planted(pregel-mpi abel_mpi_pregel_run abel_mpi_objects pregel_programs)
endif()
abel_add_python_test(programs_checks test_checks.py ABEL_BIN=${Abel_BINARY_DIR}/bin
                     PLANTED_BIN=${CMAKE_CURRENT_BINARY_DIR}
                     MPIEXEC=$<$<TARGET_EXISTS:abel_mpi>:${MPIEXEC_EXECUTABLE}>)

abel_add_test_program(old_kernel old_kernel.c)
if(NOT ABEL_SANITIZE) # a sanitizer needs terabytes of address space
  add_library(no_worker_heap MODULE no_worker_heap.c)
  abel_compile_settings(no_worker_heap)
  abel_add_python_test(programs_environments test_environments.py ABEL_BIN=${Abel_BINARY_DIR}/bin
                       OLD_KERNEL=$<TARGET_FILE:old_kernel>
                       NO_WORKER_HEAP=$<TARGET_FILE:no_worker_heap>)
endif()

find_package(OpenMP COMPONENTS C)
if(OpenMP_C_FOUND)
  abel_add_test_program(beside_openmp beside_openmp.c)
  target_link_libraries(beside_openmp PRIVATE OpenMP::OpenMP_C)
  abel_add_python_test(programs_openmp test_openmp.py BESIDE_OPENMP=$<TARGET_FILE:beside_openmp>)
  set_tests_properties(programs_openmp PROPERTIES SKIP_REGULAR_EXPRESSION "OK \\(skipped=")
endif()

if(TARGET bench-counts)
  abel_add_python_test(programs_scaling test_scaling.py COUNTS=$<TARGET_FILE:bench-counts>)
endif()

abel_mark_slow(programs_convert_modes programs_environments programs_journal programs_pregel_mpi
               programs_questions programs_stream programs_stream_algorithms programs_suite)
abel_mark_quick(programs_bfs programs_command_line programs_errors programs_graph_gen)
