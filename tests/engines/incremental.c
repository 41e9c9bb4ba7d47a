/* The incremental engine, one update at a time and in batches. */
#include "engines/incremental/forest.h"
#include "engines/incremental/tree.h"
#include "tests/engines/model.h"

#include <math.h>

typedef struct watcher {
  double values[64];
  abel_node next; /* changes come in node order */
} watcher;

static void watch(abel_node node, double value, const abel_update *cause, void *context) {
  watcher *seen = context;
  REQUIRE(cause && node >= seen->next && value != seen->values[node]);
  seen->values[node] = value;
  seen->next = node + 1;
}

static void random_singles(abel_runtime *runtime, algorithm kind) {
  begin_case("random updates, one at a time");
  model self = model_create(runtime, kind, 1, NULL, 0, 1000);
  watcher seen;
  for (abel_node node = 0; node < COUNT_OF(seen.values); node++)
    seen.values[node] = abel_incremental_value(self.engine, node);
  abel_incremental_watch(self.engine, watch, &seen);
  uint64_t seed = (uint64_t)abel_thread_count(runtime) << 32;
  for (uint32_t step = 0; step < (kind == PAGERANK ? 150 : 2000); step++) {
    abel_update update = model_random_update(&self, 6 + step / 50, &seed);
    bool safe = abel_incremental_is_safe(self.engine, &update);
    seen.next = 0;
    model_apply(&self, &update, 1);
    if (step % 16 == 0) model_require_paths(&self);
    REQUIRE(!safe || seen.next == 0);
    for (abel_node node = 0; node < self.nodes; node++)
      REQUIRE(seen.values[node] == abel_incremental_value(self.engine, node));
  }
  model_require_edges(&self);
  model_destroy(&self);
}

static void random_batches(abel_runtime *runtime, algorithm kind) {
  begin_case("random batches");
  static const size_t sizes[] = {2, 5, 40, 600};
  model self = model_create(runtime, kind, 1, NULL, 0, 20000);
  uint64_t seed = kind;
  for (uint32_t step = 0; step < (kind == PAGERANK ? 8 : 60); step++) {
    abel_update batch[600];
    size_t count = sizes[step % COUNT_OF(sizes)];
    for (size_t i = 0; i < count; i++) {
      batch[i] = model_random_update(&self, 300, &seed);
      if (batch[i].kind == ABEL_REMOVE_NODE && step % 8 < 4)
        batch[i].kind = ABEL_DELETE;           /* to run in parallel */
      if (i % 5 == 1) batch[i] = batch[i - 1]; /* the same edge again, the other way */
      if (i % 5 == 1 && batch[i].kind != ABEL_REMOVE_NODE)
        batch[i].kind = batch[i].kind == ABEL_INSERT ? ABEL_DELETE : ABEL_INSERT;
    }
    model_apply(&self, batch, count);
    if (step % 8 == 7) model_require_paths(&self);
  }
  model_require_edges(&self);
  model_destroy(&self);
}

static void hard_cases(abel_runtime *runtime, algorithm kind) {
  const abel_update steps[] = {
      PLUS(0, 1, 4),  PLUS(1, 2, 0),  PLUS(2, 3, 0),
      PLUS(3, 1, 0),  MINUS(0, 1, 4), /* a zero cycle loses its support */
      PLUS(0, 2, 5),  PLUS(0, 2, 5),  MINUS(0, 2, 5),
      MINUS(0, 2, 7), MINUS(0, 2, 5),                 /* copies, and an absent edge */
      PLUS(0, 1, 2),  PLUS(0, 3, 2),  MINUS(0, 1, 2), /* a tie */
      PLUS(3, 3, 0),  MINUS(0, 3, 2), MINUS(3, 3, 0), /* a loop is no support */
      PLUS(0, 4, 9),  PLUS(0, 4, 1),  {ABEL_DELETE_LIGHTEST, 0, 4, 0},
      MINUS(9, 0, 1)};
  begin_case("hard cases");
  model self = model_create(runtime, kind, 1, NULL, 0, COUNT_OF(steps));
  for (size_t i = 0; i < COUNT_OF(steps); i++) model_apply(&self, &steps[i], 1);
  model_apply(&self, (abel_update[]){PLUS(0, 1, 0), MINUS(0, 1, 0)}, 2);
  model_apply(&self, (abel_update[]){{ABEL_REMOVE_NODE, 20}, PLUS(0, 21, 1)}, 2); /* too soon */
  model_apply(&self, (abel_update[]){MINUS(0, 4, 9), PLUS(0, 4, 9)}, 2);
  model_require_edges(&self);
  model_destroy(&self);
}

