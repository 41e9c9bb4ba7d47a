/* The files here are laid out byte by byte from Galois' description, not by Abel's writer. */
#include "graphs/graph.h"
#include "tests/support/support.h"

#include <stdlib.h>
#include <unistd.h>

TestSuite(gr, .fini = remove_scratch);

enum { VERSION_AT = 0, WEIGHT_SIZE_AT = 8, NODES_AT = 16, EDGES_AT = 24, OFFSETS_AT = 32 };
enum { NODES = 4, NEIGHBOURS_AT = OFFSETS_AT + 8 * NODES, TRAILER_SIZE = 16 };

typedef struct image {
  size_t size;
  unsigned char bytes[256];
} image;

static void put(image *file, uint64_t value, size_t size) {
  for (size_t i = 0; i < size; i++) file->bytes[file->size++] = (unsigned char)(value >> 8 * i);
}

static image patched(image file, size_t at, uint64_t value, size_t size) {
  memcpy(file.bytes + at, &value, size);
  return file;
}

/* Up to five edges in stored order, with a loop and a node that has none. The list is static. */
static edge_list small_graph(abel_type type, size_t count) {
  static const long double extremes[] = {
      [ABEL_NONE] = 1,         [ABEL_U32] = UINT32_MAX, [ABEL_I32] = INT32_MIN,
      [ABEL_U64] = UINT64_MAX, [ABEL_I64] = INT64_MIN,  [ABEL_F32] = -0.1F,
      [ABEL_F64] = 1e-300};
  static listed_edge edges[] = {{0, 3}, {0, 1}, {2, 2}, {3, 0}, {3, 1}};
  for (size_t i = 0; i < COUNT_OF(edges); i++) edges[i].weight = type ? 10 + i : 1;
  edges[0].weight = extremes[type];
  return (edge_list){NODES, type, count, edges};
}

static image lay_out(edge_list list, uint64_t version, bool padded) {
  image file = {0};
  size_t weight_size = abel_type_size(list.weight_type);
  const uint64_t header[] = {version, weight_size, list.nodes, list.count};
  for (size_t i = 0; i < COUNT_OF(header); i++) put(&file, header[i], 8);
  for (size_t node = 0, end = 0; node < list.nodes; node++) {
    while (end < list.count && list.edges[end].source == node) end++;
    put(&file, end, 8);
  }
  for (size_t i = 0; i < list.count; i++) put(&file, list.edges[i].destination, 4 * version);
  if (padded && list.count % 2) put(&file, 0, 4 * version);
  for (size_t i = 0; i < list.count; i++) {
    unsigned char bits[8] __attribute__((aligned(8))) = {0};
    set_value((abel_values){list.weight_type, bits}, 0, list.edges[i].weight);
    for (size_t byte = 0; byte < weight_size; byte++) put(&file, bits[byte], 1);
  }
  return file;
}

static image written_by_abel(edge_list list) {
  abel_graph *graph = graph_of(any_runtime(), list);
  ASSERT_OK(abel_graph_write(any_runtime(), graph, scratch_path("out.gr"), NULL));
  abel_graph_destroy(graph);
  image file = {0};
  const char *bytes = read_file(scratch_path("out.gr"), &file.size);
  cr_assert(file.size <= sizeof file.bytes);
  memcpy(file.bytes, bytes, file.size);
  return file;
}

static void assert_read(const char *path, abel_read_options options, edge_list expected) {
  abel_graph *graph;
  ASSERT_OK(abel_graph_read(&graph, any_runtime(), path, &options));
  assert_edges(abel_out_edges(graph), expected);
  abel_graph_destroy(graph);
}

static const char *saved(image file) { return write_scratch("in.gr", file.bytes, file.size); }

static void assert_refused_as(image file, abel_type type, const char *words) {
  const char *path = saved(file);
  const abel_read_options options = {.format = "gr", .weight_type = type};
  abel_graph *graph;
  ASSERT_FAILS(abel_graph_read(&graph, any_runtime(), path, &options), ABEL_ERROR_INPUT, words);
  cr_assert(strstr(abel_error(), path) == abel_error(), "%s", abel_error());
  cr_assert_null(graph);
}

static void assert_refused(image file, const char *words) {
  assert_refused_as(file, ABEL_NONE, words);
}

Test(gr, reads_both_versions_with_every_weight_type_and_edge_count) {
  for (abel_type type = ABEL_NONE; type <= ABEL_F64; type++)
    for (size_t count = 0; count <= 5; count++) {
      edge_list list = small_graph(type, count);
      const abel_read_options options = {.weight_type = type};
      assert_read(saved(lay_out(list, 1, true)), options, list);
      assert_read(saved(lay_out(list, 2, true)), options, list);
      assert_read(saved(lay_out(list, 2, false)), options, list);
    }
}

