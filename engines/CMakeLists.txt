target_sources(abel_objects PRIVATE
  edges/algebra.c
  edges/algebra_f32.c
  edges/algebra_f64.c
  edges/algebra_u32.c
  edges/algebra_u64.c
  edges/async.c
  edges/bins.c
  edges/bounds.c
  edges/bounds_x86.c
  edges/catch_up.c
  edges/choice.c
  edges/frontier.c
  edges/horizon.c
  edges/hubs.c
  edges/job.c
  edges/mail.c
  edges/node_set.c
  edges/own_worklist.c
  edges/owners.c
  edges/probe.c
  edges/pull.c
  edges/push.c
  edges/push_rounds.c
  edges/queue.c
  edges/sample.c
  edges/scales.c
  edges/scan.c
  edges/stage.c
  edges/steering.c
  incremental/check.c
  incremental/client.c
  incremental/engine.c
  incremental/forest.c
  incremental/forest_search.c
  incremental/history.c
  incremental/live.c
  incremental/member_heap.c
  incremental/pagerank.c
  incremental/paths.c
  incremental/relax.c
  incremental/rules.c
  incremental/scheduler.c
  incremental/spread.c
  incremental/tree.c
  incremental/trim.c
  journal/checkpoint.c
  journal/journal.c
  journal/records.c
  journal/restore.c
  pregel/broadcasts.c
  pregel/compute.c
  pregel/engine.c
  pregel/mailboxes.c
  pregel/post.c
  pregel/pregel.c
  pregel/state.c
  stream/apply.c
  stream/functions.c
  stream/paged.c
  stream/pipeline.c
  stream/pipeline_plan.c
  stream/resident.c
  stream/rounds.c
  stream/settler.c
  stream/shuffle.c
  stream/speaking.c
  stream/stream.c
  stream/vertices.c
)

# It holds all of libabel too, whose hidden functions it needs.
if(MPI_C_FOUND)
  abel_add_library(abel_mpi SHARED abel-mpi)
  add_library(abel_mpi_objects OBJECT pregel/mpi/checkpoint.c pregel/mpi/ghosts.c pregel/mpi/graph.c
              pregel/mpi/read.c pregel/mpi/run.c pregel/mpi/world.c pregel/mpi/write.c)
  abel_library_settings(abel_mpi_objects)
  target_link_libraries(abel_mpi_objects PUBLIC MPI::MPI_C)
  target_sources(abel_mpi PRIVATE $<TARGET_OBJECTS:abel_mpi_objects>)
  target_link_libraries(abel_mpi PUBLIC MPI::MPI_C)
endif()
