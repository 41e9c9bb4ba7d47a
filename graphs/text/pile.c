#include "graphs/text/pile.h"

#include "runtime/util.h"

enum { SMALLEST_SLAB = 1 << 16, LARGEST_SLAB = 8 << 20 };

typedef struct slab {
  struct slab *earlier;
  size_t size;
} slab;

/* One thread's memory, and the totals of what it has packed. */
typedef struct shelf {
  slab *latest;
  size_t used;
  abel_pile_totals totals;
} shelf;

abel_status abel_pile_create(abel_pile *pile, abel_runtime *runtime) {
  *pile = (abel_pile){.totals.least_id = UINT64_MAX,
                      .shelves = abel_per_thread(runtime, sizeof(shelf))};
  if (!pile->shelves) return ABEL_ERROR_MEMORY;
  for (unsigned thread = 0; thread < pile->shelves->count; thread++)
    ((shelf *)abel_slot(pile->shelves, thread))->totals = pile->totals;
  return ABEL_OK;
}

void abel_pile_destroy(abel_pile *pile) {
  for (unsigned thread = 0; pile->shelves && thread < pile->shelves->count; thread++)
    for (slab *at = ((shelf *)abel_slot(pile->shelves, thread))->latest, *earlier; at;
         at = earlier) {
      earlier = at->earlier;
      abel_free(at);
    }
  abel_free(pile->shelves);
  abel_free(pile->packs);
  *pile = (abel_pile){0};
}

static void *allocate(const abel_stage *stage, shelf *mine, size_t bytes) {
  if (!mine->latest || mine->used + bytes > mine->latest->size) {
    size_t size = mine->latest ? min_u64(2 * mine->latest->size, LARGEST_SLAB) : SMALLEST_SLAB;
    slab *fresh = abel_alloc(stage->worker->runtime, size, 1, ABEL_LOCAL);
    if (!fresh) {
      abel_stop(stage->worker, ABEL_ERROR_MEMORY);
      return NULL;
    }
    *fresh = (slab){mine->latest, size};
    mine->latest = fresh;
    mine->used = sizeof *fresh;
  }
  void *memory = (char *)mine->latest + mine->used;
  mine->used += round_up(bytes, sizeof(uint64_t));
  return memory;
}

typedef struct range {
  uint64_t least;
  uint64_t most;
} range;

/* `flip` turns the values' own order into that of unsigned numbers. */
static range range_of(const uint64_t *values, size_t count, uint64_t flip) {
  range found = {UINT64_MAX, 0};
  for (size_t i = 0; i < count; i++) {
    found.least = min_u64(found.least, values[i] ^ flip);
    found.most = max_u64(found.most, values[i] ^ flip);
  }
  return (range){found.least ^ flip, found.most ^ flip};
}

static size_t width_of(range values) { return divide_up(bit_width(values.most - values.least), 8); }

/* Each value is written as eight bytes, and the next overwrites those it does not need. */
static abel_column fill_column(unsigned char **memory, const uint64_t *values, size_t count,
                               range span) {
  unsigned char *bytes = *memory;
  size_t width = width_of(span);
  for (size_t i = 0; width && i < count; i++) {
    uint64_t word = values[i] - span.least;
    memcpy(bytes + i * width, &word, sizeof word);
  }
  *memory += count * width;
  return (abel_column){bytes, span.least, width ? UINT64_MAX >> (64 - 8 * width) : 0, width};
}

static abel_pack *add_pack(abel_stage *stage, shelf *mine, size_t count, size_t row_bytes) {
  abel_pack *pack = allocate(stage, mine, sizeof *pack + count * row_bytes + sizeof(uint64_t));
  if (!pack) return NULL;
  pack->count = (uint32_t)count;
  *stage->tail = pack;
  stage->tail = &pack->next;
  mine->totals.packs++;
  return pack;
}

static range note_ids(shelf *mine, const uint64_t *ids, size_t count) {
  range span = range_of(ids, count, 0);
  mine->totals.least_id = min_u64(mine->totals.least_id, span.least);
  mine->totals.most_id = max_u64(mine->totals.most_id, span.most);
  return span;
}

