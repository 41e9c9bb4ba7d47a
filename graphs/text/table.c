#include "graphs/text/table.h"

#include "runtime/util.h"

#include <ctype.h>
#include <inttypes.h>

enum { SAMPLE_ROWS = 500, MOST_LEADING_ROWS = 8, COUNTED_COLUMNS = 64 };

/* Words of a header, in lower case and without punctuation. */
#define SOURCE_WORDS                                                                               \
  " source src from u start head node1 id1 n1 v1 vertex1 origin fromnodeid fromnode fromid "       \
  "sourceid srcid sourcenode startid startnode "
#define DESTINATION_WORDS                                                                          \
  " target dst dest destination tgt to v end tail node2 id2 n2 v2 vertex2 tonodeid tonode toid "   \
  "targetid dstid targetnode endid endnode "
#define WEIGHT_WORDS                                                                               \
  " weight weights w wt cost distance dist length km value capacity rating count score "
#define OTHER_WORDS " id index key time timestamp ts date year type label "

typedef struct sample {
  abel_line rows[SAMPLE_ROWS]; /* neither blank nor comments */
  size_t count;
} sample;

static abel_field field_at(abel_line row, uint64_t column) {
  abel_field field;
  while (abel_next_field(&row, &field) && column > 0) column--;
  return field;
}

static bool is_number(abel_field field) {
  abel_number number;
  return abel_parse_number(&number, field.text, field.size, '.') ||
         abel_parse_number(&number, field.text, field.size, ',');
}

/* Negative and fractional ids are mistakes rather than names. Digits beyond 64 bits are a name. */
static bool is_name(abel_field field) {
  uint64_t id;
  if (field.size == 0 || abel_parse_id(&id, field.text, field.size)) return false;
  return !is_number(field) || isalpha((unsigned char)field.text[0]) ||
         strspn(field.text, "0123456789") >= field.size;
}

static bool is_among(abel_field field, const char *words) {
  char word[24] = " ";
  size_t length = 1;
  for (size_t i = 0; i < field.size; i++) {
    if (length + 2 == sizeof word || (unsigned char)field.text[i] > '~') return false;
    if (isalnum((unsigned char)field.text[i])) word[length++] = (char)(field.text[i] | ' ');
  }
  word[length] = ' ';
  return strstr(words, word) != NULL;
}

static uint64_t column_named(abel_line row, const char *words) {
  abel_field field;
  for (uint64_t column = 0; abel_next_field(&row, &field); column++)
    if (is_among(field, words)) return column;
  return ABEL_NO_COLUMN;
}

static void take_sample(sample *taken, abel_line line) {
  for (taken->count = 0; taken->count < SAMPLE_ROWS && abel_skip_void_lines(&line);
       next_line(&line))
    taken->rows[taken->count++] = line;
}

/* The delimiter that makes the rows most like "number number number". */
static char choose_delimiter(const sample *taken) {
  char best = ' ';
  size_t best_score = 0;
  for (const char *delimiter = "\t;,| "; *delimiter; delimiter++) {
    size_t score = 0;
    for (size_t i = 0; i < taken->count; i++) {
      abel_line row = taken->rows[i];
      row.delimiter = *delimiter;
      if (field_at(row, 1).size == 0) continue;
      score += 2U + is_number(field_at(row, 0)) + is_number(field_at(row, 1)) +
               2U * is_number(field_at(row, 2));
      score -= field_at(row, 0).misquoted || field_at(row, 1).misquoted;
    }
    if (score > best_score) best = *delimiter;
    best_score = max_u64(best_score, score);
  }
  return best;
}

static uint64_t usual_width(const sample *taken, size_t first) {
  size_t rows[COUNTED_COLUMNS] = {0};
  uint64_t usual = 0;
  for (size_t i = first; i < taken->count; i++) {
    uint64_t width = abel_count_fields(taken->rows[i]);
    rows[width % COUNTED_COLUMNS]++;
    if (width >= 2 && (usual == 0 || rows[width % COUNTED_COLUMNS] > rows[usual % COUNTED_COLUMNS]))
      usual = width;
  }
  return max_u64(usual, 2);
}

