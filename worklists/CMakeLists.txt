target_sources(abel_objects PRIVATE
  bins.c
  chunked.c
  obim.c
  owner_computes.c
)
