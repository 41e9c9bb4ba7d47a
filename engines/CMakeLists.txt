target_sources(abel_objects PRIVATE
  incremental/check.c
  incremental/engine.c
  incremental/pagerank.c
  incremental/relax.c
  incremental/rules.c
  incremental/scheduler.c
  incremental/spread.c
  incremental/tree.c
  incremental/trim.c
  stream/paged.c
  stream/pipeline.c
  stream/pipeline_plan.c
  stream/scatter.c
  stream/shuffle.c
  stream/stream.c
  stream/vertices.c
)
