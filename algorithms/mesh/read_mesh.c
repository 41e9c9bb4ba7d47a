/* Triangle's text formats. Each file has sections of a count, and then that many numbered lines. */
#include "algorithms/mesh/read.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

abel_status abel_open_text(abel_input *input, abel_runtime *runtime, const char *path,
                           const abel_read_options *options) {
  abel_status status = abel_input_open(input, runtime, path, options);
  return status ? status : abel_input_decode(input);
}

abel_status abel_read_coordinate(double *value, const abel_line *line, abel_field field) {
  abel_number number;
  if (!abel_parse_number(&number, field.text, field.size, line->decimal_mark))
    return abel_reject(line->input, field.text, "expected a coordinate, not '%.*s'",
                       ABEL_QUOTE(field));
  if (is_coordinate(*value = number_value(number))) return ABEL_OK;
  return abel_reject(line->input, field.text,
                     "the coordinate is %.*s, but must be zero, or between 1e-60 and 1e60 in size",
                     ABEL_QUOTE(field));
}

typedef struct section {
  const char *what;
  uint64_t count;
  uint64_t numbers[3]; /* the rest of its first line, which may be missing */
} section;

/* Each line takes more than four bytes, so a count beyond that is refused before it takes memory.
 */
static abel_status begin_section(section *part, abel_line *line, size_t most_numbers,
                                 uint64_t most) {
  if (!abel_skip_void_lines(line))
    return abel_reject(line->input, NULL, "it ends before the number of %ss", part->what);
  abel_status status = take_id(line, &part->count, "count");
  for (size_t i = 0; i < most_numbers && !status && !line_is_over(line); i++)
    status = take_id(line, &part->numbers[i], "count");
  if (!status) status = require_line_over(line);
  if (!status && (part->count > most || part->count > line->input->bytes.size / 4))
    status = abel_reject(line->input, line->at,
                         "it is too short for %" PRIu64 " %ss, or they are too many", part->count,
                         part->what);
  next_line(line);
  return status;
}

static abel_status begin_row(uint64_t *id, abel_line *line, const section *part, uint64_t done) {
  if (abel_skip_void_lines(line)) return take_id(line, id, "number");
  return abel_reject(line->input, NULL, "it ends after %" PRIu64 " of its %" PRIu64 " %ss", done,
                     part->count, part->what);
}

static abel_status require_end(abel_line *line, const section *part) {
  return abel_skip_void_lines(line)
             ? abel_reject(line->input, line->at,
                           "it has more than the %" PRIu64 " %ss that it declares", part->count,
                           part->what)
             : ABEL_OK;
}

static abel_status take_coordinate(double *value, abel_line *line) {
  abel_field field;
  abel_status status = abel_take_field(line, &field, "coordinate");
  return status ? status : abel_read_coordinate(value, line, field);
}

abel_status abel_read_node_lines(abel_mesh *mesh, abel_line *line) {
  const abel_input *input = line->input;
  const char *start = line->at;
  section part = {"point", .numbers = {2}};
  abel_status status = begin_section(&part, line, 3, MOST_POINTS);
  if (status) return status;
  if (part.numbers[0] != 2)
    return abel_reject(input, start, "its points have %" PRIu64 " dimensions, not 2",
                       part.numbers[0]);
  if (part.numbers[1]) abel_remark(input, NULL, "its points' attributes are not kept");
  if (!(mesh->points =
            abel_alloc(input->runtime, part.count, sizeof *mesh->points, ABEL_INTERLEAVED)))
    return ABEL_ERROR_MEMORY;
  for (uint64_t id = 0; mesh->point_count < part.count && !status; next_line(line)) {
    if ((status = begin_row(&id, line, &part, mesh->point_count))) break;
    if (mesh->point_count == 0) mesh->first_id = id == 1;
    if (id != mesh->first_id + mesh->point_count)
      return abel_reject(
          input, line->at - 1,
          "this is point %" PRIu64 ", but points must be numbered in order from 0 or 1", id);
    abel_point *point = &mesh->points[mesh->point_count++];
    if (!(status = take_coordinate(&point->x, line))) status = take_coordinate(&point->y, line);
  }
  return status ? status : require_end(line, &part);
}

/* What follows the points of a row, such as a marker, is passed over. */
static abel_status read_rows(uint32_t *points, size_t each, abel_line *line, const section *part,
                             const abel_mesh *mesh) {
  abel_status status = ABEL_OK;
  for (uint64_t row = 0, id; row < part->count && !status; row++, next_line(line)) {
    status = begin_row(&id, line, part, row);
    for (size_t i = 0; i < each && !status; i++)
      if (!(status = take_node(line, &id, mesh->first_id, mesh->point_count)))
        *points++ = (uint32_t)(id - mesh->first_id);
  }
  return status;
}

static abel_status read_triangles(abel_mesh *mesh, abel_line *line) {
  section part = {"triangle", .numbers = {3}};
  abel_status status = begin_section(&part, line, 2, MOST_TRIANGLES);
  if (status) return status;
  if (part.numbers[0] != 3)
    return abel_reject(line->input, NULL, "its triangles have %" PRIu64 " points, not 3",
                       part.numbers[0]);
  if (part.numbers[1]) abel_remark(line->input, NULL, "its triangles' attributes are not kept");
  if (!(mesh->triangles = abel_alloc(line->input->runtime, part.count, sizeof *mesh->triangles,
                                     ABEL_INTERLEAVED)))
    return ABEL_ERROR_MEMORY;
  mesh->triangle_count = (uint32_t)part.count;
  status = read_rows((uint32_t *)mesh->triangles, 3, line, &part, mesh);
  return status ? status : require_end(line, &part);
}

/* Holes and regions follow the segments, but the triangles already say where those are. */
static abel_status read_segments(abel_mesh *mesh, abel_line *line) {
  section points = {"point"};
  section part = {"segment"};
  abel_status status = begin_section(&points, line, 3, MOST_POINTS);
  for (uint64_t row = 0, id; row < points.count && !status; row++, next_line(line))
    status = begin_row(&id, line, &points, row);
  if (!status) status = begin_section(&part, line, 1, UINT32_MAX);
  if (status) return status;
  if (!(mesh->segments =
            abel_alloc(line->input->runtime, part.count, sizeof *mesh->segments, ABEL_LOCAL)))
    return ABEL_ERROR_MEMORY;
  mesh->segment_count = (uint32_t)part.count;
  status = read_rows((uint32_t *)mesh->segments, 2, line, &part, mesh);
  return status || !abel_skip_void_lines(line) || abel_count_fields(*line) == 1
             ? status
             : require_end(line, &part);
}

abel_status abel_mesh_read(abel_mesh *mesh, abel_runtime *runtime, const char *base,
                           const abel_read_options *options) {
  static abel_status (*const readers[MESH_FILES])(abel_mesh *, abel_line *) = {
      abel_read_node_lines, read_triangles, read_segments};
  *mesh = (abel_mesh){0};
  abel_status status = ABEL_OK;
  for (size_t file = 0; file < MESH_FILES && !status; file++) {
    char path[PATH_MAX];
    if ((status = abel_mesh_path(path, base, file)) ||
        (readers[file] == read_segments && access(path, F_OK)))
      break;
    abel_input input;
    if (!(status = abel_open_text(&input, runtime, path, options))) {
      abel_line line = abel_first_line(&input);
      status = readers[file](mesh, &line);
    }
    abel_input_close(&input);
  }
  if (status) abel_mesh_release(mesh);
  return status;
}
