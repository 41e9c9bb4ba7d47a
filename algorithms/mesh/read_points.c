/* Points from a table. Two columns are x and y. Of more, the header or the options must say which
 * are, since "id x y" and "x y z" look alike. */
#include "algorithms/mesh/read.h"
#include "runtime/util.h"

#include <inttypes.h>
#include <strings.h>

#define NO_COLUMN UINT64_MAX

typedef struct point_table {
  uint64_t width;
  uint64_t columns[2]; /* of x and y */
  bool marks_seen[2];  /* a decimal point, and a decimal comma */
} point_table;

static char delimiter_of(const abel_line *line) {
  const abel_field row = abel_rest_of_line(line);
  for (const char *mark = ";\t|,"; *mark; mark++)
    if (memchr(row.text, *mark, row.size)) return *mark;
  return ' ';
}

static bool is_number(abel_field field) {
  abel_number number;
  return abel_parse_number(&number, field.text, field.size, '.') ||
         abel_parse_number(&number, field.text, field.size, ',');
}

static bool has_number(abel_line row) {
  for (abel_field field; abel_next_field(&row, &field);)
    if (is_number(field)) return true;
  return false;
}

/* By its heading, or by its number from 1. */
static uint64_t find_column(const abel_line *header, abel_field name) {
  abel_line row = header ? *header : (abel_line){0};
  abel_field heading;
  uint64_t number;
  for (uint64_t column = 0; header && abel_next_field(&row, &heading); column++)
    if (heading.size == name.size && strncasecmp(heading.text, name.text, name.size) == 0)
      return column;
  return abel_parse_id(&number, name.text, name.size) ? number - 1 : NO_COLUMN;
}

static bool find_columns(point_table *table, const abel_line *header, const char *names) {
  const size_t length = strcspn(names, ",");
  table->columns[0] = find_column(header, (abel_field){names, length});
  table->columns[1] = names[length] ? find_column(header, field_of(names + length + 1)) : NO_COLUMN;
  return table->columns[0] < table->width && table->columns[1] < table->width &&
         table->columns[0] != table->columns[1];
}

static abel_status choose_columns(point_table *table, const abel_line *header,
                                  const abel_line *first) {
  static const char *const usual[] = {
      "x,y", "lon,lat", "lng,lat", "long,lat", "longitude,latitude", "easting,northing"};
  const abel_input *input = first->input;
  if (input->options.columns)
    return find_columns(table, header, input->options.columns)
               ? ABEL_OK
               : abel_fail(ABEL_ERROR_ARGUMENT,
                           "%s: -columns %s does not name two of its columns, as X,Y", input->name,
                           input->options.columns);
  for (size_t i = 0; i < sizeof usual / sizeof(char *); i++)
    if (find_columns(table, header, usual[i])) return ABEL_OK;
  if (table->width == 2 && find_columns(table, NULL, "1,2")) return ABEL_OK;
  return abel_reject(input, first->at,
                     "its rows have %" PRIu64
                     " field%s, but a point has two; -columns X,Y says which they are",
                     table->width, table->width == 1 ? "" : "s");
}

static abel_status read_row(abel_point *point, point_table *table, abel_line *line) {
  const char *start = line->at;
  double *const values[] = {&point->x, &point->y};
  abel_status status = ABEL_OK;
  uint64_t column = 0;
  for (abel_field field; !status && abel_next_field(line, &field); column++) {
    if (column == 0 && (abel_field_is(field, "total") || abel_field_is(field, "totals") ||
                        abel_field_is(field, "sum")))
      return abel_reject(
          line->input, start,
          "this looks like a row of totals; remove it, or give that point another name");
    if (column != table->columns[0] && column != table->columns[1]) continue;
    const bool comma = memchr(field.text, ',', field.size);
    table->marks_seen[0] |= memchr(field.text, '.', field.size) != NULL;
    table->marks_seen[1] |= comma;
    line->decimal_mark = comma ? ',' : '.';
    status = abel_read_coordinate(values[column == table->columns[1]], line, field);
  }
  if (!status && (column > table->width || column <= max_u64(table->columns[0], table->columns[1])))
    status = abel_reject(line->input, start,
                         "this row has %" PRIu64 " fields, but the first has %" PRIu64, column,
                         table->width);
  if (!status && table->marks_seen[0] && table->marks_seen[1])
    status = abel_reject(
        line->input, start,
        "coordinates have both points and commas, so it is unclear which is the decimal mark");
  return status;
}

static uint64_t count_lines(abel_line line) {
  uint64_t count = 0;
  for (; line.at < line.limit; next_line(&line)) count++;
  return count;
}

static abel_status read_table(abel_mesh *mesh, abel_line line) {
  const abel_input *input = line.input;
  abel_line header = {0};
  for (bool forced = input->options.header;; forced = false) { /* titles, and then the header */
    line.delimiter = delimiter_of(&line);
    if (!forced && has_number(line)) break;
    if (header.at) abel_remark(input, header.at, "this line is taken for a title");
    header = line;
    next_line(&line);
    if (!abel_skip_void_lines(&line)) return ABEL_OK;
  }
  /* Headings that are fewer than the fields may stand over the wrong ones. */
  point_table table = {abel_count_fields(line)};
  const bool headed =
      header.at && header.delimiter == line.delimiter && abel_count_fields(header) >= table.width;
  if (headed && line.delimiter != ' ') table.width = abel_count_fields(header);
  abel_status status = choose_columns(&table, headed ? &header : NULL, &line);
  const uint64_t most = count_lines(line);
  if (!status && most > MOST_POINTS)
    status = abel_reject(input, NULL, "a mesh has at most %u points", MOST_POINTS);
  if (!status &&
      !(mesh->points = abel_alloc(input->runtime, most, sizeof *mesh->points, ABEL_INTERLEAVED)))
    status = ABEL_ERROR_MEMORY;
  for (; !status && abel_skip_void_lines(&line); next_line(&line))
    status = read_row(&mesh->points[mesh->point_count++], &table, &line);
  if (!status && table.marks_seen[1])
    abel_remark(input, NULL, "commas in its coordinates are taken for decimal marks");
  return status;
}

/* "N 2 attributes markers", where the rows after it have just so many fields. */
static bool looks_like_nodes(abel_line line) {
  uint64_t numbers[4];
  abel_field field;
  for (size_t i = 0; i < COUNT_OF(numbers); i++)
    if (!abel_next_field(&line, &field) || !abel_parse_id(&numbers[i], field.text, field.size))
      return false;
  if (!line_is_over(&line) || numbers[1] != 2 || numbers[3] > 1) return false;
  next_line(&line);
  return !line.input->options.columns && abel_skip_void_lines(&line) &&
         abel_count_fields(line) == 3 + numbers[2] + numbers[3];
}

abel_status abel_points_read(abel_mesh *mesh, abel_runtime *runtime, const char *path,
                             const abel_read_options *options) {
  *mesh = (abel_mesh){0};
  abel_input input;
  abel_status status = abel_open_text(&input, runtime, path, options);
  abel_line line = status ? (abel_line){0} : abel_first_line(&input);
  if (!status && abel_skip_void_lines(&line))
    status = abel_has_suffix(input.content, ".node") || looks_like_nodes(line)
                 ? abel_read_node_lines(mesh, &line)
                 : read_table(mesh, line);
  abel_input_close(&input);
  if (status) abel_mesh_release(mesh);
  return status;
}
