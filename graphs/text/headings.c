#include "graphs/text/headings.h"

#include "runtime/util.h"

#include <ctype.h>

enum { LONGEST_HEADING = 64, MOST_PREFERRED = 16, MOST_TWINS_TRIED = 16, UNLISTED = 1000 };

/* The ranks of weights: the caller's headings, headings with one of those words, and the same
 * for the lists below. */
enum { HAS_PREFERRED = MOST_PREFERRED, IS_KNOWN = 2 * MOST_PREFERRED, HAS_KNOWN = 96 };

/* Where a header has several of a list, the earliest in the list wins. */
static const char source_words[] =
    "source src from fromnodeid fromnode fromid sourceid srcid sourcenode startid startnode "
    "subject node1 nodea id1 n1 v1 vertex1 u origin head start";
static const char destination_words[] =
    "target dst dest destination tgt to tonodeid tonode toid targetid dstid targetnode endid "
    "endnode object node2 nodeb id2 n2 v2 vertex2 v tail end";
#define PLAIN_DESTINATIONS "target dst dest destination tgt to"
const char *const abel_plain_end_words[2] = {"source src from origin", PLAIN_DESTINATIONS};
static const char node_like_words[] = "node1 nodea id1 n1 v1 vertex1 u origin head start";
static const char weight_words[] =
    "weight weights w wt cost distance dist length km traveltime duration capacity rating "
    "combinedscore score value count";
static const char weight_parts[] = "weight cost distance dist length km duration capacity score";
static const char time_parts[] = "time timestamp ts date datetime year month day created since";
static const char place_parts[] = "node vertex id station stop city airport";
static const char other_parts[] = "id index key code type label lat lon lng latitude longitude";

/* A heading in lower case. It is empty if the heading is long, or is not ASCII. */
typedef struct wording {
  char words[2 * LONGEST_HEADING]; /* "creationDate" is "creation date" */
  char joined[LONGEST_HEADING];
} wording;

/* Neo4j writes "name:type", and for the ends "name:START_ID(group)". */
static abel_field without_annotations(abel_field heading) {
  for (size_t i = 1; i < heading.size; i++)
    if (heading.text[i] == '(' || heading.text[i] == '[') heading.size = i;
  const char *colon = memchr(heading.text, ':', heading.size);
  if (!colon) return heading;
  const abel_field name = {heading.text, (size_t)(colon - heading.text)};
  const abel_field type = {colon + 1, heading.size - name.size - 1};
  bool is_end = abel_field_is(type, "start_id") || abel_field_is(type, "end_id");
  return is_end || name.size == 0 ? type : name;
}

static wording wording_of(abel_field heading) {
  if (abel_is_attributes(heading)) return (wording){0};
  heading = without_annotations(heading);
  wording found = {0};
  size_t letters = 0;
  size_t length = 0;
  for (size_t i = 0; i < heading.size; i++) {
    unsigned char letter = (unsigned char)heading.text[i];
    if (letter > '~' || letters + 1 == LONGEST_HEADING) return (wording){0};
    if (!isalnum(letter)) continue;
    unsigned char before = letters ? (unsigned char)heading.text[i - 1] : '0';
    if (!isalnum(before) || (isupper(letter) && !isupper(before) && letters))
      found.words[length++] = ' ';
    found.words[length++] = found.joined[letters++] = (char)(letter | ' ');
  }
  return found;
}

static const char *next_word(const char *words) {
  words += strcspn(words, " ");
  return words + (*words == ' ');
}

/* Where the first of `words` stands in the list, or UNLISTED. */
static unsigned place_in(const char *list, const char *words) {
  size_t length = strcspn(words, " ");
  for (unsigned place = 0; *list; list = next_word(list), place++)
    if (strcspn(list, " ") == length && strncmp(list, words, length) == 0) return place;
  return UNLISTED;
}

static unsigned best_place_in(const char *list, const char *words) {
  unsigned best = UNLISTED;
  for (; *words; words = next_word(words)) best = (unsigned)min_u64(best, place_in(list, words));
  return best;
}

static bool is_in(const char *list, const char *words) { return place_in(list, words) < UNLISTED; }
static bool has_any(const char *list, const char *words) {
  return best_place_in(list, words) < UNLISTED;
}

static uint64_t column_named(abel_line row, const char *list) {
  uint64_t found = ABEL_NO_COLUMN;
  unsigned best = UNLISTED;
  abel_field heading;
  for (uint64_t column = 0; abel_next_field(&row, &heading); column++) {
    const wording said = wording_of(heading);
    if (place_in(list, said.joined) >= best) continue;
    best = place_in(list, said.joined);
    found = column;
  }
  return found;
}

