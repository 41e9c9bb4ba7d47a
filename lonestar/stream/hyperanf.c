/* The neighbourhood function N(t), the number of pairs of nodes within t edges, by HyperANF (Boldi,
 * Rosa and Vigna, 2011). Each node has a HyperLogLog counter of the nodes that it reaches, and an
 * iteration unites it with those of its out-neighbours. Only counters that have changed are sent.
 *
 * The counters are small, to keep the budget, so several runs with different hashes are averaged.
 * Leaving each run out in turn then gives the error of the effective diameter (the jackknife). */
#include "graphs/io/text_output.h"
#include "lonestar/stream/algorithm.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <math.h>
#include <stdlib.h>

enum { REGISTER_BITS = 6, REGISTERS = 1 << REGISTER_BITS, MOST_RUNS = 1024 };
#define HARMONIC_BIAS 0.709 /* Flajolet's alpha for that many registers */
#define COUNTER_ERROR (1.04 / sqrt(REGISTERS))
#define EFFECTIVE_SHARE 0.9

static uint32_t runs = 4;
static iterative_job goal;
static abel_text growths[MOST_RUNS]; /* by run: a double for each iteration, by which N grew */

const cli_option stream_hyperanf_flags[] = {
    {"runs", "N", "For hyperanf: average N runs (default: 4); four times as many halve the error",
     .u32 = &runs, .positive = true, .most = MOST_RUNS},
    {0}};

typedef struct counter {
  uint8_t registers[REGISTERS];
} counter;

typedef struct ball {
  counter reached;
  double size;
  double earlier_sizes; /* at the end of the runs before */
} ball;

static double estimate(const counter *set) {
  double harmonic = 0;
  unsigned empty = 0;
  for (size_t i = 0; i < REGISTERS; i++) {
    harmonic += (double)(INT64_C(1) << (62 - set->registers[i])) * 0x1p-62;
    empty += set->registers[i] == 0;
  }
  const double size = HARMONIC_BIAS * REGISTERS * REGISTERS / harmonic;
  return size <= 2.5 * REGISTERS && empty ? REGISTERS * log((double)REGISTERS / empty) : size;
}

static uint64_t sample_of(const abel_stream_step *step) { return *(const uint64_t *)step->context; }

static bool start(ball *self, counter *signal, abel_node node, uint64_t out_degree,
                  abel_stream_step *step) {
  (void)out_degree;
  const uint64_t hash = scramble(sample_of(step) << 32 | node);
  signal->registers[hash % REGISTERS] = (uint8_t)(1 + __builtin_clzll(hash | (REGISTERS - 1)));
  *self = (ball){*signal, 1, self->earlier_sizes + self->size};
  return true;
}

static counter no_nodes(void) { return (counter){0}; }

static counter unite(counter one, counter other) {
  for (size_t i = 0; i < REGISTERS; i++)
    one.registers[i] =
        one.registers[i] > other.registers[i] ? one.registers[i] : other.registers[i];
  return one;
}

static bool grow(ball *self, counter *signal, counter offered, abel_node node,
                 abel_stream_step *step) {
  (void)node;
  *signal = unite(self->reached, offered);
  if (memcmp(signal, &self->reached, sizeof *signal) == 0) return false;
  const double size = fmax(self->size, estimate(signal));
  step->totals[0] += size - self->size;
  *self = (ball){*signal, size, self->earlier_sizes};
  return true;
}

ABEL_DEFINE_STREAM_FUNCTIONS(growing, ball, counter, counter, .start = start, .nothing = no_nodes,
                             .gather = unite, .apply = grow)

/* It ends the run only if memory runs out. */
static bool note_growth(const abel_stream_step *step) {
  abel_text *growth = &growths[sample_of(step)];
  if (growth->size < step->iteration * sizeof(double))
    abel_put_bytes(growth, step->previous, sizeof(double));
  return growth->failed;
}

static abel_status configure(app_run *run) {
  abel_status status = job_configure(&goal, run, JOB_OTHERS);
  run->heading = "reach";
  return status || runs > 1
             ? status
             : abel_fail(ABEL_ERROR_ARGUMENT, "-runs must be at least 2, to tell the error");
}

