target_sources(abel_objects PRIVATE
  betweenness/betweenness.c
  betweenness/check.c
  betweenness/source.c
  betweenness/weighted.c
  bfs/bfs.c
  bfs/bottom_up.c
  bfs/top_down.c
  cc/afforest.c
  cc/check.c
  cc/components.c
  cdlp/cdlp.c
  cdlp/check.c
  common/distance_check.c
  common/radix_heap.c
  common/tally.c
  common/views.c
  kcore/check.c
  kcore/kcore.c
  ktruss/check.c
  ktruss/ktruss.c
  lcc/check.c
  lcc/lcc.c
  leiden/aggregate.c
  leiden/check.c
  leiden/leiden.c
  leiden/moves.c
  maxflow/check.c
  maxflow/maxflow.c
  maxflow/network.c
  maxflow/preflow.c
  mesh/cavity.c
  mesh/check.c
  mesh/collect.c
  mesh/delaunay.c
  mesh/improve.c
  mesh/load.c
  mesh/mesh.c
  mesh/order.c
  mesh/predicates.c
  mesh/read_mesh.c
  mesh/read_points.c
  mesh/refine.c
  mesh/sides.c
  mesh/write.c
  mis/check.c
  mis/mis.c
  mst/boruvka.c
  mst/check.c
  mst/mst.c
  pagerank/check.c
  pagerank/ends.c
  pagerank/iterate.c
  pagerank/local.c
  pagerank/pagerank.c
  pagerank/pull.c
  pagerank/push.c
  pagerank/sweep.c
  scc/check.c
  scc/scc.c
  sssp/delta_step.c
  sssp/dijkstra.c
  sssp/nearest.c
  sssp/path.c
  sssp/route_check.c
  sssp/router.c
  sssp/small.c
  sssp/sssp.c
  triangles/check.c
  triangles/count.c
  triangles/triangles.c
)

# Exact sums rest on each step being rounded as it is written.
set_source_files_properties(mesh/predicates.c TARGET_DIRECTORY abel_objects
                            PROPERTIES COMPILE_OPTIONS -ffp-contract=off)

if(ABEL_BUILD_PROGRAMS)
  add_library(abel_app_common STATIC common/distance_report.c common/edge_check.c
              common/iterative_job.c common/node_file.c common/route_flags.c common/summaries.c)
  abel_compile_settings(abel_app_common)
  target_link_libraries(abel_app_common PUBLIC abel_cli)
  link_libraries(abel_app_common) # into every program below

  abel_add_program(abel-sssp SOURCES sssp/main.c LINKS sssp-cpu)
  abel_add_program(abel-bfs SOURCES bfs/main.c LINKS bfs-cpu bfs-directionopt-cpu)
  abel_add_program(abel-pagerank SOURCES pagerank/main.c LINKS pagerank-push-cpu pagerank-pull-cpu)
  abel_add_program(abel-betweenness SOURCES betweenness/main.c LINKS betweennesscentrality-cpu)
  abel_add_program(abel-cc SOURCES cc/main.c LINKS connected-components-cpu)
  abel_add_program(abel-kcore SOURCES kcore/main.c LINKS k-core-cpu)
  abel_add_program(abel-ktruss SOURCES ktruss/main.c LINKS k-truss-cpu)
  abel_add_program(abel-scc SOURCES scc/main.c)
  abel_add_program(abel-lcc SOURCES lcc/main.c)
  abel_add_program(abel-cdlp SOURCES cdlp/main.c)
  abel_add_program(abel-leiden SOURCES leiden/main.c
                   LINKS leiden-clustering-cpu louvain-clustering-cpu)
  abel_add_program(abel-maxflow SOURCES maxflow/main.c LINKS preflowpush-cpu)
  abel_add_program(abel-mis SOURCES mis/main.c LINKS maximal-independentset-cpu)
  abel_add_program(abel-mst SOURCES mst/main.c LINKS minimum-spanningtree-cpu)
  abel_add_program(abel-triangles SOURCES triangles/main.c LINKS triangle-counting-cpu)
  abel_add_program(abel-delaunay SOURCES mesh/delaunay_main.c mesh/steps.c
                   LINKS delaunaytriangulation-cpu delaunaytriangulation-deterministic-cpu)
  abel_add_program(abel-refine SOURCES mesh/refine_main.c mesh/steps.c LINKS delaunayrefinement-cpu)
  abel_add_program(abel-incremental SOURCES incremental/analyses.c incremental/commands.c
                   incremental/latency.c incremental/live.c incremental/main.c
                   incremental/replay.c incremental/signals.c incremental/updates.c)
  abel_add_program(abel-stream SOURCES stream/algorithm.c stream/boruvka.c stream/check.c
                   stream/conductance.c stream/hyperanf.c stream/main.c stream/mis.c stream/mst.c
                   stream/one_pass.c stream/programs.c stream/scc.c stream/standard.c)
  abel_add_program(abel-pregel SOURCES pregel/main.c pregel/programs.c pregel/steps.c)
  if(TARGET abel_mpi)
    abel_add_program(abel-pregel-mpi SOURCES pregel/mpi_check.c pregel/mpi_main.c pregel/programs.c
                     pregel/steps.c)
    target_link_libraries(abel-pregel-mpi PRIVATE abel_mpi_objects)
  endif()
endif()
