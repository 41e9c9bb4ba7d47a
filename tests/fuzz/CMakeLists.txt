# The fuzz preset builds a libFuzzer program for each reader; scripts/fuzz runs them. Other builds
# get one program that replays saved inputs.
set(ABEL_REPLAY_TARGET detect CACHE STRING "The fuzz target whose inputs fuzz_replay takes")
add_custom_target(fuzzers)

# abel_add_fuzzer(name definition sources...)
function(abel_add_fuzzer name definition)
  if(ABEL_SANITIZE MATCHES "fuzzer")
    abel_add_test_program(fuzz_${name} harness.c ${ARGN})
    target_compile_definitions(fuzz_${name} PRIVATE ${definition})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    add_dependencies(fuzzers fuzz_${name})
  elseif(name STREQUAL ABEL_REPLAY_TARGET)
    abel_add_test_program(fuzz_replay harness.c replay.c ${ARGN})
    target_compile_definitions(fuzz_replay PRIVATE ${definition})
  endif()
endfunction()

foreach(format detect gr edgelist names konect adjacency nodelist mtx dimacs metis ligra ligra32
               wpairs32 matrix sif graphml gexf gml pajek)
  abel_add_fuzzer(${format} FUZZED_FORMAT="${format}" read.c)
endforeach()
abel_add_fuzzer(grid "" grid.c no_checksums.c)
abel_add_fuzzer(budget "" budget.c)
abel_add_fuzzer(journal WITH_CHECKPOINT=0 journal.c no_checksums.c)
abel_add_fuzzer(checkpoint WITH_CHECKPOINT=1 journal.c no_checksums.c)
abel_add_fuzzer(mesh "" mesh.c)

# So that every build checks their types.
add_library(fuzz_targets OBJECT budget.c grid.c journal.c mesh.c no_checksums.c)
abel_compile_settings(fuzz_targets)
target_compile_definitions(fuzz_targets PRIVATE WITH_CHECKPOINT=0)
