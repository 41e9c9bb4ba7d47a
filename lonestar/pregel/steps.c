#include "graphs/graph.h"
#include "graphs/validate.h"
#include "lonestar/pregel/programs.h"

#include <math.h>

static const cli_choice algorithms[] = {
    {"pagerank", JOB_PAGERANK, "Ranks (default)"},
    {"cc", JOB_COMPONENTS, "Weak components; also wcc"},
    {"wcc", JOB_COMPONENTS, NULL},
    {"sssp", JOB_SSSP, "Distances"},
    {"bfs", JOB_BFS, "Depths"},
    {"cdlp", JOB_COMMUNITIES, "Communities by label propagation, as abel-cdlp"},
    {0}};
static const cli_choice deliveries[] = {
    {"auto", ABEL_DELIVER_AUTO}, {"push", ABEL_DELIVER_PUSH}, {"pull", ABEL_DELIVER_PULL}, {0}};
static const cli_choice selections[] = {
    {"auto", ABEL_SELECT_AUTO}, {"list", ABEL_SELECT_LIST}, {"scan", ABEL_SELECT_SCAN}, {0}};

static const cli_choice *algorithm = algorithms;
static const cli_choice *delivery = deliveries;
static const cli_choice *selection = selections;

const cli_option pregel_flags[] = {
    {"algo", "NAME", "The algorithm:", .choice = &algorithm, .choices = algorithms},
    {"mode", "NAME", "How messages go: push, pull, or auto for each superstep", .choice = &delivery,
     .choices = deliveries},
    {"active", "NAME", "How vertices are found: list, scan, or auto", .choice = &selection,
     .choices = selections},
    {0}};

abel_status pregel_configure(pregel_job *self, app_run *run) {
  abel_status status = job_configure(&self->job, run, (job_algorithm)algorithm->value);
  self->options = (abel_pregel_options){
      &self->job, .supersteps = self->job.iterations ? self->job.iterations + 1 : 0,
      .delivery = (abel_delivery)delivery->value, .selection = (abel_selection)selection->value,
      .in_edges = self->job.algorithm == JOB_COMMUNITIES};
  return status;
}

abel_status pregel_prepare(pregel_job *self, const app_run *run, const abel_csr *own,
                           abel_node first) {
  iterative_job *job = &self->job;
  job->source = run->start;
  job->nodes = abel_out_edges(run->graph)->nodes;
  job->whole_weights = !abel_type_is_float(own->weights.type);
  if (job->algorithm == JOB_SSSP && !own->weights.type) job->algorithm = JOB_BFS;
  self->program = pregel_program_for(job->algorithm);
  uint64_t edge = abel_find_negative_weight(run->runtime, own->weights, own->edges);
  if (edge == own->edges) return ABEL_OK;
  char texts[3][ABEL_VALUE_TEXT_SIZE];
  return abel_fail(
      ABEL_ERROR_INPUT,
      "%s: edge %s -> %s has weight %s; shortest paths need weights of zero or more",
      abel_input_name(run->input),
      abel_graph_node_id(run->graph, first + abel_edge_source_node(own, edge), texts[0]),
      abel_graph_node_id(run->graph, own->neighbours[edge], texts[1]),
      abel_value_text(own->weights, edge, texts[2]));
}

bool pregel_may_pull(const pregel_job *self) { return self->options.delivery != ABEL_DELIVER_PUSH; }

static double value_at(const pregel_job *self, size_t index) {
  return job_value(self->result.values, self->program->value_size, index, false);
}

abel_status pregel_collect(pregel_job *self, app_run *run, size_t count) {
  abel_type type = job_result_type(&self->job);
  run->result =
      (abel_values){type, abel_alloc(run->runtime, count, abel_type_size(type), ABEL_LOCAL)};
  if (!run->result.data) return ABEL_ERROR_MEMORY;
  self->job.dangling_rank = self->result.aggregated[DANGLING_RANK];
  return job_results(run->result, &self->job, self->result.values, self->program->value_size,
                     count);
}

bool pregel_is_checkable(const pregel_job *self, app_run *run) {
  if (!job_keeps_previous(&self->job) && self->result.supersteps == self->options.supersteps)
    run->unchecked = "-iterations ended the search";
  return !run->unchecked;
}

void pregel_load_check(edge_check *check, const pregel_job *self, const abel_csr *edges) {
  bool sums = job_keeps_previous(&self->job);
  for (abel_node slot = 0; slot < check->own; slot++) {
    edge_check_load(check, slot, self->result.values, self->program->value_size, slot);
    if (sums) edge_check_spread(check, slot, (double)abel_degree(edges, slot));
  }
}

abel_status pregel_check_edges(edge_check *check, const abel_csr *edges) {
  abel_status status = ABEL_OK;
  for (abel_node slot = 0; slot < check->own; slot++)
    for (uint64_t edge = edges->offsets[slot]; edge < edges->offsets[slot + 1] && !status; edge++)
      status = edge_check_add(check, slot, edges->neighbours[edge],
                              abel_value_f64(edges->weights, edge));
  return status;
}

abel_status pregel_judge(const edge_check *check, const pregel_job *self) {
  abel_status status = ABEL_OK;
  for (abel_node slot = 0; slot < check->own && !status; slot++)
    status = edge_check_judge(check, slot, value_at(self, slot));
  return status;
}
