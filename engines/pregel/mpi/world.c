#include "engines/pregel/mpi/world.h"

#include "runtime/environment.h"
#include "runtime/quota.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

abel_status abel_mpi_agree(MPI_Comm world, abel_status status) {
  int rank;
  MPI_Comm_rank(world, &rank);
  int first = status ? rank : INT_MAX;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, world);
  if (first == INT_MAX) return ABEL_OK;
  struct {
    abel_status status;
    char message[ABEL_MESSAGE_SIZE];
  } failure = {status, ""};
  snprintf(failure.message, sizeof failure.message, "%s", abel_error());
  MPI_Bcast(&failure, sizeof failure, MPI_BYTE, first, world);
  return abel_fail(failure.status, "%s", failure.message);
}

abel_status abel_mpi_check(int error, const char *subject) {
  if (error == MPI_SUCCESS) return ABEL_OK;
  char text[MPI_MAX_ERROR_STRING];
  int length;
  MPI_Error_string(error, text, &length);
  return abel_fail(ABEL_ERROR_SYSTEM, "%s: %s", subject, text);
}

/* Open MPI 4.1 overruns a buffer on long paths and refuses names of one letter, so where it can be,
 * the file is named by a descriptor. */
abel_status abel_mpi_open(MPI_File *file, const char *path, bool writing, const char *name) {
  int descriptor = open(path, (writing ? O_WRONLY : O_RDONLY) | O_CLOEXEC);
  if (descriptor < 0) return abel_fail_errno(name, errno);
  char alias[32];
  snprintf(alias, sizeof alias, "/proc/self/fd/%d", descriptor);
  int error = MPI_File_open(MPI_COMM_SELF, access(alias, F_OK) == 0 ? alias : path,
                            writing ? MPI_MODE_WRONLY : MPI_MODE_RDONLY, MPI_INFO_NULL, file);
  close(descriptor);
  return abel_mpi_check(error, name);
}

typedef struct cpu_share {
  int cpus;    /* that this rank may run on */
  int sharers; /* the ranks on this machine that may run on the first of those */
  int ranks;   /* on this machine, which are taken to be in one cgroup */
} cpu_share;

static cpu_share find_cpu_share(MPI_Comm world) {
  cpu_set_t mine;
  abel_usable_cpus(&mine);
  int users[CPU_SETSIZE];
  for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++) users[cpu] = CPU_ISSET(cpu, &mine) != 0;
  cpu_share share = {CPU_COUNT(&mine), 1};
  MPI_Comm machine;
  MPI_Comm_split_type(world, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Allreduce(MPI_IN_PLACE, users, CPU_SETSIZE, MPI_INT, MPI_SUM, machine);
  MPI_Comm_size(machine, &share.ranks);
  MPI_Comm_free(&machine);
  for (size_t cpu = CPU_SETSIZE; cpu-- > 0;)
    if (CPU_ISSET(cpu, &mine)) share.sharers = users[cpu];
  return share;
}

abel_status abel_mpi_runtime_create(abel_runtime **runtime, MPI_Comm world,
                                    const abel_runtime_options *given) {
  abel_runtime_options options = given ? *given : (abel_runtime_options){0};
  const cpu_share share = find_cpu_share(world);
  options.no_pinning |= share.sharers > 1;
  *runtime = NULL;
  abel_status status = ABEL_OK;
  if (share.ranks > 1 && !options.threads)
    status = abel_default_threads(&options.threads,
                                  (unsigned)min_u64((unsigned)(share.cpus / share.sharers),
                                                    abel_own_cpu_quota() / (unsigned)share.ranks));
  status = abel_mpi_agree(world, status ? status : abel_runtime_create(runtime, &options));
  if (status) {
    abel_runtime_destroy(*runtime);
    *runtime = NULL;
  }
  return status;
}

int abel_mpi_owner(const abel_mpi_graph *graph, abel_node vertex) {
  int owner = 0;
  for (int left = graph->ranks; left > 1; left -= left / 2)
    if (graph->starts[owner + left / 2] <= vertex) owner += left / 2;
  return owner;
}

static size_t count_pieces(const abel_mpi_graph *graph) {
  size_t pieces = 0;
  for (int i = 0; i < 2 * graph->ranks; i++)
    pieces += divide_up(graph->sizes[i], graph->largest_transfer);
  return pieces;
}

/* Messages between two ranks keep their order, so the pieces need no tags. */
static void move_pieces(abel_mpi_graph *graph, MPI_Request *requests) {
  int count = 0;
  for (int peer = 0; peer < graph->ranks; peer++) {
    uint64_t bytes = graph->sizes[graph->ranks + peer];
    for (uint64_t done = 0; done < bytes; done += graph->largest_transfer)
      MPI_Irecv(graph->incoming.data + graph->incoming.size + done,
                (int)min_u64(bytes - done, graph->largest_transfer), MPI_BYTE, peer, 0,
                graph->world, &requests[count++]);
    graph->incoming.size += bytes;
  }
  for (int peer = 0; peer < graph->ranks; peer++)
    for (uint64_t done = 0; done < graph->sizes[peer]; done += graph->largest_transfer)
      MPI_Isend(graph->outgoing[peer].data + done,
                (int)min_u64(graph->sizes[peer] - done, graph->largest_transfer), MPI_BYTE, peer, 0,
                graph->world, &requests[count++]);
  MPI_Waitall(count, requests, MPI_STATUSES_IGNORE);
}

abel_status abel_mpi_transfer(abel_mpi_graph *graph) {
  uint64_t incoming = 0;
  for (int peer = 0; peer < graph->ranks; peer++) incoming += graph->sizes[graph->ranks + peer];
  graph->incoming.size = 0;
  MPI_Request *requests = calloc(count_pieces(graph) + 1, sizeof(MPI_Request));
  abel_status status = abel_mpi_agree(
      graph->world,
      requests && abel_text_reserve(&graph->incoming, incoming) ? ABEL_OK : abel_out_of_memory());
  if (!status && requests) move_pieces(graph, requests);
  free(requests);
  for (int peer = 0; peer < graph->ranks; peer++) graph->outgoing[peer].size = 0;
  return status;
}

abel_status abel_mpi_swap(abel_mpi_graph *graph, abel_status status) {
  for (int peer = 0; peer < graph->ranks; peer++) {
    graph->sizes[peer] = graph->outgoing[peer].size;
    if (graph->outgoing[peer].failed && !status) status = abel_out_of_memory();
  }
  status = abel_mpi_agree(graph->world, status);
  if (!status) {
    MPI_Alltoall(graph->sizes, 1, MPI_UINT64_T, graph->sizes + graph->ranks, 1, MPI_UINT64_T,
                 graph->world);
    status = abel_mpi_transfer(graph);
  }
  for (int peer = 0; peer < graph->ranks; peer++) {
    free(graph->outgoing[peer].data);
    graph->outgoing[peer] = (abel_text){0};
  }
  return status;
}
