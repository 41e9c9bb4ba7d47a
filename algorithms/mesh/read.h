/* What the readers of points and of meshes share. */
#ifndef ABEL_ALGORITHMS_MESH_READ_H
#define ABEL_ALGORITHMS_MESH_READ_H

#include "algorithms/mesh/mesh.h"
#include "graphs/text/line.h"

/* Close it after a failure too. */
abel_status abel_open_text(abel_input *input, abel_runtime *runtime, const char *path,
                           const abel_read_options *options);

abel_status abel_read_coordinate(double *value, const abel_line *line, abel_field field);

/* Triangle's .node, from its first line that is not void. */
abel_status abel_read_node_lines(abel_mesh *mesh, abel_line *line);

#endif
