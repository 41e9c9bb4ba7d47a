#include "tests/support/runtime.h"

#include "tests/support/status.h"

abel_runtime *team_runtime(unsigned team) {
  static const unsigned threads[TEAMS] = {1, 2, 8};
  static abel_runtime *runtimes[TEAMS];
  /* Tests run side by side, and would all pin themselves to the same CPUs. The tests of the
   * programs take the path that syncs files. */
  const abel_runtime_options options = {
      .threads = threads[team], .no_pinning = true, .no_sync = true};
  if (!runtimes[team]) ASSERT_OK(abel_runtime_create(&runtimes[team], &options));
  return runtimes[team];
}
