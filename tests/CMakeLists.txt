# Three kinds of test: Criterion suites, plain stress programs, and Python scripts that run the
# programs. Criterion does not start under ThreadSanitizer, so that build has only the second kind.
# So has a cross build, which also runs each app on an emulator.
if(ABEL_SANITIZE STREQUAL "thread" OR CMAKE_CROSSCOMPILING)
  set(ABEL_STRESS_ONLY ON)
endif()

set(ABEL_TEST_DATA ${Abel_SOURCE_DIR}/../shared/data CACHE PATH
    "Public graph files; tests that need them are skipped where they are absent")

# Keeps the caller's default thread count from a test.
function(abel_clear_thread_variables name)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT_MODIFICATION
                       "ABEL_THREADS=unset:;OMP_NUM_THREADS=unset:")
endfunction()

function(abel_add_test_program name)
  add_executable(${name} ${ARGN})
  abel_compile_settings(${name})
  target_link_libraries(${name} PRIVATE abel_static ${ABEL_DEPENDENCIES})
  target_compile_definitions(${name} PRIVATE ABEL_TEST_DATA="${ABEL_TEST_DATA}")
endfunction()

function(abel_add_suite name)
  if(NOT ABEL_STRESS_ONLY)
    abel_add_test_program(test_${name} ${ARGN})
    target_link_libraries(test_${name} PRIVATE abel_test_support PkgConfig::Criterion)
    add_test(NAME ${name} COMMAND test_${name})
    abel_clear_thread_variables(${name})
    # A leak is reported after its test has passed, and Criterion still exits with 0.
    set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "Tested: 0 "
                         FAIL_REGULAR_EXPRESSION "LeakSanitizer")
  endif()
endfunction()

function(abel_add_stress name)
  abel_add_test_program(stress_${name} ${ARGN})
  add_test(NAME stress_${name} COMMAND stress_${name})
  abel_clear_thread_variables(stress_${name})
endfunction()

# Puts those of the tests that this build has into `scripts/test quick`.
function(abel_mark_quick)
  foreach(name IN LISTS ARGN)
    if(TEST ${name})
      set_property(TEST ${name} APPEND PROPERTY LABELS quick)
    endif()
  endforeach()
endfunction()

# Has those of the tests that this build has start first, so that no core idles at the end.
function(abel_mark_slow)
  foreach(name IN LISTS ARGN)
    if(TEST ${name})
      set_tests_properties(${name} PROPERTIES COST 100)
    endif()
  endforeach()
endfunction()

# Sends the library's requests for memory and threads through stress/scarcity.c.
function(abel_make_scarce target)
  target_sources(${target} PRIVATE ${Abel_SOURCE_DIR}/tests/stress/scarcity.c)
  foreach(call aligned_alloc calloc malloc mmap posix_memalign pthread_create realloc strdup
               abel_call_without_unwinding)
    target_link_options(${target} PRIVATE LINKER:--wrap=${call})
  endforeach()
endfunction()

if(CMAKE_CROSSCOMPILING)
  set(folders engines stress emulated)
else()
  set(folders support runtime worklists graphs formats fuzz engines algorithms stress programs models
      packaging python)
endif()
foreach(folder IN LISTS folders)
  set_property(DIRECTORY PROPERTY LABELS ${folder}) # the folder inherits it, for ctest -L
  add_subdirectory(${folder})
endforeach()
