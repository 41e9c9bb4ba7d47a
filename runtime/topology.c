/* Reading the machine, dealing the threads over it, and pinning them. */
#include "runtime/topology.h"

#include "runtime/environment.h"
#include "runtime/quota.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <errno.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

enum { QUEUE_GROUP_SIZE = 8 };

static unsigned count_inside(hwloc_topology_t machine, hwloc_obj_t object, hwloc_obj_type_t type) {
  int count = hwloc_get_nbobjs_inside_cpuset_by_type(machine, object->cpuset, type);
  return count > 0 ? (unsigned)count : 0;
}

static unsigned machine_cpus(hwloc_topology_t machine) {
  return count_inside(machine, hwloc_get_root_obj(machine), HWLOC_OBJ_PU);
}

/* Asked of the kernel, because hwloc may be describing a made-up machine. */
static unsigned allowed_cpus(const abel_topology *topology) {
  if (CPU_COUNT(&topology->usable)) return (unsigned)CPU_COUNT(&topology->usable);
  long online = sysconf(_SC_NPROCESSORS_ONLN);
  return online > 0 ? (unsigned)online : 1;
}

static bool read_usable(const abel_topology *topology, hwloc_bitmap_t mask) {
  if (!topology->widened)
    return hwloc_get_cpubind(topology->machine, mask, HWLOC_CPUBIND_THREAD) == 0;
  for (unsigned cpu = 0; cpu < CPU_SETSIZE; cpu++)
    if (CPU_ISSET(cpu, &topology->usable) && hwloc_bitmap_set(mask, cpu)) return false;
  return true;
}

