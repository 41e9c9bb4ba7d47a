abel_add_suite(graphs borrow.c edge_arrays.c generate.c gr.c ids.c output.c transforms.c
                         transpose.c values.c)

abel_mark_quick(graphs)
