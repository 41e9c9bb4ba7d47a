/* The programs of the standard algorithms. */
#include "lonestar/stream/programs.h"

#include "graphs/weights.h"

#include <math.h>

static double zero(void) { return 0; }
static double sum(double total, double update) { return total + update; }

typedef struct page {
  job_state rank;
  double degree;
} page;

static bool share_rank(const page *self, double *share, abel_stream_step *step) {
  double dangles = self->degree == 0;
  step->totals[DANGLING_RANK] += dangles * self->rank.value;
  *share = self->rank.value / (self->degree + dangles);
  return true;
}

static bool start_page(page *self, double *share, abel_node node, uint64_t out_degree,
                       abel_stream_step *step) {
  (void)node;
  *self = (page){{1.0 / step->nodes, 0}, (double)out_degree};
  return share_rank(self, share, step);
}

static bool rank_page(page *self, double *share, double incoming, abel_node node,
                      abel_stream_step *step) {
  (void)node;
  self->rank = (job_state){next_rank(step->context, incoming, step->previous[DANGLING_RANK]),
                           self->rank.value};
  step->totals[RANK_CHANGE] += fabs(self->rank.value - self->rank.previous);
  return share_rank(self, share, step);
}

static bool ranks_are_settled(const abel_stream_step *step) {
  return step->previous[RANK_CHANGE] < ((const iterative_job *)step->context)->max_error;
}

ABEL_DEFINE_STREAM_FUNCTIONS(ranks, page, double, double, .start = start_page, .nothing = zero,
                             .gather = sum, .apply = rank_page)

static bool start_ones(job_state *self, double *factor, abel_node node, uint64_t out_degree,
                       abel_stream_step *step) {
  (void)node, (void)out_degree, (void)step;
  *factor = self->value = 1;
  return true;
}

static double times_weight(double factor, double weight, abel_hop hop) {
  (void)hop;
  return factor * weight;
}

static bool take_product(job_state *self, double *factor, double product, abel_node node,
                         abel_stream_step *step) {
  (void)node, (void)step;
  *self = (job_state){product, self->value};
  return (*factor = product) != 0;
}

ABEL_DEFINE_STREAM_FUNCTIONS(products, job_state, double, double, .start = start_ones,
                             .scatter_weighted = times_weight, .nothing = zero, .gather = sum,
                             .apply = take_product)

static bool start_distance(double *distance, double *offer, abel_node node, uint64_t out_degree,
                           abel_stream_step *step) {
  (void)out_degree;
  *offer = *distance = node == ((const iterative_job *)step->context)->source ? 0 : INFINITY;
  return *distance == 0;
}

static double plus_weight(double distance, double weight, abel_hop hop) {
  (void)hop;
  return add_length(distance, weight);
}

static double no_path(void) { return INFINITY; }
static double shorter(double best, double offer) { return offer < best ? offer : best; }

static bool take_distance(double *distance, double *offer, double best, abel_node node,
                          abel_stream_step *step) {
  (void)node, (void)step;
  if (!(best < *distance)) return false;
  *offer = *distance = best;
  return true;
}

ABEL_DEFINE_STREAM_FUNCTIONS(distances, double, double, double, .start = start_distance,
                             .scatter_weighted = plus_weight, .nothing = no_path, .gather = shorter,
                             .apply = take_distance)

/* Depths and labels differ only in their start, and in that a depth grows by one on its way. */
static bool is_search(const abel_stream_step *step) {
  return ((const iterative_job *)step->context)->algorithm == JOB_BFS;
}

static uint32_t unreached(void) { return UINT32_MAX; }
static uint32_t lower(uint32_t best, uint32_t offer) { return offer < best ? offer : best; }

static bool take_lower(uint32_t *value, uint32_t *offer, uint32_t best, abel_node node,
                       abel_stream_step *step) {
  (void)node;
  if (best >= *value) return false;
  *value = best;
  *offer = best + is_search(step);
  return true;
}

static bool start_lower(uint32_t *value, uint32_t *offer, abel_node node, uint64_t out_degree,
                        abel_stream_step *step) {
  (void)out_degree;
  *value = unreached();
  if (!is_search(step)) return take_lower(value, offer, node, node, step);
  return node == ((const iterative_job *)step->context)->source &&
         take_lower(value, offer, 0, node, step);
}

ABEL_DEFINE_STREAM_FUNCTIONS(lowest, uint32_t, uint32_t, uint32_t, .start = start_lower,
                             .nothing = unreached, .gather = lower, .apply = take_lower)

abel_stream_program stream_program_for(const iterative_job *job) {
  static const abel_stream_functions *const functions[] = {[JOB_PAGERANK] = &ranks,
                                                           [JOB_PRODUCT] = &products,
                                                           [JOB_BFS] = &lowest,
                                                           [JOB_SSSP] = &distances,
                                                           [JOB_COMPONENTS] = &lowest};
  return (abel_stream_program){.functions = functions[job->algorithm],
                               .is_done = job->algorithm == JOB_PAGERANK ? ranks_are_settled : NULL,
                               .iterations = job->iterations,
                               .only_on_updates = !job_keeps_previous(job),
                               .monotone = !job_keeps_previous(job),
                               .no_negative_weights = job->algorithm == JOB_SSSP,
                               .undirected = job->algorithm == JOB_COMPONENTS,
                               .context = job};
}