/* A ring is cut at a place that moves round it, so depths grow and a component splits and joins. */
static void ring(abel_runtime *runtime, algorithm kind) {
  enum { NODES = 40 };
  begin_case("a ring");
  abel_update edges[2 * NODES];
  for (abel_node node = 0; node < NODES; node++) {
    edges[node] = PLUS(node, (node + 1) % NODES, node % 2);
    edges[2 * NODES - 1 - node] = PLUS((node + 1) % NODES, node, node % 2);
  }
  model self = model_create(runtime, kind, NODES, edges, COUNT_OF(edges), COUNT_OF(edges));
  for (size_t step = 0; step < NODES; step++)
    for (size_t turn = 0; turn < 8; turn++) {
      size_t cut = turn % 4 < 2 ? step : (step + 7) % NODES;
      abel_update update = edges[turn % 2 ? 2 * NODES - 1 - cut : cut];
      update.kind = turn < 4 ? ABEL_DELETE : ABEL_INSERT;
      model_apply(&self, &update, 1);
    }
  model_destroy(&self);
}

/* Repairs so wide that they go to the work list, and then so deep that all is computed afresh. */
static void large_repairs(abel_runtime *runtime, algorithm kind) {
  enum { LEAVES = 20000, HUB = 2 };
  begin_case("large repairs");
  abel_update *edges = zeroed(runtime, 2 * LEAVES, sizeof *edges);
  for (abel_node i = 0; i < LEAVES; i++) {
    edges[i] = PLUS(i < 3000 ? 1 : HUB, 3 + i, (double)(scramble(i) % 9));
    edges[LEAVES + i] = PLUS(i % 64 ? HUB : 3 + i, 3 + (abel_node)(scramble(~i) % LEAVES),
                             (double)(scramble(i) % 5));
  }
  model self = model_create(runtime, kind, 3 + LEAVES, edges, 2 * LEAVES, 3 * LEAVES);
  const abel_update steps[] = {PLUS(0, HUB, 7), PLUS(0, 1, 1), MINUS(0, 1, 1), MINUS(0, HUB, 7),
                               PLUS(0, 1, 8)};
  for (size_t i = 0; i < COUNT_OF(steps); i++) model_apply(&self, &steps[i], 1);
  for (abel_node i = 0; i < LEAVES; i++)
    edges[i] = PLUS(i % 7 ? 3 + i : 0, 3 + (abel_node)(scramble(7 * (uint64_t)i) % LEAVES), 1);
  model_apply(&self, edges, LEAVES - 8);
  model_require_edges(&self);
  abel_free(edges);
  model_destroy(&self);
}

static void worn_levels(abel_runtime *runtime) {
  begin_case("levels that have crept up");
  model self = model_create(runtime, WCC_BY_RULE, 3, &PLUS(0, 1, 1), 1, 2);
  tree_node *nodes = ((abel_tree *)self.engine)->nodes;
  nodes[1].level = WORN_LEVEL - 1;
  model_apply(&self, &PLUS(1, 2, 1), 1);
  REQUIRE(nodes[2].level == 2);
  model_destroy(&self);

  self = model_create(runtime, WCC, 3, &PLUS(0, 1, 1), 1, 2);
  forest_node *members = ((abel_live_forest *)self.engine)->nodes;
  members[1].level = FARTHEST_LEVEL;
  model_apply(&self, &PLUS(1, 2, 1), 1);
  REQUIRE(members[2].level == 2 * LEVEL_GAP);
  model_destroy(&self);
}

