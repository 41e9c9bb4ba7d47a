/* The same program across ranks. Usage: mpirun ... test_pregel_mpi SCRATCH_FILE */
#include "engines/pregel/mpi/world.h"
#include "tests/engines/gossip.h"
#include "tests/stress/scarcity.h"

/* A run is ended part way, and the next must give the whole result from its checkpoint. */
static void resume(abel_runtime *runtime, abel_mpi_graph *graph, const abel_csr *whole,
                   unsigned program) {
  const abel_mpi_share *share = abel_mpi_graph_share(graph);
  const abel_checkpoint_options checkpoints = {"saved", "gossip", 2};
  gossip_setting setting = {1, ABEL_NO_NODE};
  abel_pregel_options options = gossip_options(&setting, 0);
  abel_pregel_result result;
  setting.strayer = whole->nodes / 2; /* the hub, which always has mail */
  setting.stray_step = 5;
  REQUIRE(abel_mpi_pregel_resume(&result, graph, gossip_programs[program], &options,
                                 &checkpoints) == ABEL_ERROR_ARGUMENT);
  setting.stray_step = 3; /* which only a run from the start would meet */
  REQUIRE_OK(
      abel_mpi_pregel_resume(&result, graph, gossip_programs[program], &options, &checkpoints));
  gossip_require(runtime, whole, &setting, program == 1, &result, share->first,
                 share->first + share->own.nodes);
  abel_free(result.values);
}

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
  for (unsigned program = 0; program < 3 && vertices > 2; program++)
    resume(runtime, graph, abel_out_edges(whole), program);
  for (unsigned variant = 0; variant < 10; variant++) {
    if (variant == 9) {
      REQUIRE_OK(abel_graph_symmetrize(runtime, whole));
      REQUIRE_OK(abel_mpi_graph_symmetrize(graph));
    }
    gossip_setting setting = {variant % 4 < 2 ? 1 : 3000,
                              variant == 4 ? vertices - 1 : ABEL_NO_NODE, 0, variant % 4 == 1,
                              variant % 5 != 2};
    const abel_pregel_options options = gossip_options(&setting, variant);
    abel_pregel_result result;
    abel_status status =
        abel_mpi_pregel_run(&result, graph, gossip_programs[(variant + variant / 3) % 3], &options);
    REQUIRE(variant == 4 ? status == ABEL_ERROR_ARGUMENT && strstr(abel_error(), "sent to vertex")
                         : status == ABEL_OK);
    if (!status)
      gossip_require(runtime, abel_out_edges(whole), &setting, (variant + variant / 3) % 3 == 1,
                     &result, share->first, share->first + share->own.nodes);
    abel_free(result.values);
  }
  abel_mpi_graph_destroy(graph);
  abel_graph_destroy(whole);
}

static int print_value(char *text, size_t size, const void *value) {
  return snprintf(text, size, "%lu", *(const unsigned long *)value);
}

static abel_status use_every_call(const char *path, const char *output) {
  abel_runtime *runtime;
  abel_mpi_graph *graph = NULL;
  abel_pregel_result result = {0};
  gossip_setting setting = {1, ABEL_NO_NODE, .reads_in_edges = true};
  abel_pregel_options options = gossip_options(&setting, ABEL_DELIVER_PULL);
  abel_status status =
      abel_mpi_runtime_create(&runtime, MPI_COMM_WORLD, &(abel_runtime_options){.threads = 1});
  if (!status) status = abel_mpi_graph_read(&graph, MPI_COMM_WORLD, runtime, path, NULL);
  if (!status) status = abel_mpi_pregel_run(&result, graph, gossip_programs[2], &options);
  abel_free(result.values);
  result.values = NULL;
  options.supersteps = 2;
  if (!status) status = abel_mpi_graph_symmetrize(graph);
  if (!status) status = abel_mpi_pregel_run(&result, graph, gossip_programs[0], &options);
  if (!status)
    status = abel_mpi_pregel_write(graph, gossip_programs[0], result.values, print_value, output);
  if (!status)
    status = abel_mpi_values_write(graph, (abel_values){ABEL_U64, result.values}, output);
  abel_free(result.values);
  abel_mpi_graph_destroy(graph);
  abel_runtime_destroy(runtime);
  return status;
}

/* When memory runs out on the last rank, at any request, all ranks get the error. */
static void starve_one_rank(abel_runtime *runtime, const char *path) {
  int rank;
  int ranks;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  abel_graph *whole = gossip_graph(runtime, 1100, 1500);
  REQUIRE_OK(abel_mpi_agree(MPI_COMM_WORLD,
                            rank == 0 ? abel_graph_write(runtime, whole, path, NULL) : ABEL_OK));
  abel_graph_destroy(whole);
  int refused = true;
  for (long grants = 0; refused; grants++) {
    if (rank == ranks - 1) refuse_after(grants);
    abel_status status = use_every_call(path, "values");
    refused = end_scarcity();
    MPI_Bcast(&refused, 1, MPI_INT, ranks - 1, MPI_COMM_WORLD);
    REQUIRE(status == (refused ? ABEL_ERROR_MEMORY : ABEL_OK));
  }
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
  starve_one_rank(runtime, argv[1]);
  abel_runtime_destroy(runtime);
  MPI_Finalize();
  return 0;
}