/* Loads the part of the machine that has the usable CPUs. */
static abel_status load_machine(abel_topology *topology) {
  hwloc_topology_t machine;
  if (hwloc_topology_init(&machine)) return abel_out_of_memory();
  topology->machine = machine;
  if (hwloc_topology_load(machine)) return abel_fail_errno("cannot read the topology", errno);
  hwloc_bitmap_t mask = hwloc_bitmap_alloc();
  if (!mask) return abel_out_of_memory();
  /* Any other failure of the restriction leaves the topology whole, and so usable. */
  bool lost = hwloc_topology_is_thissystem(machine) && read_usable(topology, mask) &&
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

static hwloc_obj_t home_around(hwloc_obj_t cpu, hwloc_obj_t cache) {
  hwloc_obj_t home = cpu;
  while (home != cache && home->memory_arity == 0) home = home->parent;
  return home;
}

/* Lists every domain, starting at the caller's socket, so that small runtimes spread over the
 * machine. */
static unsigned find_domains(hwloc_topology_t machine, abel_domain *domains) {
  hwloc_obj_t first = hwloc_get_obj_by_type(machine, HWLOC_OBJ_PU, 0);
  hwloc_obj_t here = hwloc_get_pu_obj_by_os_index(machine, (unsigned)sched_getcpu());
  hwloc_obj_t cpu = here && hwloc_topology_is_thissystem(machine) ? here : first;
  while (cpu->prev_cousin && socket_around(cpu->prev_cousin) == socket_around(cpu))
    cpu = cpu->prev_cousin;
  unsigned count = 0;
  for (unsigned left = machine_cpus(machine); left > 0; left--) {
    hwloc_obj_t cache = socket_around(cpu);
    hwloc_obj_t home = home_around(cpu, cache);
    if (count == 0 || home != domains[count - 1].home)
      domains[count++] = (abel_domain){cache, home};
    cpu = cpu->next_cousin ? cpu->next_cousin : first;
  }
  return count;
}

/* Deals threads out in turn while a domain has places of that type. Returns how many are left. */
static unsigned deal_places(abel_topology *topology, unsigned domains, hwloc_obj_type_t type,
                            unsigned left) {
  for (unsigned before = 0; left > 0 && left != before;) {
    before = left;
    for (abel_domain *domain = topology->domains; domain < topology->domains + domains && left > 0;
         domain++) {
      /* Cores are not always reported. */
      bool has_place =
          domain->threads < max_u64(count_inside(topology->machine, domain->home, type), 1);
      domain->threads += has_place;
      left -= has_place;
    }
  }
  return left;
}

/* A few threads gain most from one cache, and stay in it. More are bound by memory, so they spread
 * in pairs over all caches and memory channels. Whole cores come before their other hardware
 * threads. */
static void deal_threads(abel_topology *topology, unsigned domains) {
  unsigned left = topology->threads;
  if (left <= QUEUE_GROUP_SIZE) left = deal_places(topology, 1, HWLOC_OBJ_CORE, left);
  left = deal_places(topology, (unsigned)min_u64(domains, divide_up(topology->threads, 2)),
                     HWLOC_OBJ_CORE, left);
  left = deal_places(topology, domains, HWLOC_OBJ_CORE, left);
  left = deal_places(topology, domains, HWLOC_OBJ_PU, left);
  for (unsigned next = 0; left > 0; left--, next = next + 1 < domains ? next + 1 : 0)
    topology->domains[next].threads++;
}

/* The domains that have threads are the first. */
static void number_threads(abel_topology *topology) {
  for (unsigned first = 0; first < topology->threads; topology->domain_count++) {
    abel_domain *domain = &topology->domains[topology->domain_count];
    if (first == 0 || domain->cache != domain[-1].cache)
      topology->sockets[topology->socket_count++] =
          (abel_socket){domain->cache, first, .first_group = topology->group_count};
    unsigned groups = (unsigned)divide_up(domain->threads, QUEUE_GROUP_SIZE);
    for (unsigned i = 0; i < domain->threads; i++) {
      topology->socket_of[first + i] = topology->socket_count - 1;
      topology->domain_of[first + i] = topology->domain_count;
      topology->group_of[first + i] = topology->group_count + i * groups / domain->threads;
    }
    topology->sockets[topology->socket_count - 1].threads += domain->threads;
    topology->sockets[topology->socket_count - 1].groups += groups;
    topology->group_count += groups;
    domain->first_thread = first;
    first += domain->threads;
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
  topology->widened = abel_usable_cpus(&topology->usable);
  abel_status status = load_machine(topology);
  if (status) return status;
  unsigned cpus = machine_cpus(topology->machine);
  if (cpus == 0) return abel_fail(ABEL_ERROR_SYSTEM, "the topology lists no CPU");
  unsigned threads = options->threads;
  if (threads == 0)
    status = abel_default_threads(&threads, (unsigned)min_u64(abel_own_cpu_quota(), cpus));
  if (status) return status;
  topology->threads = threads;
  topology->cpus = cpus;
  topology->crowded = threads > allowed_cpus(topology);
  topology->pinned = !options->no_pinning && threads > 1 && threads <= cpus &&
                     hwloc_topology_is_thissystem(topology->machine);

  topology->sockets = calloc(cpus, sizeof *topology->sockets);
  topology->domains = calloc(cpus, sizeof *topology->domains);
  topology->socket_of = calloc(threads, sizeof(unsigned));
  topology->domain_of = calloc(threads, sizeof(unsigned));
  topology->group_of = calloc(threads, sizeof(unsigned));
  if (!topology->sockets || !topology->domains || !topology->socket_of || !topology->domain_of ||
      !topology->group_of)
    return abel_out_of_memory();
  deal_threads(topology, find_domains(topology->machine, topology->domains));
  number_threads(topology);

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
  free(topology->group_of);
  free(topology->domain_of);
  free(topology->socket_of);
  free(topology->domains);
  free(topology->sockets);
  if (topology->machine) hwloc_topology_destroy(topology->machine);
}

static hwloc_const_cpuset_t home_of(const abel_topology *topology, unsigned thread) {
  return topology->domains[topology->domain_of[thread]].home->cpuset;
}

/* No tighter than the domain, within which the kernel can keep it clear of other programs. */
void abel_topology_pin(const abel_topology *topology, unsigned thread, pthread_t handle) {
  if (topology->pinned)
    hwloc_set_thread_cpubind(topology->machine, handle, home_of(topology, thread), 0);
  else if (topology->widened)
    pthread_setaffinity_np(handle, sizeof topology->usable, &topology->usable);
}

/* Moves this thread to those of its CPUs that `wanted` has, and restores its affinity. */
static void move_within(hwloc_const_cpuset_t wanted, int avoided) {
  cpu_set_t before;
  if (sched_getaffinity(0, sizeof before, &before)) return;
  cpu_set_t target = before;
  for (unsigned cpu = 0; cpu < CPU_SETSIZE; cpu++)
    if (!hwloc_bitmap_isset(wanted, cpu) || (int)cpu == avoided) CPU_CLR(cpu, &target);
  if (CPU_COUNT(&target) && sched_setaffinity(0, sizeof target, &target) == 0)
    sched_setaffinity(0, sizeof before, &before);
}

void abel_topology_go_home(const abel_topology *topology) {
  if (!topology->pinned) return;
  const int cpu = sched_getcpu();
  if (cpu >= 0 && !hwloc_bitmap_isset(home_of(topology, 0), (unsigned)cpu))
    move_within(home_of(topology, 0), cpu);
}

void abel_topology_avoid_cpu(const abel_topology *topology, unsigned thread, int cpu) {
  if (topology->pinned && cpu >= 0 && sched_getcpu() == cpu)
    move_within(home_of(topology, thread), cpu);
}
