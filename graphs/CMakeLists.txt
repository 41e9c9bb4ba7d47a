target_sources(abel_objects PRIVATE
  builder.c
  edge_arrays.c
  formats/format.c
  formats/gr.c
  generate.c
  graph.c
  ids.c
  mapping.c
  output.c
  sort_edges.c
  text_output.c
  transforms.c
  transpose.c
  validate.c
  values.c
)