static void checker_rejects(abel_runtime *runtime) {
  begin_case("the checker");
  const abel_update edges[] = {PLUS(0, 1, 5), PLUS(1, 2, 0), PLUS(2, 1, 0)};
  model self = model_create(runtime, SSSP, 3, edges, COUNT_OF(edges), COUNT_OF(edges));
  tree_node *nodes = ((abel_tree *)self.engine)->nodes;
  for (int wrong = 4; wrong <= 6; wrong++) {
    nodes[1].value = nodes[2].value = wrong;
    REQUIRE(abel_incremental_check(self.engine) == (wrong == 5 ? ABEL_OK : ABEL_ERROR_CHECK));
  }
  model_destroy(&self);
  self = model_create(runtime, PAGERANK, 3, edges, COUNT_OF(edges), COUNT_OF(edges));
  REQUIRE_OK(
      abel_dynamic_apply_one(self.graph, &PLUS(2, 0, 1), &(bool){false})); /* behind its back */
  REQUIRE(abel_incremental_check(self.engine) == ABEL_ERROR_CHECK);
  model_destroy(&self);
}

static void refusals(abel_runtime *runtime) {
  begin_case("refusals");
  model self = model_create(runtime, SSSP, 2, &PLUS(0, 1, 5), 1, 1);
  REQUIRE(abel_incremental_apply(self.engine, (abel_update[]){PLUS(0, 7, 1), PLUS(0, 1, -1)}, 2,
                                 NULL) == ABEL_ERROR_INPUT);
  REQUIRE(abel_incremental_apply(self.engine, &PLUS(0, 1, NAN), 1, NULL) == ABEL_ERROR_INPUT);
  REQUIRE(abel_incremental_apply(self.engine, &PLUS(0, ABEL_NO_NODE, 1), 1, NULL) ==
          ABEL_ERROR_ARGUMENT);
  model_require_values(&self);
  model_require_edges(&self);

  /* Without that guard, a negative cycle must still end in an error. */
  abel_rule careless = abel_rule_sssp(0);
  careless.no_negative_weights = false;
  abel_incremental_destroy(self.engine);
  REQUIRE_OK(abel_incremental_create(&self.engine, self.graph, careless));
  REQUIRE(abel_incremental_apply(self.engine, &PLUS(1, 0, -9), 1, NULL) == ABEL_ERROR_INPUT &&
          strstr(abel_error(), "not monotone"));
  REQUIRE(abel_incremental_apply(self.engine, &PLUS(0, 1, 1), 1, NULL) == ABEL_ERROR_ARGUMENT);
  abel_incremental_destroy(self.engine);
  REQUIRE(abel_incremental_create(&self.engine, self.graph, careless) == ABEL_ERROR_INPUT);
  REQUIRE(abel_incremental_create(&self.engine, self.graph, abel_rule_sssp(0)) ==
              ABEL_ERROR_INPUT &&
          strstr(abel_error(), "1 -> 0"));
  model_destroy(&self);
}

/* One node's set grows through every layout, and shrinks again. */
static void hub_churn(abel_runtime *runtime) {
  enum { EDGES = 3000 };
  begin_case("a hub's edges come and go");
  model self = model_create(runtime, BFS, 1, NULL, 0, EDGES);
  abel_update *edges = zeroed(runtime, EDGES, sizeof *edges);
  for (abel_node i = 0; i < EDGES; i++)
    edges[i] = i < 2500 ? PLUS(0, 64 * i, i < 1000 ? 1 : i < 2000 ? i : i + 0.5) : edges[i % 100];
  model_apply(&self, edges, EDGES);
  for (size_t i = 0; i < EDGES; i++) edges[i].kind = ABEL_DELETE;
  for (size_t first = 0; first < EDGES; first += EDGES / 3) {
    model_require_edges(&self);
    model_apply(&self, edges + first, EDGES / 3);
  }
  REQUIRE(self.count == 0 && set_capacity(&self.graph->sets[OUT][0]) < 32);
  abel_free(edges);
  model_destroy(&self);
}

