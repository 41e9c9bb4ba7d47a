abel_add_suite(formats archives.c declared.c detection.c exchange.c exports.c foreign.c
                       large_texts.c matrices.c numbers.c public_data.c reading.c round_trips.c
                       tables.c vertex_lists.c writing.c)

abel_mark_slow(formats)
abel_mark_quick(formats)
