/* A run from its first superstep to its last. */
#include "engines/pregel/engine.h"

#include "runtime/util.h"

#include <abel/progress.h>
#include <abel/stats.h>

static abel_status report(const abel_pregel *engine) {
  const struct {
    const char *name;
    uint64_t count;
  } rows[] = {{"Supersteps", engine->result->supersteps},
              {"Pushes", engine->thin_pushes}, /* the frontier adds its own */
              {"Pulls", 0},
              {"Lists", engine->lists}};
  abel_status status = ABEL_OK;
  for (size_t i = 0; i < COUNT_OF(rows) && !status; i++)
    status = abel_stat_add(engine->part->runtime, "Pregel", rows[i].name, rows[i].count);
  return status;
}

static abel_status check_arguments(const abel_pregel_program *program,
                                   const abel_pregel_options *options) {
  if (!program || !program->compute || !program->deposit || !program->delivery ||
      !program->value_size || !program->message_size)
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "a vertex program needs its loops and sizes; ABEL_DEFINE_PREGEL makes them");
  bool known = options->delivery <= ABEL_DELIVER_PULL && options->selection <= ABEL_SELECT_SCAN;
  for (size_t i = 0; i < ABEL_AGGREGATORS; i++) known &= options->reductions[i] <= ABEL_OR;
  return known ? ABEL_OK
               : abel_fail(ABEL_ERROR_ARGUMENT,
                           "the options name an unknown delivery, selection or reduction");
}

abel_status abel_pregel_run_part(abel_pregel_result *result, const abel_pregel_part *part,
                                 const abel_pregel_program *program,
                                 const abel_pregel_options *options) {
  *result = (abel_pregel_result){0};
  abel_pregel engine = {part, program, options ? *options : (abel_pregel_options){0}, result};
  abel_status status = check_arguments(program, &engine.options);
  if (status) return status;
  status = abel_pregel_start(&engine);
  /* Even after a failure there is one more exchange, by which the other parts learn of it. */
  for (bool busy = true; busy;) {
    if (part->prepare) status = part->prepare(&engine, status);
    if (!status)
      status = abel_report_progress(part->runtime, "running supersteps", result->supersteps,
                                    engine.options.supersteps);
    if (!status) status = abel_compute_superstep(&engine);
    if (!status) status = abel_deliver_broadcasts(&engine);
    busy = engine.next.count > 0 || engine.woken_count > 0;
    if (part->exchange) status = part->exchange(&engine, status, &busy);
    memcpy(result->aggregated, engine.totals, sizeof engine.totals);
    busy &= ++result->supersteps != engine.options.supersteps && !status;
  }
  if (!status) status = report(&engine);
  abel_pregel_release(&engine);
  if (status) {
    abel_free(result->values);
    *result = (abel_pregel_result){0};
  }
  return status;
}
