/* A mesh as Triangle's three files, and as a drawing. */
#include "algorithms/mesh/mesh.h"
#include "graphs/io/input.h"
#include "graphs/io/text_output.h"
#include "runtime/status.h"

#include <abel/bitset.h>

#include <errno.h>
#include <stdio.h>
#include <string.h>

abel_status abel_mesh_path(char path[PATH_MAX], const char *base, size_t file) {
  static const char *const suffixes[MESH_FILES] = {".node", ".ele", ".poly"};
  size_t length = strlen(base);
  for (size_t i = 0; i < MESH_FILES; i++)
    if (abel_has_suffix(base, suffixes[i])) length -= strlen(suffixes[i]);
  if (length + strlen(suffixes[file]) >= PATH_MAX) return abel_fail_errno(base, ENAMETOOLONG);
  snprintf(path, PATH_MAX, "%.*s%s", (int)length, base, suffixes[file]);
  return ABEL_OK;
}

typedef struct mesh_lines {
  const abel_mesh *mesh;
  const uint64_t *on_segment; /* a bit for each point */
} mesh_lines;

static void format_points(abel_text *text, uint64_t begin, uint64_t end, const void *context) {
  const mesh_lines *job = context;
  for (uint64_t point = begin; point < end; point++) {
    abel_put_u64(text, job->mesh->first_id + point);
    for (uint64_t i = 2 * point; i < 2 * point + 2; i++) {
      abel_put_char(text, ' ');
      abel_put_value(text, (abel_values){ABEL_F64, job->mesh->points}, i);
    }
    abel_put_string(text, abel_bit_test(job->on_segment, point) ? " 1\n" : " 0\n");
  }
}

static void format_row(abel_text *text, const abel_mesh *mesh, uint64_t row, const uint32_t *points,
                       size_t count, const char *ending) {
  abel_put_u64(text, mesh->first_id + row);
  for (size_t i = 0; i < count; i++) {
    abel_put_char(text, ' ');
    abel_put_u64(text, (uint64_t)mesh->first_id + points[i]);
  }
  abel_put_string(text, ending);
}

static void format_triangles(abel_text *text, uint64_t begin, uint64_t end, const void *context) {
  const abel_mesh *mesh = context;
  for (uint64_t row = begin; row < end; row++)
    format_row(text, mesh, row, mesh->triangles[row], 3, "\n");
}

static void format_segments(abel_text *text, uint64_t begin, uint64_t end, const void *context) {
  const abel_mesh *mesh = context;
  for (uint64_t row = begin; row < end; row++)
    format_row(text, mesh, row, mesh->segments[row], 2, " 1\n");
}

static abel_status write_files(abel_output files[MESH_FILES], abel_runtime *runtime,
                               const mesh_lines *job, const char *base) {
  const abel_mesh *mesh = job->mesh;
  char paths[MESH_FILES][PATH_MAX];
  for (size_t file = 0; file < MESH_FILES; file++) {
    abel_status status = abel_mesh_path(paths[file], base, file);
    if (status) return status;
  }
  for (size_t file = 0; file < MESH_FILES; file++)
    abel_output_open(&files[file], runtime, paths[file]);
  abel_output_print(&files[0], "%u 2 0 1\n", mesh->point_count);
  abel_output_formatted(&files[0], runtime, mesh->point_count, format_points, job);
  abel_output_print(&files[1], "%u 3 0\n", mesh->triangle_count);
  abel_output_formatted(&files[1], runtime, mesh->triangle_count, format_triangles, mesh);
  abel_output_print(&files[2], "0 2 0 0\n%u 1\n", mesh->segment_count);
  abel_output_formatted(&files[2], runtime, mesh->segment_count, format_segments, mesh);
  abel_output_print(&files[2], "0\n");
  return abel_output_close_all(files, MESH_FILES);
}

