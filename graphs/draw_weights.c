/* Galois draws weights from C++'s std::mt19937 with its default seed, through the distributions of
 * GNU's library. To give the same files, this follows the same published methods: the Mersenne
 * Twister (Matsumoto and Nishimura, 1998), and Lemire's multiplication (2019). */
#include "graphs/rewrite.h"
#include "graphs/text/numbers.h"

#include <math.h>

enum { WORDS = 624, MIDDLE = 397, DEFAULT_SEED = 5489 };

typedef struct twister {
  uint32_t words[WORDS];
  unsigned next;
} twister;

static void seed(twister *state) {
  *state = (twister){.words = {DEFAULT_SEED}};
  for (uint32_t i = 1; i < WORDS; i++)
    state->words[i] = 1812433253U * (state->words[i - 1] ^ state->words[i - 1] >> 30) + i;
}

static uint32_t draw(twister *state) {
  uint32_t *oldest = &state->words[state->next];
  uint32_t middle = state->words[(state->next + MIDDLE) % WORDS];
  state->next = (state->next + 1) % WORDS;
  uint32_t joined = (*oldest & 0x80000000U) | (state->words[state->next] & 0x7fffffffU);
  uint32_t word = *oldest = middle ^ joined >> 1 ^ joined % 2 * 0x9908b0dfU;
  word ^= word >> 11;
  word ^= word << 7 & 0x9d2c5680U;
  word ^= word << 15 & 0xefc60000U;
  return word ^ word >> 18;
}

static uint64_t draw_weight(twister *state, abel_type type, int32_t least, int32_t most) {
  if (type == ABEL_F32) {
    float share = fminf((float)draw(state) * 0x1p-32F, nextafterf(1, 0));
    float weight = share * ((float)most - (float)least) + (float)least;
    return weight_bits((abel_values){type, &weight}, 0);
  }
  if (type == ABEL_F64) {
    double low = draw(state);
    double share = fmin((low + draw(state) * 0x1p32) * 0x1p-64, nextafter(1, 0));
    return bits_of_double(share * ((double)most - least) + least);
  }
  uint64_t choices = (uint64_t)((int64_t)most - least) + 1;
  uint64_t scaled;
  do scaled = draw(state) * choices;
  while ((uint32_t)scaled < (UINT64_C(1) << 32) % choices);
  return (uint64_t)least + (scaled >> 32);
}

abel_status abel_graph_draw_weights(abel_runtime *runtime, abel_graph *graph, abel_type type,
                                    int32_t least, int32_t most) {
  if (least > most)
    return abel_fail(ABEL_ERROR_ARGUMENT, "the least weight, %d, is above the greatest, %d", least,
                     most);
  if (least < 0 && (type == ABEL_U32 || type == ABEL_U64))
    return abel_fail(ABEL_ERROR_ARGUMENT, "weights of %s cannot be negative", abel_type_name(type));
  const abel_csr *csr = abel_out_edges(graph);
  abel_store *store = abel_store_create(runtime, csr->nodes, csr->edges, type);
  if (!store) return ABEL_ERROR_MEMORY;
  memcpy(store->offsets, csr->offsets, ((size_t)csr->nodes + 1) * sizeof *csr->offsets);
  memcpy(store->neighbours, csr->neighbours, csr->edges * sizeof *csr->neighbours);
  twister state;
  seed(&state);
  for (uint64_t edge = 0; edge < csr->edges; edge++)
    set_weight_bits(store->csr.weights, edge, draw_weight(&state, type, least, most));
  abel_graph_replace_edges(graph, store);
  return ABEL_OK;
}