Test(gr, weights_are_unsigned_unless_told_otherwise) {
  const abel_type types[] = {ABEL_U32, ABEL_U64};
  for (size_t i = 0; i < COUNT_OF(types); i++) {
    edge_list list = small_graph(types[i], 5);
    assert_read(saved(lay_out(list, 1, true)), (abel_read_options){0}, list);
  }
}

Test(gr, an_unweighted_file_may_lack_its_padding) {
  edge_list list = small_graph(ABEL_NONE, 5);
  assert_read(saved(lay_out(list, 1, false)), (abel_read_options){0}, list);
}

Test(gr, edge_data_of_another_size_can_only_be_ignored) {
  image file = patched(lay_out(small_graph(ABEL_NONE, 5), 1, true), WEIGHT_SIZE_AT, 3, 8);
  file.size += 5 * 3;
  assert_refused(file, "edge data of 3 bytes");
  assert_read(saved(file), (abel_read_options){.no_weights = true}, small_graph(ABEL_NONE, 5));
}

Test(gr, writes_the_bytes_that_galois_reads) {
  for (abel_type type = ABEL_NONE; type <= ABEL_F64; type++)
    for (size_t count = 0; count <= 5; count++) {
      image expected = lay_out(small_graph(type, count), 1, true);
      image found = written_by_abel(small_graph(type, count));
      bool plain = type == ABEL_NONE || type == ABEL_U32 || type == ABEL_U64;
      cr_assert_eq(found.size, expected.size + (plain ? 0 : TRAILER_SIZE));
      cr_assert_arr_eq(found.bytes, expected.bytes, expected.size);
    }
}

Test(gr, every_weight_type_comes_back_with_no_flag) {
  for (abel_type type = ABEL_NONE; type <= ABEL_F64; type++)
    for (size_t count = 0; count <= 5; count++) {
      edge_list list = small_graph(type, count);
      assert_read(saved(written_by_abel(list)), (abel_read_options){0}, list);
    }
}

Test(gr, samples_survive_being_written_over_their_own_file) {
  const char *path = scratch_path("sample.gr");
  for (sample_shape shape = 0; shape < SAMPLE_SHAPES; shape++) {
    edge_list list = sample_graph(shape, (sample_weights)(SAMPLE_WEIGHTS - 1 - shape));
    abel_graph *graph = graph_of(any_runtime(), list);
    ASSERT_OK(abel_graph_write(any_runtime(), graph, path, NULL));
    abel_graph_destroy(graph);
    ASSERT_OK(abel_graph_read(&graph, any_runtime(), path, NULL));
    ASSERT_OK(abel_graph_write(any_runtime(), graph, path, NULL));
    assert_edges(abel_out_edges(graph), list);
    assert_read(path, (abel_read_options){0}, list);
    abel_graph_destroy(graph);
    free(list.edges);
  }
}

Test(gr, a_graph_may_have_no_nodes) {
  const edge_list empty = {0};
  assert_read(saved(lay_out(empty, 1, true)), (abel_read_options){0}, empty);
  assert_read(saved(written_by_abel(empty)), (abel_read_options){0}, empty);
}

Test(gr, reads_a_pipe) {
  edge_list list = small_graph(ABEL_F64, 5);
  image file = written_by_abel(list);
  int ends[2];
  cr_assert(pipe(ends) == 0 && dup2(ends[0], STDIN_FILENO) == STDIN_FILENO);
  cr_assert(write(ends[1], file.bytes, file.size) == (ssize_t)file.size && close(ends[1]) == 0);
  assert_read("-", (abel_read_options){0}, list);
}

/* `valid_size` is the one length, if any, at which what is left is itself a well-formed file. */
static void assert_every_cut_refused(image file, size_t valid_size) {
  while (file.size-- > 0)
    if (file.size != valid_size)
      assert_refused(file, file.size < OFFSETS_AT ? "too few" : "truncated");
}

Test(gr, a_file_cut_at_any_length_is_refused) {
  const abel_type types[] = {ABEL_NONE, ABEL_U32, ABEL_U64};
  for (size_t i = 0; i < COUNT_OF(types); i++)
    for (uint64_t version = 1; version <= 2; version++) {
      assert_every_cut_refused(lay_out(small_graph(types[i], 4), version, true), SIZE_MAX);
      assert_every_cut_refused(lay_out(small_graph(types[i], 5), version, version == 1),
                               version == 1 && !types[i] ? NEIGHBOURS_AT + 4 * 5 : SIZE_MAX);
    }
  image floats = written_by_abel(small_graph(ABEL_F32, 5));
  assert_every_cut_refused(floats, floats.size - TRAILER_SIZE);
}

