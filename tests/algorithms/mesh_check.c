/* The mesh checkers must notice each kind of fault. */
#include "tests/support/support.h"

static abel_point points[] = {{0, 0}, {4, 0}, {5, 3}, {0, 2}, {2, 1}};
static const abel_mesh corners = {4, points};
static uint32_t hull[][2] = {{0, 1}, {1, 2}, {2, 3}, {3, 0}};
static abel_runtime *runtime;

static void start(void) { cr_assert_eq(abel_runtime_create(&runtime, NULL), ABEL_OK); }
static void finish(void) { abel_runtime_destroy(runtime); }

TestSuite(mesh_check, .init = start, .fini = finish);

static void require_fault(abel_status status, const char *words) {
  cr_assert_eq(status, ABEL_ERROR_CHECK, "%s", words);
  cr_assert(strstr(abel_error(), words), "%s", abel_error());
}

static abel_status check_four(uint32_t (*triangles)[3], uint32_t count, uint32_t segments) {
  return abel_delaunay_check(runtime, &corners,
                             &(abel_mesh){4, points, count, triangles, segments, hull});
}

Test(mesh_check, triangulations) {
  cr_assert_eq(check_four((uint32_t[][3]){{0, 1, 3}, {1, 2, 3}}, 2, 4), ABEL_OK);
  require_fault(check_four((uint32_t[][3]){{0, 1, 2}, {0, 2, 3}}, 2, 4), "not empty");
  require_fault(check_four((uint32_t[][3]){{0, 3, 1}, {1, 3, 2}}, 2, 4), "counterclockwise");
  require_fault(check_four((uint32_t[][3]){{0, 1, 3}, {0, 1, 2}}, 2, 0), "overlap");
  require_fault(check_four((uint32_t[][3]){{0, 1, 3}, {1, 2, 3}}, 2, 3), "not the hull");
  require_fault(abel_delaunay_check(runtime, &corners,
                                    &(abel_mesh){4, points, 1, (uint32_t[][3]){{0, 1, 3}}, 3,
                                                 (uint32_t[][2]){{0, 1}, {1, 3}, {3, 0}}}),
                "in no triangle");
  const abel_mesh dented = {5, points, 3, (uint32_t[][3]){{1, 2, 4}, {2, 3, 4}, {3, 0, 4}}};
  require_fault(abel_delaunay_check(runtime, &dented, &dented), "convex");
}

Test(mesh_check, segments_are_not_dropped) {
  abel_mesh made;
  const abel_mesh walled = {4, points, .segment_count = 1, .segments = (uint32_t[][2]){{0, 2}}};
  cr_assert_eq(abel_delaunay(&made, runtime, &walled, NULL), ABEL_ERROR_ARGUMENT);
}

Test(mesh_check, refinements) {
  abel_point strip[] = {{0, 0}, {9, 0}, {9, 1}, {0, 1}};
  const abel_mesh coarse = {4, strip, 2, (uint32_t[][3]){{0, 1, 2}, {0, 2, 3}}};
  abel_mesh fine;
  require_fault(abel_refine_check(runtime, &coarse, &coarse, NULL), "below the bound");
  cr_assert_eq(abel_refine(&fine, runtime, &coarse, NULL), ABEL_OK);
  cr_assert_eq(abel_refine_check(runtime, &coarse, &fine, NULL), ABEL_OK);
  abel_mesh holed = fine;
  holed.triangle_count--;
  holed.segment_count = 0;
  cr_assert_eq(abel_refine_check(runtime, &coarse, &holed, NULL), ABEL_ERROR_CHECK);
  for (uint32_t point = 4; point < fine.point_count; point++) fine.points[point].y *= 1 + 1e-9;
  cr_assert_eq(abel_refine_check(runtime, &coarse, &fine, NULL), ABEL_ERROR_CHECK);
  fine.points[1].x++;
  require_fault(abel_refine_check(runtime, &coarse, &fine, NULL), "has moved");
  abel_mesh_release(&fine);
}
