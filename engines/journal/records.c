#include "engines/journal/records.h"

#include "graphs/io/checksum.h"

#include <stddef.h>

enum { HAS_WEIGHT = 0x80, SHORT_ENTRY = 9 };

size_t abel_begin_record(abel_text *text) {
  size_t start = text->size;
  abel_put_bytes(text, &(record_header){0}, sizeof(record_header));
  return start;
}

void abel_seal_record(abel_text *text, size_t start, record_kind kind, uint64_t number) {
  if (text->failed) return;
  record_header header = {.kind = kind, number, text->size - start - sizeof header};
  memcpy(header.mark, RECORD_MARK, sizeof header.mark);
  header.content_checksum = abel_checksum(0, text->data + start + sizeof header, header.size);
  header.checksum = abel_checksum(0, &header, offsetof(record_header, checksum));
  memcpy(text->data + start, &header, sizeof header);
}

bool abel_read_record(record *found, const char *at, const char *end) {
  record_header *header = &found->header;
  if ((size_t)(end - at) < sizeof *header) return false;
  memcpy(header, at, sizeof *header);
  found->content = at + sizeof *header;
  return header->checksum == abel_checksum(0, header, offsetof(record_header, checksum)) &&
         header->size <= (size_t)(end - found->content) &&
         header->content_checksum == abel_checksum(0, found->content, header->size);
}

void abel_put_entry(abel_text *text, const abel_update *update) {
  char *at = text->data + text->size;
  bool weighs = update->kind <= ABEL_DELETE && update->weight != 1;
  *at = (char)(update->kind | (weighs ? HAS_WEIGHT : 0));
  memcpy(at + 1, &update->source, sizeof(abel_node));
  memcpy(at + 5, update->kind == ABEL_REMOVE_NODE ? &update->source : &update->destination,
         sizeof(abel_node));
  memcpy(at + SHORT_ENTRY, &update->weight, sizeof(double));
  text->size += weighs ? LONGEST_ENTRY : SHORT_ENTRY;
}

const char *abel_take_entry(abel_update *update, const char *at, const char *end) {
  const unsigned tag = (unsigned char)*at;
  const ptrdiff_t size = tag & HAS_WEIGHT ? LONGEST_ENTRY : SHORT_ENTRY;
  if (end - at < size || tag % HAS_WEIGHT > ABEL_REMOVE_NODE) return NULL;
  *update = (abel_update){(abel_update_kind)(tag % HAS_WEIGHT), .weight = 1};
  memcpy(&update->source, at + 1, sizeof(abel_node));
  memcpy(&update->destination, at + 5, sizeof(abel_node));
  if (tag & HAS_WEIGHT) memcpy(&update->weight, at + SHORT_ENTRY, sizeof(double));
  return at + size;
}
