/* Where the threads go. Three kinds of group hold consecutive threads, each within the one before:
 *  - A socket shares a last-level cache.
 *  - A domain also shares its nearest memory. Under sub-NUMA clustering a socket has several.
 *  - A queue group is few enough threads to share a lock. */
#ifndef ABEL_RUNTIME_TOPOLOGY_H
#define ABEL_RUNTIME_TOPOLOGY_H

#include <abel/runtime.h>

#include <hwloc.h>
#include <pthread.h>
#include <sched.h>

typedef struct abel_domain {
  hwloc_obj_t cache; /* the last-level cache, or the package where there is none */
  hwloc_obj_t home;  /* that, or the part of it that has NUMA nodes of its own */
  unsigned first_thread;
  unsigned threads;
} abel_domain;

typedef struct abel_socket {
  hwloc_obj_t cache;
  unsigned first_thread;
  unsigned threads;
  unsigned first_group;
  unsigned groups;
} abel_socket;

typedef struct abel_topology {
  hwloc_topology_t machine;
  unsigned threads;
  unsigned cpus; /* that the process may use, or that a made-up machine has */
  unsigned socket_count;
  abel_socket *sockets;
  unsigned domain_count;
  abel_domain *domains;
  unsigned group_count;
  unsigned *group_of;        /* by thread */
  unsigned *domain_of;       /* by thread */
  unsigned *socket_of;       /* by thread */
  unsigned *nearest_sockets; /* a row for each socket */
  unsigned *nearest_threads; /* a row for each socket */
  bool crowded;              /* more threads than CPUs */
  bool pinned;
  bool widened; /* `usable` has more than the mask that new threads inherit */
  cpu_set_t usable;
} abel_topology;

/* Free it after a failure too. */
abel_status abel_topology_init(abel_topology *topology, const abel_runtime_options *options);
void abel_topology_free(abel_topology *topology);

/* Binds a thread to the CPUs of that thread number; without pinning, to all usable ones. */
void abel_topology_pin(const abel_topology *topology, unsigned thread, pthread_t handle);

/* Moves the calling thread to thread 0's CPUs if it is elsewhere, and restores its affinity. */
void abel_topology_go_home(const abel_topology *topology);

/* Moves the calling thread, of that number, off that CPU. The kernel often wakes a thread beside
 * its waker, above all in a virtual machine, and takes milliseconds to part them. */
void abel_topology_avoid_cpu(const abel_topology *topology, unsigned thread, int cpu);

#endif