static bool recurs(const sample *taken, size_t first, abel_field word) {
  for (size_t i = first; i < taken->count; i++)
    for (uint64_t column = 0; column < 2; column++) {
      abel_field other = field_at(taken->rows[i], column);
      if (other.size == word.size && memcmp(other.text, word.text, word.size) == 0) return true;
    }
  return false;
}

/* Returns how many rows lie up to and including a header that names both ends. */
static size_t find_named_header(abel_table *table, const sample *taken) {
  for (size_t i = 0; i < min_u64(taken->count, MOST_LEADING_ROWS); i++) {
    abel_line row = taken->rows[i];
    uint64_t source = column_named(row, SOURCE_WORDS);
    uint64_t destination = column_named(row, DESTINATION_WORDS);
    bool whole = i + 1 == taken->count || abel_count_fields(row) >= usual_width(taken, i + 1);
    if (source != ABEL_NO_COLUMN && destination != ABEL_NO_COLUMN && whole &&
        max_u64(source, destination) < max_u64(usual_width(taken, i + 1), 2) &&
        !recurs(taken, i + 1, field_at(row, source)) &&
        !recurs(taken, i + 1, field_at(row, destination))) {
      table->source = source;
      table->destination = destination;
      return i + 1;
    }
    /* A header comes before anything that looks like an edge. */
    if (abel_count_fields(row) == usual_width(taken, i) && abel_count_fields(row) >= 2) break;
    if (is_number(field_at(row, 0)) && is_number(field_at(row, 1))) break;
  }
  return 0;
}

static size_t count_names(const abel_table *table, abel_line row) {
  return (size_t)is_name(field_at(row, table->source)) + is_name(field_at(row, table->destination));
}

/* Among numbers, a stray word is an error and no reason to call everything a name. */
static bool has_names(const abel_table *table, const sample *taken, size_t first) {
  size_t leading = first;
  while (leading < taken->count && count_names(table, taken->rows[leading]) > 0) leading++;
  if (leading - first >= MOST_LEADING_ROWS || leading == taken->count) return leading > first;
  size_t names = 0;
  for (size_t i = leading; i < taken->count; i++) names += count_names(table, taken->rows[i]);
  return 3 * names > 2 * (taken->count - leading);
}

/* Returns how many rows are titles, or a header in words of its own. */
static size_t find_leading_rows(const abel_table *table, const sample *taken) {
  size_t rows = 0;
  uint64_t width = usual_width(taken, 0);
  for (; rows + 1 < taken->count && rows < MOST_LEADING_ROWS; rows++) {
    abel_line row = taken->rows[rows];
    bool lone = abel_count_fields(row) == 1 && (rows == 0 || !is_number(field_at(row, 0)));
    if (!table->body.names) {
      if (lone || count_names(table, row) == 2 ||
          (count_names(table, row) && count_names(table, taken->rows[rows + 1]) == 2))
        continue;
      break;
    }
    if (width > 2 && is_name(field_at(row, 2)) && is_number(field_at(taken->rows[rows + 1], 2)))
      return rows + 1;
    if (!lone) break;
  }
  return rows;
}

static void find_weights(abel_table *table, const abel_line *header, abel_line first_row) {
  if (table->columns == 2) return;
  table->weight = header ? column_named(*header, WEIGHT_WORDS) : ABEL_NO_COLUMN;
  uint64_t next = max_u64(table->source, table->destination) + 1;
  if (table->weight != ABEL_NO_COLUMN || next == table->columns) return;
  abel_field value = field_at(first_row, next);
  if (header ? is_number(value) && !is_among(field_at(*header, next), OTHER_WORDS)
             : !abel_field_is(value, "{}"))
    table->weight = next;
}

/* Whether the mark might as well part thousands, as in 1,180. */
static bool may_part_thousands(abel_field field, const char *mark) {
  const char *digits = field.text + (field.text[0] == '-');
  return mark - digits >= 1 && mark - digits <= 3 && digits[0] != '0' &&
         field.text + field.size - mark == 4;
}

