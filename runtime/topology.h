/* Where the threads go. Threads of one socket have consecutive numbers. */
#ifndef ABEL_RUNTIME_TOPOLOGY_H
#define ABEL_RUNTIME_TOPOLOGY_H

#include <abel/runtime.h>

#include <hwloc.h>
#include <pthread.h>

typedef struct abel_socket {
  hwloc_obj_t cache; /* the last-level cache, or the package where there is none */
  unsigned first_thread;
  unsigned threads;
  int numa_node;
} abel_socket;

typedef struct abel_topology {
  hwloc_topology_t machine;
  unsigned threads;
  unsigned cpus; /* that the process may use, or that a made-up machine has */
  unsigned socket_count;
  abel_socket *sockets;
  unsigned *socket_of;       /* by thread */
  unsigned *nearest_sockets; /* a row for each socket */
  unsigned *nearest_threads; /* a row for each socket */
  bool crowded;              /* more threads than CPUs */
  bool pinned;
} abel_topology;

/* Free it after a failure too. */
abel_status abel_topology_init(abel_topology *topology, const abel_runtime_options *options);
void abel_topology_free(abel_topology *topology);

/* Binds a thread to the CPUs of that thread number. */
void abel_topology_pin(const abel_topology *topology, unsigned thread, pthread_t handle);

/* Moves the calling thread to thread 0's CPUs if it is elsewhere, and restores its affinity. */
void abel_topology_go_home(const abel_topology *topology);

#endif