/* Were any of these quadratic, the test would not end in time. */
static void parallel_edges(abel_runtime *runtime) {
  enum { EDGES = 2 * (100000 / SLOWDOWN) }; /* they are taken in pairs */
  begin_case("many parallel edges of different weights");
  abel_update *edges = zeroed(runtime, EDGES, sizeof *edges);
  for (uint32_t i = 0; i < EDGES; i++) edges[i] = PLUS(0, 1, 10 + i * 7919 % EDGES);
  model self = model_create(runtime, SSSP, 2, edges, EDGES, EDGES);
  double lightest;
  for (uint32_t i = 0; i < EDGES; i += 2) {
    bool applied[2];
    REQUIRE_OK(abel_dynamic_apply(
        self.graph, (abel_update[]){MINUS(0, 1, 11 + i), PLUS(1, 0, i + 0.5)}, 2, applied));
    REQUIRE(applied[0]);
  }
  for (uint32_t i = 0; i < EDGES; i += 2) {
    REQUIRE(abel_dynamic_has_edge(self.graph, 1, 0, &lightest) && lightest == i + 0.5);
    REQUIRE_OK(abel_dynamic_apply(self.graph, &(abel_update){ABEL_DELETE_LIGHTEST, 1, 0}, 1, NULL));
  }
  REQUIRE(!abel_dynamic_has_edge(self.graph, 1, 0, NULL) &&
          abel_dynamic_in_degree(self.graph, 1) == EDGES / 2);
  REQUIRE(abel_incremental_value(self.engine, 1) == 10);
  abel_free(edges);
  model_destroy(&self);
}

static void peeled_path(abel_runtime *runtime) {
  enum { NODES = 200000 / SLOWDOWN };
  begin_case("a path is peeled from its low end, and grown back");
  model self = model_create(runtime, WCC, NODES, NULL, 0, 1);
  for (int pass = 0; pass < 3; pass++)
    for (abel_node step = 0; step + 1 < NODES; step++) {
      abel_node node = pass == 1 ? step : NODES - 2 - step;
      abel_update update = {pass == 1 ? ABEL_DELETE : ABEL_INSERT, node, node + 1, 1};
      REQUIRE_OK(abel_incremental_apply(self.engine, &update, 1, NULL));
      REQUIRE(abel_incremental_value(self.engine, NODES - 1) == node + (pass == 1));
    }
  model_destroy(&self);
}

/* Each new detour goes between the same two levels, until they have to be spread. */
static void crowded_levels(abel_runtime *runtime) {
  enum { NODES = 200 };
  begin_case("an edge is replaced by a detour, again and again");
  model self = model_create(runtime, WCC, NODES, (abel_update[]){PLUS(0, 1, 1), PLUS(1, 2, 1)}, 2,
                            2 * NODES);
  for (abel_node node = 3; node < NODES; node++) {
    abel_node last = node == 3 ? 1 : node - 1;
    const abel_update steps[] = {PLUS(node, 2, 1), PLUS(last, node, 1), MINUS(last, 2, 1)};
    for (size_t i = 0; i < COUNT_OF(steps); i++) model_apply(&self, &steps[i], 1);
    const forest_node *members = ((abel_live_forest *)self.engine)->nodes;
    for (abel_node other = 1; other <= node; other++)
      REQUIRE(members[members[other].parent].level < members[other].level);
  }
  model_destroy(&self);
}

