# Operators take long to compile, so programs share them.
add_library(edge_models OBJECT edge_models.c)
abel_compile_settings(edge_models)
target_link_libraries(edge_models PRIVATE abel_static ${ABEL_DEPENDENCIES})

abel_add_stress(edges edges.c $<TARGET_OBJECTS:edge_models> ../stress/harness.c)
abel_add_stress(edge_horizon edge_horizon.c $<TARGET_OBJECTS:edge_models> ../stress/harness.c)
abel_add_stress(edges_starved edges_starved.c $<TARGET_OBJECTS:edge_models> ../stress/harness.c
                ../stress/starve.c)
abel_make_scarce(stress_edges_starved)
abel_add_suite(edge_calls edge_bounds.c edge_calls.c)
abel_add_stress(incremental incremental.c model.c ../stress/harness.c)
abel_add_stress(stream stream.c stream_doubles.c stream_typed.c ../stress/harness.c)
abel_add_stress(scheduler scheduler.c model.c ../stress/harness.c)
abel_add_stress(versions versions.c model.c ../stress/harness.c)
abel_add_stress(journal journal.c model.c ../stress/harness.c)
abel_add_stress(pregel pregel.c gossip.c ../stress/harness.c)

if(TARGET abel_mpi) # run by programs/test_pregel_mpi.py
  abel_add_test_program(test_pregel_mpi pregel_mpi.c gossip.c ../stress/harness.c)
  target_link_libraries(test_pregel_mpi PRIVATE abel_mpi_objects)
  abel_make_scarce(test_pregel_mpi)
endif()

abel_mark_slow(stress_edges stress_incremental stress_stream)
abel_mark_quick(edge_calls stress_edge_horizon stress_journal stress_pregel stress_scheduler
                stress_versions)