/* The column that is headed by one of the list, and then by `rest`. */
static uint64_t find_twin(abel_line row, const char *list, const char *rest) {
  abel_field heading;
  for (uint64_t column = 0; abel_next_field(&row, &heading); column++) {
    const wording said = wording_of(heading);
    if (is_in(list, said.words) && strcmp(next_word(said.words), rest) == 0) return column;
  }
  return ABEL_NO_COLUMN;
}

/* Headings such as from_station and to_station. Not start_time, nor start_offset. */
static bool find_twins(uint64_t ends[2], abel_line header) {
  abel_line row = header;
  abel_field heading;
  for (uint64_t column = 0, tried = 0; tried < MOST_TWINS_TRIED && abel_next_field(&row, &heading);
       column++) {
    const wording said = wording_of(heading);
    const char *rest = next_word(said.words);
    bool leaves = is_in(abel_plain_end_words[0], said.words) ||
                  (is_in("start", said.words) && has_any(place_parts, rest));
    if (!leaves || !*rest || has_any(time_parts, rest) || has_any(weight_parts, rest) ||
        has_any("type label port lat lon lng latitude longitude x y", rest))
      continue;
    tried++;
    ends[0] = column;
    ends[1] = find_twin(header, PLAIN_DESTINATIONS " end", rest);
    if (ends[1] != ABEL_NO_COLUMN) return true;
  }
  return false;
}

abel_end_naming abel_find_end_columns(uint64_t ends[2], abel_line header) {
  ends[0] = column_named(header, source_words);
  ends[1] = column_named(header, destination_words);
  if (ends[0] == ABEL_NO_COLUMN || ends[1] == ABEL_NO_COLUMN)
    return find_twins(ends, header) ? ABEL_ENDS_LIKE_NODES : ABEL_ENDS_UNNAMED;
  bool like_nodes = ends[0] == column_named(header, node_like_words);
  /* An arc leaves its tail, but a knowledge graph's triple its head: here the order decides. */
  if (ends[1] < ends[0] && ends[0] == column_named(header, "head u")) {
    uint64_t first = ends[1];
    ends[1] = ends[0];
    ends[0] = first;
  }
  return like_nodes ? ABEL_ENDS_LIKE_NODES : ABEL_ENDS_NAMED;
}

bool abel_heading_matches(abel_field heading, abel_field name) {
  if (heading.size == name.size && strncasecmp(heading.text, name.text, name.size) == 0)
    return true;
  /* Whoever gives an annotation means it. */
  if (without_annotations(name).size != name.size) return false;
  const wording said = wording_of(heading);
  const wording asked = wording_of(name);
  return *said.joined && strcmp(said.joined, asked.joined) == 0;
}

unsigned abel_weight_rank(abel_field heading, const char *preferred) {
  const wording said = wording_of(heading);
  bool measures = !has_any(time_parts, said.words) && !has_any(other_parts, said.words);
  unsigned best = ABEL_WEIGHT_RANKS;
  for (unsigned place = 0; preferred && *preferred && place < MOST_PREFERRED; place++) {
    const abel_field name = {preferred, strcspn(preferred, ",")};
    const wording asked = wording_of(name);
    if (abel_heading_matches(heading, name)) return place;
    if (measures && has_any(asked.joined, said.words))
      best = (unsigned)min_u64(best, HAS_PREFERRED + place);
    preferred += name.size + (preferred[name.size] == ',');
  }
  best = (unsigned)min_u64(best, IS_KNOWN + place_in(weight_words, said.joined));
  return measures ? (unsigned)min_u64(best, HAS_KNOWN + best_place_in(weight_parts, said.words))
                  : best;
}

bool abel_rank_is_exact(unsigned rank) {
  return rank < HAS_PREFERRED || (rank >= IS_KNOWN && rank < HAS_KNOWN);
}

abel_topic abel_topic_of(abel_field heading) {
  const wording said = wording_of(heading);
  if (heading.size == 0 || abel_field_is(heading, "#") ||
      is_in("unnamed index idx row rowid rownumber rownames no nr edgeid edge eid linkid relid",
            said.joined))
    return ABEL_ROW_NUMBERS;
  if (is_in("id", said.joined)) return ABEL_IDS;
  if (has_any("parent manager", said.words)) return ABEL_PARENTS;
  if (abel_rank_is_exact(abel_weight_rank(heading, NULL))) return ABEL_WEIGHTS;
  if (has_any(time_parts, said.words)) return ABEL_TIMES;
  if (is_in("type edgetype relation relationship rel predicate interaction", said.joined))
    return ABEL_KINDS;
  return has_any(other_parts, said.words) ? ABEL_OTHER_NUMBERS : ABEL_UNKNOWN_TOPIC;
}