/* Brings the staged weights to one kind. */
static abel_number_kind unify_weights(abel_stage *stage) {
  unsigned kinds = 0;
  for (size_t i = 0; i < stage->edges; i++) kinds |= stage->kinds[i];
  for (size_t i = 0; (kinds & ABEL_NEGATIVE) && i < stage->edges; i++)
    if (stage->kinds[i] == ABEL_NATURAL && stage->weights[i] > INT64_MAX) kinds |= ABEL_REAL;
  if (!(kinds & ABEL_REAL)) return kinds & ABEL_NEGATIVE ? ABEL_NEGATIVE : ABEL_NATURAL;
  for (size_t i = 0; i < stage->edges; i++)
    stage->weights[i] = number_as_weight(
        (abel_number){stage->weights[i], (abel_number_kind)stage->kinds[i]}, ABEL_F64);
  return ABEL_REAL;
}

static void pack_edges(abel_stage *stage, shelf *mine) {
  size_t count = stage->edges;
  abel_number_kind kind = unify_weights(stage);
  range sources = note_ids(mine, stage->sources, count);
  range destinations = note_ids(mine, stage->destinations, count);
  range weights = range_of(stage->weights, count, kind == ABEL_NEGATIVE ? (uint64_t)INT64_MIN : 0);
  abel_pack *pack =
      add_pack(stage, mine, count, width_of(sources) + width_of(destinations) + width_of(weights));
  if (!pack) return;
  unsigned char *memory = (unsigned char *)(pack + 1);
  pack->kind = kind;
  pack->sources = fill_column(&memory, stage->sources, count, sources);
  pack->destinations = fill_column(&memory, stage->destinations, count, destinations);
  pack->weights = fill_column(&memory, stage->weights, count, weights);

  abel_pile_totals *totals = &mine->totals;
  totals->edges += count;
  totals->real |= kind == ABEL_REAL;
  if (kind == ABEL_NEGATIVE && (int64_t)weights.least < totals->least_weight)
    totals->least_weight = (int64_t)weights.least;
  if (kind == ABEL_NATURAL || (int64_t)weights.most > 0)
    totals->most_weight = max_u64(totals->most_weight, weights.most);
}

static void pack_nodes(abel_stage *stage, shelf *mine) {
  range ids = note_ids(mine, stage->lone_nodes, stage->nodes);
  abel_pack *pack = add_pack(stage, mine, stage->nodes, width_of(ids));
  if (!pack) return;
  unsigned char *memory = (unsigned char *)(pack + 1);
  pack->only_nodes = true;
  pack->sources = fill_column(&memory, stage->lone_nodes, stage->nodes, ids);
}

void abel_stage_flush(abel_stage *stage) {
  shelf *mine = abel_slot(stage->pile->shelves, stage->worker->thread);
  if (stage->edges) pack_edges(stage, mine);
  if (stage->nodes) pack_nodes(stage, mine);
  stage->edges = stage->nodes = 0;
}

void abel_add_pile_totals(abel_pile_totals *all, const abel_pile_totals *part) {
  all->edges += part->edges;
  all->packs += part->packs;
  all->least_id = min_u64(all->least_id, part->least_id);
  all->most_id = max_u64(all->most_id, part->most_id);
  if (part->least_weight < all->least_weight) all->least_weight = part->least_weight;
  all->most_weight = max_u64(all->most_weight, part->most_weight);
  all->real |= part->real;
}

abel_status abel_pile_close(abel_pile *pile, abel_runtime *runtime, abel_pack *const *lists,
                            size_t count) {
  abel_pile_totals *all = &pile->totals;
  for (unsigned thread = 0; thread < pile->shelves->count; thread++) {
    const abel_pile_totals *part = &((const shelf *)abel_slot(pile->shelves, thread))->totals;
    abel_add_pile_totals(all, part);
  }
  abel_pack **place = pile->packs =
      abel_alloc(runtime, all->packs, sizeof(abel_pack *), ABEL_LOCAL);
  if (!place) return ABEL_ERROR_MEMORY;
  for (size_t i = 0; i < count; i++)
    for (abel_pack *pack = lists[i]; pack; pack = pack->next) *place++ = pack;
  return ABEL_OK;
}

abel_type abel_pile_weight_type(const abel_pile *pile) {
  const abel_pile_totals *all = &pile->totals;
  if (all->real) return ABEL_F64;
  if (all->least_weight == 0) return all->most_weight <= UINT32_MAX ? ABEL_U32 : ABEL_U64;
  if (all->least_weight >= INT32_MIN && all->most_weight <= INT32_MAX) return ABEL_I32;
  return all->most_weight <= INT64_MAX ? ABEL_I64 : ABEL_F64;
}
