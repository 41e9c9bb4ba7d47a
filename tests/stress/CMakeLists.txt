foreach(name apps loops out_of_memory runtimes speculation suite worklists)
  abel_add_stress(${name} ${name}.c harness.c)
endforeach()

target_sources(stress_out_of_memory PRIVATE scarcity.c)
foreach(call aligned_alloc calloc malloc mmap posix_memalign pthread_create realloc strdup)
  target_link_options(stress_out_of_memory PRIVATE LINKER:--wrap=${call})
endforeach()
