#include "runtime/topology.h"

#include "runtime/quota.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <errno.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

static unsigned count_inside(hwloc_topology_t machine, hwloc_obj_t object, hwloc_obj_type_t type) {
  int count = hwloc_get_nbobjs_inside_cpuset_by_type(machine, object->cpuset, type);
  return count > 0 ? (unsigned)count : 0;
}

static unsigned machine_cpus(hwloc_topology_t machine) {
  return count_inside(machine, hwloc_get_root_obj(machine), HWLOC_OBJ_PU);
}

/* Asked of the kernel, because hwloc may be describing a made-up machine. */
static unsigned allowed_cpus(void) {
  cpu_set_t mask;
  if (sched_getaffinity(0, sizeof mask, &mask) == 0) return (unsigned)CPU_COUNT(&mask);
  long online = sysconf(_SC_NPROCESSORS_ONLN);
  return online > 0 ? (unsigned)online : 1;
}

/* Loads the part of the machine that the caller's affinity mask allows. */
static abel_status load_machine(abel_topology *topology) {
  hwloc_topology_t machine;
  if (hwloc_topology_init(&machine)) return abel_out_of_memory();
  topology->machine = machine;
  if (hwloc_topology_load(machine)) return abel_fail_errno("cannot read the topology", errno);
  hwloc_bitmap_t mask = hwloc_bitmap_alloc();
  if (!mask) return abel_out_of_memory();
  /* Any other failure of the restriction leaves the topology whole, and so usable. */
  bool lost = hwloc_topology_is_thissystem(machine) &&
              hwloc_get_cpubind(machine, mask, HWLOC_CPUBIND_THREAD) == 0 &&
              hwloc_topology_restrict(machine, mask, HWLOC_RESTRICT_FLAG_REMOVE_CPULESS) &&
              errno == ENOMEM;
  hwloc_bitmap_free(mask);
  return lost ? abel_out_of_memory() : ABEL_OK;
}

static hwloc_obj_t socket_around(hwloc_obj_t cpu) {
  hwloc_obj_t cache = NULL;
  hwloc_obj_t object = cpu;
  for (; object->parent && object->type != HWLOC_OBJ_PACKAGE; object = object->parent)
    if (hwloc_obj_type_is_dcache(object->type) && object->attr->cache.depth > 1) cache = object;
  return cache ? cache : object;
}

/* Lists every socket, starting at the caller's, so that small runtimes spread over the machine. */
static unsigned find_sockets(hwloc_topology_t machine, abel_socket *sockets) {
  hwloc_obj_t first = hwloc_get_obj_by_type(machine, HWLOC_OBJ_PU, 0);
  hwloc_obj_t here = hwloc_get_pu_obj_by_os_index(machine, (unsigned)sched_getcpu());
  hwloc_obj_t cpu = here && hwloc_topology_is_thissystem(machine) ? here : first;
  unsigned count = 0;
  for (unsigned left = machine_cpus(machine); left > 0; left--) {
    hwloc_obj_t cache = socket_around(cpu);
    if (count == 0 || (cache != sockets[count - 1].cache && cache != sockets[0].cache))
      sockets[count++] =
          (abel_socket){.cache = cache, .numa_node = hwloc_bitmap_first(cache->nodeset)};
    cpu = cpu->next_cousin ? cpu->next_cousin : first;
  }
  return count;
}

/* Fills whole cores socket by socket, then their other hardware threads, then deals out the rest.
 */
static void deal_threads(abel_topology *topology, unsigned sockets) {
  const hwloc_obj_type_t passes[] = {HWLOC_OBJ_CORE, HWLOC_OBJ_PU};
  unsigned left = topology->threads;
  for (size_t pass = 0; pass < COUNT_OF(passes); pass++)
    for (abel_socket *socket = topology->sockets; socket < topology->sockets + sockets; socket++) {
      unsigned places = count_inside(topology->machine, socket->cache, passes[pass]);
      if (pass == 0 && places == 0) places = 1; /* cores are not always reported */
      unsigned more = (unsigned)min_u64(left, places - socket->threads);
      socket->threads += more;
      left -= more;
    }
  for (unsigned next = 0; left > 0; left--, next = next + 1 < sockets ? next + 1 : 0)
    topology->sockets[next].threads++;

  for (unsigned thread = 0; thread < topology->threads; topology->socket_count++) {
    abel_socket *socket = &topology->sockets[topology->socket_count];
    socket->first_thread = thread;
    while (thread < socket->first_thread + socket->threads)
      topology->socket_of[thread++] = topology->socket_count;
  }
}

