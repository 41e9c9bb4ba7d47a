abel_add_program(graph-gen SOURCES graph_gen.c)
abel_add_program(graph-convert SOURCES graph_convert.c info.c modes.c)
