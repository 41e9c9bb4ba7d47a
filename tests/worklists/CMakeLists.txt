abel_add_suite(worklists
  bulk_synchronous.c
  chunked.c
  obim.c
  owner_computes.c
)

abel_mark_quick(worklists)