static void several_engines(abel_runtime *runtime) {
  begin_case("several engines on one graph");
  model self = model_create(runtime, BFS, 1, NULL, 0, 1000);
  abel_incremental *engines[ALGORITHMS] = {self.engine};
  uint64_t seed = 7;
  for (uint32_t step = 0; step < 300; step++) {
    algorithm newest = (algorithm)min_u64(step / 20, ALGORITHMS - 1);
    if (!engines[newest]) engines[newest] = model_add_engine(&self, newest);
    const abel_update pair[] = {model_random_update(&self, 8 + step / 10, &seed),
                                model_random_update(&self, 8, &seed)};
    size_t count = 1 + step % 2;
    REQUIRE_OK(step % 3 ? abel_incremental_apply(engines[step % (newest + 1)], pair, count, NULL)
                        : abel_dynamic_apply(self.graph, pair, count, NULL));
    for (size_t i = 0; i < count; i++) model_follow(&self, pair[i]);
    for (model view = self; view.algorithm <= newest && step % 4 == 0; view.algorithm++) {
      view.engine = engines[view.algorithm];
      model_require_values(&view);
    }
  }
  REQUIRE(abel_incremental_apply(self.engine, &PLUS(0, 1, -1), 1, NULL) ==
          ABEL_ERROR_INPUT); /* for SSSP's sake */
  model_destroy(&self);
  for (algorithm kind = SSSP; kind < ALGORITHMS; kind++) abel_incremental_destroy(engines[kind]);
}

static void total_error(abel_runtime *runtime) {
  begin_case("PageRank to a total error");
  model self = model_create(runtime, PAGERANK, 1, NULL, 0, 600);
  abel_incremental *loose;
  REQUIRE_OK(abel_incremental_pagerank(&loose, self.graph,
                                       &(abel_incremental_pagerank_options){.max_error = 1e-3}));
  for (uint64_t seed = 0; self.count < 500; seed++) {
    const abel_update update =
        PLUS((abel_node)(scramble(seed) % 90), (abel_node)(scramble(~seed) % 100), 1);
    REQUIRE_OK(abel_dynamic_apply(self.graph, &update, 1, NULL));
    model_follow(&self, update);
  }
  abel_graph *snapshot;
  double ranks[100];
  for (abel_node node = 0; node < self.nodes; node++)
    ranks[node] = abel_incremental_value(loose, node);
  REQUIRE_OK(abel_dynamic_snapshot(&snapshot, self.graph));
  REQUIRE_OK(abel_pagerank_check(runtime, snapshot, (abel_values){ABEL_F64, ranks},
                                 &(abel_pagerank_options){.max_error = 1e-3}));
  REQUIRE_OK(abel_incremental_check(loose));
  abel_graph_destroy(snapshot);
  abel_incremental_destroy(loose);
  model_destroy(&self);
}

int main(void) {
  static const unsigned teams[] = {1, 2, 8};
  for (size_t team = 0; team < COUNT_OF(teams); team++) {
    abel_runtime *runtime = runtime_of(teams[team]);
    for (algorithm kind = BFS; kind < ALGORITHMS; kind++) {
      random_singles(runtime, kind);
      random_batches(runtime, kind);
      hard_cases(runtime, kind);
      if (kind != PAGERANK) ring(runtime, kind);
      /* The slowest runs are made once, on the team that takes all its threads for any work. */
      if ((kind != PAGERANK && SLOWDOWN < 4) || teams[team] == 8) large_repairs(runtime, kind);
    }
    worn_levels(runtime);
    checker_rejects(runtime);
    refusals(runtime);
    hub_churn(runtime);
    several_engines(runtime);
    if (team == 1) {
      parallel_edges(runtime);
      peeled_path(runtime);
      crowded_levels(runtime);
      total_error(runtime);
    }
    abel_runtime_destroy(runtime);
  }
  return 0;
}