static int closeness(const abel_topology *topology, unsigned a, unsigned b) {
  return hwloc_get_common_ancestor_obj(topology->machine, topology->sockets[a].cache,
                                       topology->sockets[b].cache)
      ->depth;
}

/* Equally near sockets follow in ring order, so that thieves do not all pick the same victim. */
static void order_by_distance(abel_topology *topology, unsigned from) {
  unsigned count = topology->socket_count;
  unsigned *row = &topology->nearest_sockets[(size_t)from * count];
  for (unsigned step = 0; step < count; step++) {
    unsigned other = (from + step) % count;
    unsigned at = step;
    for (; at > 1 && closeness(topology, from, row[at - 1]) < closeness(topology, from, other);
         at--)
      row[at] = row[at - 1];
    row[at] = other;
  }
  unsigned *threads = &topology->nearest_threads[(size_t)from * topology->threads];
  for (unsigned step = 0; step < count; step++) {
    const abel_socket *socket = &topology->sockets[row[step]];
    for (unsigned i = 0; i < socket->threads; i++) *threads++ = socket->first_thread + i;
  }
}

abel_status abel_topology_init(abel_topology *topology, const abel_runtime_options *options) {
  abel_status status = load_machine(topology);
  if (status) return status;
  unsigned cpus = machine_cpus(topology->machine);
  if (cpus == 0) return abel_fail(ABEL_ERROR_SYSTEM, "the topology lists no CPU");
  unsigned threads = options->threads;
  if (threads == 0)
    threads = (unsigned)clamp_u64(abel_cpu_quota("/proc/self/cgroup", "/sys/fs/cgroup"), 1,
                                  min_u64(cpus, ABEL_MAX_THREADS));
  topology->threads = threads;
  topology->cpus = cpus;
  topology->crowded = threads > allowed_cpus();
  topology->pinned = !options->no_pinning && threads > 1 && threads <= cpus &&
                     hwloc_topology_is_thissystem(topology->machine);

  topology->sockets = calloc(cpus, sizeof *topology->sockets);
  topology->socket_of = calloc(threads, sizeof(unsigned));
  if (!topology->sockets || !topology->socket_of) return abel_out_of_memory();
  deal_threads(topology, find_sockets(topology->machine, topology->sockets));

  size_t sockets = topology->socket_count;
  topology->nearest_sockets = calloc(sockets * sockets, sizeof(unsigned));
  topology->nearest_threads = calloc(sockets * threads, sizeof(unsigned));
  if (!topology->nearest_sockets || !topology->nearest_threads) return abel_out_of_memory();
  for (unsigned socket = 0; socket < sockets; socket++) order_by_distance(topology, socket);
  return ABEL_OK;
}

void abel_topology_free(abel_topology *topology) {
  free(topology->nearest_threads);
  free(topology->nearest_sockets);
  free(topology->socket_of);
  free(topology->sockets);
  if (topology->machine) hwloc_topology_destroy(topology->machine);
}

/* One CPU where the socket is full. Otherwise the whole socket, where the kernel can keep the
 * thread clear of other programs. */
static hwloc_const_cpuset_t home_of(const abel_topology *topology, unsigned thread) {
  const abel_socket *socket = &topology->sockets[topology->socket_of[thread]];
  hwloc_const_cpuset_t cpus = socket->cache->cpuset;
  if ((int)socket->threads < hwloc_bitmap_weight(cpus)) return cpus;
  hwloc_obj_t cpu = hwloc_get_obj_inside_cpuset_by_type(topology->machine, cpus, HWLOC_OBJ_PU,
                                                        thread - socket->first_thread);
  return cpu ? cpu->cpuset : cpus;
}

void abel_topology_pin(const abel_topology *topology, unsigned thread, pthread_t handle) {
  if (topology->pinned)
    hwloc_set_thread_cpubind(topology->machine, handle, home_of(topology, thread), 0);
}

void abel_topology_go_home(const abel_topology *topology) {
  if (!topology->pinned) return;
  hwloc_const_cpuset_t home = home_of(topology, 0);
  int cpu = sched_getcpu();
  if (cpu < 0 || hwloc_bitmap_isset(home, (unsigned)cpu)) return;
  hwloc_bitmap_t before = hwloc_bitmap_alloc();
  if (before && hwloc_get_cpubind(topology->machine, before, HWLOC_CPUBIND_THREAD) == 0 &&
      hwloc_bitmap_isincluded(home, before)) {
    hwloc_set_cpubind(topology->machine, home, HWLOC_CPUBIND_THREAD);
    hwloc_set_cpubind(topology->machine, before, HWLOC_CPUBIND_THREAD);
  }
  hwloc_bitmap_free(before);
}