/* Semicolons suggest decimal commas, and other delimiters points. A clear case overrules that. */
static abel_status find_decimal_mark(abel_table *table, const sample *taken, size_t first) {
  char expected = table->body.decimal_mark = table->body.delimiter == ';' ? ',' : '.';
  char other = expected == ',' ? '.' : ',';
  abel_field unclear = {0};
  for (size_t i = first; i < taken->count; i++) {
    abel_field field = field_at(taken->rows[i], table->weight);
    if (memchr(field.text, expected, field.size)) return ABEL_OK;
    const char *mark = memchr(field.text, other, field.size);
    if (mark && !may_part_thousands(field, mark)) {
      table->body.decimal_mark = other;
      return ABEL_OK;
    }
    if (mark && !unclear.text) unclear = field;
  }
  if (!unclear.text) return ABEL_OK;
  return abel_reject(table->body.input, unclear.text,
                     "in the weight '%.*s', the '%c' may mark decimals or thousands; write '%c' "
                     "for decimals, and nothing for thousands",
                     ABEL_QUOTE(unclear), other, expected);
}

/* "nodes edges", which only a third column in the other rows tells from an edge. */
static size_t find_size_row(abel_table *table, const sample *taken, size_t first) {
  if (first + 1 >= taken->count || table->body.names) return first;
  abel_line row = taken->rows[first];
  abel_field nodes = field_at(row, 0);
  abel_field edges = field_at(row, 1);
  if (abel_count_fields(row) != 2 ||
      !abel_parse_id(&table->declared_nodes, nodes.text, nodes.size) ||
      !abel_parse_id(&table->declared_edges, edges.text, edges.size))
    return first;
  table->size_row = row.at;
  return first + (usual_width(taken, first + 1) > 2);
}

/* After the opening comments, a name may start with a comment mark. */
static abel_line end_of_comments(abel_line line, const sample *taken) {
  line.at = taken->count ? taken->rows[0].at : line.limit;
  return line;
}

static void remark_on_hashtags(abel_line line, const char *body) {
  for (line.names = true; line.at < body; next_line(&line))
    if ((*line.at == '#' || *line.at == '%') && !abel_line_is_comment(&line))
      abel_remark(line.input, line.at, "taken as a comment; quote a name that starts with '%c'",
                  *line.at);
}

abel_status abel_find_table(abel_table *table, const abel_input *input, bool names) {
  *table = (abel_table){abel_first_line(input), 2, 0, 1, ABEL_NO_COLUMN};
  sample taken;
  take_sample(&taken, table->body);
  table->body.delimiter = choose_delimiter(&taken);
  take_sample(&taken, table->body);
  table->body = end_of_comments(table->body, &taken);

  size_t first = max_u64(find_named_header(table, &taken), input->options.header && taken.count);
  table->body.names = names || has_names(table, &taken, first);
  if (first == 0) first = find_leading_rows(table, &taken);
  for (size_t i = 0; i < first; i++) {
    abel_field row = abel_rest_of_line(&taken.rows[i]);
    abel_remark(input, row.text, "taken as a header, not an edge: %.*s", ABEL_QUOTE(row));
  }
  if (table->body.names) remark_on_hashtags(abel_first_line(input), table->body.at);
  abel_line header = first ? taken.rows[first - 1] : table->body;
  bool headed = first > 0;
  if (headed) {
    table->body.at = header.at;
    next_line(&table->body);
  }
  if (!table->body.names && table->body.delimiter == '\t' &&
      table->source + table->destination == 1)
    table->body.delimiter = ' '; /* between numbers, tabs and spaces may mix */
  take_sample(&taken, table->body);

  first = find_size_row(table, &taken, 0);
  if (first == taken.count) return ABEL_OK;
  if (first) table->body.at = taken.rows[first].at;
  table->columns =
      max_u64(usual_width(&taken, first), max_u64(table->source, table->destination) + 1);
  if (input->options.no_weights) return ABEL_OK;
  find_weights(table, headed && abel_count_fields(header) >= table->columns ? &header : NULL,
               taken.rows[first]);
  uint64_t unused =
      table->columns - 2 - (table->weight != ABEL_NO_COLUMN && table->weight < table->columns);
  if (unused)
    abel_remark(input, NULL, "ignoring %" PRIu64 " of its %" PRIu64 " columns%s", unused,
                table->columns, table->weight == ABEL_NO_COLUMN ? ", as none holds weights" : "");
  return table->weight == ABEL_NO_COLUMN ? ABEL_OK : find_decimal_mark(table, &taken, first);
}
