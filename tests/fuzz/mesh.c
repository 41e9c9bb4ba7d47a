/* Reads any bytes as points and as a mesh's three files, which form feeds part. What is read goes
 * on to be triangulated, which is checked, and refined. */
#include "runtime/util.h"
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const char *const names[] = {"m.node", "m.ele", "m.poly"};
  const abel_mesh_options options = {.max_points = 300};
  abel_runtime *runtime = fuzz_runtime();
  char path[PATH_MAX];
  save_parts(names, COUNT_OF(names), data, size);
  scratch_path(path, names[0]);
  abel_mesh input = {0};
  abel_mesh made = {0};
  if (succeeds(abel_points_read(&input, runtime, path, NULL)) &&
      succeeds(abel_delaunay(&made, runtime, &input, NULL)))
    require(!abel_delaunay_check(runtime, &input, &made), "a Delaunay triangulation");
  abel_mesh_release(&input);
  abel_mesh_release(&made);
  if (succeeds(abel_mesh_read(&input, runtime, path, NULL)))
    succeeds(abel_refine(&made, runtime, &input, &options));
  abel_mesh_release(&input);
  abel_mesh_release(&made);
  return 0;
}
