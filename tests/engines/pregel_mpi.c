/* The same program across ranks. Usage: mpirun ... test_pregel_mpi SCRATCH_FILE */
#include "engines/pregel/mpi/world.h"
#include "tests/engines/gossip.h"

static void every_mode(abel_runtime *runtime, const char *path, uint32_t vertices, uint32_t edges) {
  int rank;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  abel_graph *whole = gossip_graph(runtime, vertices, edges);
  REQUIRE_OK(abel_mpi_agree(MPI_COMM_WORLD,
                            rank == 0 ? abel_graph_write(runtime, whole, path, NULL) : ABEL_OK));
  abel_mpi_graph *graph;
  REQUIRE_OK(abel_mpi_graph_read(&graph, MPI_COMM_WORLD, runtime, path, NULL));
  const abel_mpi_share *share = abel_mpi_graph_share(graph);
  graph->largest_transfer = 1000; /* so that exchanges are split, as those past 2^31 bytes are */
  for (unsigned variant = 0; variant < 10; variant++) {
    if (variant == 9) {
      REQUIRE_OK(abel_graph_symmetrize(runtime, whole));
      REQUIRE_OK(abel_mpi_graph_symmetrize(graph));
    }
    gossip_setting setting = {variant % 4 < 2 ? 1 : 3000,
                              variant == 4 ? vertices - 1 : ABEL_NO_NODE};
    const abel_pregel_options options = gossip_options(&setting, variant);
    abel_pregel_result result;
    abel_status status =
        abel_mpi_pregel_run(&result, graph, gossip_programs[variant % 2], &options);
    REQUIRE(variant == 4 ? status == ABEL_ERROR_ARGUMENT && strstr(abel_error(), "sent to vertex")
                         : status == ABEL_OK);
    if (!status)
      gossip_require(runtime, abel_out_edges(whole), &setting, variant % 2, &result, share->first,
                     share->first + share->own.nodes);
    abel_free(result.values);
  }
  abel_mpi_graph_destroy(graph);
  abel_graph_destroy(whole);
}

int main(int argc, char **argv) {
  int provided;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  abel_runtime *runtime;
  REQUIRE(argc == 2);
  REQUIRE_OK(
      abel_mpi_runtime_create(&runtime, MPI_COMM_WORLD, &(abel_runtime_options){.threads = 2}));
  every_mode(runtime, argv[1], 2, 3);
  every_mode(runtime, argv[1], 9001, 36000);
  abel_runtime_destroy(runtime);
  MPI_Finalize();
  return 0;
}