abel_status abel_mesh_write(abel_runtime *runtime, const abel_mesh *mesh, const char *base) {
  abel_status status = abel_validate_mesh(mesh);
  if (status) return status;
  if (mesh->first_id > 1)
    return abel_fail(ABEL_ERROR_ARGUMENT, "the first id is %u, but must be 0 or 1", mesh->first_id);
  uint64_t *on_segment = abel_bitset_create(runtime, mesh->point_count);
  abel_output *files = abel_alloc(runtime, MESH_FILES, sizeof *files, ABEL_LOCAL);
  for (size_t i = 0; on_segment && i < 2 * (size_t)mesh->segment_count; i++)
    abel_bit_set(on_segment, mesh->segments[i / 2][i % 2]);
  status = on_segment && files ? write_files(files, runtime, &(mesh_lines){mesh, on_segment}, base)
                               : ABEL_ERROR_MEMORY;
  abel_free(on_segment);
  abel_free(files);
  return status;
}

/* The drawing's units are whole numbers, which no locale spells otherwise, and y runs down. */
enum { DRAWING_SIZE = 1000000, MARGIN = DRAWING_SIZE / 100, UNITS_PER_PIXEL = 1000 };

typedef struct drawing {
  const abel_mesh *mesh;
  abel_point corner; /* upper left */
  double scale;
  const uint32_t *points; /* of the shapes to draw */
  size_t each;
} drawing;

/* Viewers refuse a very long attribute, so a path has a limited number of shapes. */
static void draw_shapes(abel_text *text, uint64_t begin, uint64_t end, const void *context) {
  enum { SHAPES_PER_PATH = 256 };
  const drawing *job = context;
  for (uint64_t shape = begin; shape < end; shape++) {
    if ((shape - begin) % SHAPES_PER_PATH == 0) abel_put_string(text, "<path d=\"");
    for (size_t i = 0; i < job->each; i++) {
      const abel_point point = job->mesh->points[job->points[shape * job->each + i]];
      abel_put_char(text, i ? ' ' : 'M');
      abel_put_u64(text, MARGIN + (uint64_t)((point.x - job->corner.x) * job->scale));
      abel_put_char(text, ' ');
      abel_put_u64(text, MARGIN + (uint64_t)((job->corner.y - point.y) * job->scale));
    }
    abel_put_string(text, shape + 1 == end || (shape + 1 - begin) % SHAPES_PER_PATH == 0 ? "z\"/>\n"
                                                                                         : "z");
  }
}

abel_status abel_mesh_write_svg(abel_runtime *runtime, const abel_mesh *mesh, const char *path) {
  abel_status status = abel_validate_mesh(mesh);
  if (status) return status;
  abel_point low = mesh->point_count ? mesh->points[0] : (abel_point){0};
  abel_point high = low;
  for (const abel_point *at = mesh->points; at && at < mesh->points + mesh->point_count; at++) {
    low = (abel_point){fmin(low.x, at->x), fmin(low.y, at->y)};
    high = (abel_point){fmax(high.x, at->x), fmax(high.y, at->y)};
  }
  drawing job = {mesh,
                 {low.x, high.y},
                 same_point(low, high) ? 0 : DRAWING_SIZE / fmax(high.x - low.x, high.y - low.y),
                 (const uint32_t *)mesh->triangles,
                 3};
  const unsigned width = 2 * MARGIN + (unsigned)((high.x - low.x) * job.scale);
  const unsigned height = 2 * MARGIN + (unsigned)((high.y - low.y) * job.scale);
  const unsigned stroke =
      1 + (unsigned)fmin(UNITS_PER_PIXEL, DRAWING_SIZE / 25.0 / sqrt(mesh->triangle_count + 1.0));
  abel_output output;
  abel_output_open(&output, runtime, path);
  abel_output_print(&output,
                    "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%u\" height=\"%u\" "
                    "viewBox=\"0 0 %u %u\">\n",
                    width / UNITS_PER_PIXEL, height / UNITS_PER_PIXEL, width, height);
  abel_output_print(
      &output,
      "<g fill=\"#eaf1f8\" stroke=\"#35597e\" stroke-width=\"%u\" stroke-linejoin=\"round\">\n",
      stroke);
  abel_output_formatted(&output, runtime, mesh->triangle_count, draw_shapes, &job);
  abel_output_print(
      &output,
      "</g>\n<g fill=\"none\" stroke=\"#c2410c\" stroke-width=\"%u\" stroke-linejoin=\"round\">\n",
      3 * stroke);
  job.points = (const uint32_t *)mesh->segments;
  job.each = 2;
  abel_output_formatted(&output, runtime, mesh->segment_count, draw_shapes, &job);
  abel_output_print(&output, "</g>\n</svg>\n");
  return abel_output_close(&output);
}
