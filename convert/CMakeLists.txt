abel_add_program(graph-gen SOURCES graph_gen.c)
