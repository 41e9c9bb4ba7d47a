target_sources(abel_objects PRIVATE
  arrays.c
  bag.c
  barrier.c
  bitset.c
  chunk_pool.c
  cpu_quota.c
  do_all.c
  for_each.c
  memory.c
  pool.c
  reducer.c
  sort.c
  stats.c
  status.c
  topology.c
  wait.c
)
