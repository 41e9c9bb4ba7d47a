foreach(name apps loops out_of_memory runtimes speculation suite worklists)
  abel_add_stress(${name} ${name}.c harness.c)
endforeach()

foreach(name apps engines graphs)
  abel_add_stress(starved_${name} starved_${name}.c harness.c starve.c)
endforeach()

foreach(name out_of_memory starved_apps starved_engines starved_graphs)
  target_sources(stress_${name} PRIVATE scarcity.c)
  foreach(call aligned_alloc calloc malloc mmap posix_memalign pthread_create realloc strdup)
    target_link_options(stress_${name} PRIVATE LINKER:--wrap=${call})
  endforeach()
endforeach()