static bool cut_short;

static abel_status solve(app_run *run, abel_stream *stream) {
  (void)run;
  for (uint64_t sample = 0; sample < runs; sample++) {
    abel_stream_step last;
    growths[sample].size = 0;
    abel_status status = stream_run(&last, stream,
                                    &(abel_stream_program){.functions = &growing,
                                                           .is_done = note_growth,
                                                           .iterations = goal.iterations,
                                                           .only_on_updates = true,
                                                           .undirected = cli_symmetrizes(),
                                                           .backward = true,
                                                           .resumes = sample > 0,
                                                           .context = &sample});
    if (status) return status;
    if (note_growth(&last) || growths[sample].failed) return abel_out_of_memory();
    cut_short |= last.iteration == goal.iterations && last.previous[0] > 0;
  }
  return ABEL_OK;
}

/* N(t) - N(t - 1), as the mean of all runs but one, which may be none of them. */
static double mean_growth(size_t distance, uint32_t left_out) {
  double sum = 0;
  for (uint32_t sample = 0; sample < runs; sample++)
    if (sample != left_out && distance <= growths[sample].size / sizeof(double))
      sum += ((const double *)growths[sample].data)[distance - 1];
  return sum / (runs - (left_out < runs));
}

/* Where N, drawn as straight lines, reaches the effective share of its last value. */
static double effective_diameter(uint32_t nodes, size_t farthest, uint32_t left_out) {
  double total = nodes;
  for (size_t distance = 1; distance <= farthest; distance++)
    total += mean_growth(distance, left_out);
  double missing = EFFECTIVE_SHARE * total - nodes;
  for (size_t distance = 1; distance <= farthest && missing > 0; distance++) {
    const double growth = mean_growth(distance, left_out);
    if (growth >= missing) return (double)(distance - 1) + missing / growth;
    missing -= growth;
  }
  return 0;
}

static double jackknife_error(uint32_t nodes, size_t farthest) {
  double diameters[MOST_RUNS];
  double mean = 0;
  for (uint32_t sample = 0; sample < runs; sample++)
    mean += (diameters[sample] = effective_diameter(nodes, farthest, sample)) / runs;
  double squares = 0;
  for (uint32_t sample = 0; sample < runs; sample++)
    squares += (diameters[sample] - mean) * (diameters[sample] - mean);
  return sqrt(squares * (runs - 1) / runs);
}

static abel_status report(const app_run *run, const abel_stream *stream) {
  const uint32_t nodes = stream->feed.size.nodes;
  size_t farthest = 0;
  for (uint32_t sample = 0; sample < runs; sample++)
    farthest = max_u64(farthest, growths[sample].size / sizeof(double));
  while (farthest && mean_growth(farthest, runs) == 0) farthest--;
  double pairs = nodes;
  for (size_t distance = 0; distance <= farthest; distance++) {
    if (distance) pairs += mean_growth(distance, runs);
    fprintf(run->out, "N(%zu) = %.0f\n", distance, pairs);
  }
  fprintf(run->out, "Standard error of N: %.1f%%\nEffective diameter: %.2f +- %.2f\n",
          100 * COUNTER_ERROR / sqrt(runs), effective_diameter(nodes, farthest, runs),
          jackknife_error(nodes, farthest));
  if (cut_short)
    cli_note("N was still growing at the end of -iterations, so the diameter may be larger");
  return ABEL_OK;
}

static abel_status results(abel_values *reach, const void *states, size_t count) {
  const ball *balls = states;
  reach->type = ABEL_F64;
  for (size_t i = 0; i < count; i++)
    ((double *)reach->data)[i] = (balls[i].earlier_sizes + balls[i].size) / runs;
  return ABEL_OK;
}

static abel_status check(app_run *run, abel_stream *stream) {
  (void)stream;
  run->unchecked = "it is an estimate";
  return ABEL_OK;
}

static void conclude(void) {
  for (uint32_t sample = 0; sample < runs; sample++) free(growths[sample].data);
}

const stream_algorithm stream_hyperanf = {configure, solve, NULL, report, check, results, conclude};