Test(gr, a_corrupt_header_is_refused) {
  image file = lay_out(small_graph(ABEL_U32, 5), 1, true);
  assert_refused(patched(file, VERSION_AT, 0, 8), "its version is 0");
  assert_refused(patched(file, VERSION_AT, 3, 8), "its version is 3");
  /* Among them are sizes whose products wrap round to the true ones. */
  const uint64_t sizes[] = {
      0, 6, (UINT64_C(1) << 32) + 4, (UINT64_C(1) << 61) + 4, (UINT64_C(1) << 62) + 5, UINT64_MAX};
  for (size_t at = WEIGHT_SIZE_AT; at <= EDGES_AT; at += 8)
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
      assert_refused(patched(file, at, sizes[i], 8), "corrupt");
  put(&file, 0, 1);
  assert_refused(file, "describes 108 bytes, but it has 109");
}

Test(gr, corrupt_offsets_are_refused) {
  image file = lay_out(small_graph(ABEL_U32, 5), 1, true);
  assert_refused(patched(file, OFFSETS_AT + 8, 1, 8), "node 1 start at 2 but end at 1");
  assert_refused(patched(file, OFFSETS_AT, UINT64_MAX, 8), "node 1 start at 18446744073709551615");
  assert_refused(patched(file, NEIGHBOURS_AT - 8, 4, 8), "have 4 edges, but its header says 5");
  assert_refused(patched(file, NEIGHBOURS_AT - 8, 6, 8), "have 6 edges, but its header says 5");
}

Test(gr, an_edge_to_no_node_is_named) {
  edge_list list = small_graph(ABEL_U32, 5);
  assert_refused(patched(lay_out(list, 1, true), NEIGHBOURS_AT + 4 * 2, NODES, 4),
                 "node 2 has an edge to 4,");
  assert_refused(patched(lay_out(list, 2, true), NEIGHBOURS_AT + 8 * 4, UINT64_C(1) << 32, 8),
                 "node 3 has an edge to 4294967296,");
}

Test(gr, a_weight_type_that_cannot_be_right_is_refused) {
  assert_refused_as(lay_out(small_graph(ABEL_U32, 4), 1, true), ABEL_F64, "cannot be float64");
  image file = written_by_abel(small_graph(ABEL_F32, 4));
  assert_refused_as(file, ABEL_U32, "are float32, not uint32");
  assert_refused(patched(file, file.size - 8, 2, 4), "needs a newer Abel");
  assert_refused(patched(file, file.size - 4, ABEL_F64, 4), "contradicts its header");
  assert_refused(patched(file, file.size - 4, 99, 4), "contradicts its header");
}

Test(gr, what_cannot_be_read_is_named) {
  abel_graph *graph;
  ASSERT_FAILS(abel_graph_read(&graph, any_runtime(), scratch_path("absent.gr"), NULL),
               ABEL_ERROR_SYSTEM, "absent.gr: No such file");
  ASSERT_FAILS(abel_graph_read(&graph, any_runtime(), scratch_path("."), NULL), ABEL_ERROR_SYSTEM,
               "Is a directory");
  const abel_read_options unknown = {.format = "runes"};
  ASSERT_FAILS(abel_graph_read(&graph, any_runtime(), scratch_path("absent.gr"), &unknown),
               ABEL_ERROR_ARGUMENT, "'runes'");
}

Test(gr, on_several_numa_nodes_a_file_is_copied) {
  setenv("HWLOC_SYNTHETIC", "package:2 numa:1 core:1 pu:1", 1);
  abel_runtime *runtime = team_runtime(1);
  abel_graph *made;
  abel_graph *read;
  ASSERT_OK(abel_graph_generate(&made, runtime, ABEL_UNIFORM, 14, NULL));
  ASSERT_OK(abel_graph_write(runtime, made, scratch_path("g.gr"), NULL));
  ASSERT_OK(abel_graph_read(&read, runtime, scratch_path("g.gr"), NULL));
  cr_assert_null(read->out->file.base);
  edge_list expected = edges_of(abel_out_edges(made));
  assert_edges(abel_out_edges(read), expected);
  free(expected.edges);
  abel_graph_destroy(made);
  abel_graph_destroy(read);
}
