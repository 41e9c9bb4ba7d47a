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
add_library(pregel_programs OBJECT pregel/programs.c pregel/steps.c)
abel_compile_settings(pregel_programs)
target_link_libraries(pregel_programs PRIVATE abel_cli)
abel_add_program(abel-pregel SOURCES pregel/main.c $<TARGET_OBJECTS:pregel_programs>)
if(TARGET abel_mpi)
  abel_add_program(abel-pregel-mpi SOURCES pregel/mpi_check.c pregel/mpi_main.c
                   $<TARGET_OBJECTS:pregel_programs>)
  target_link_libraries(abel-pregel-mpi PRIVATE abel_mpi_objects)
endif()
