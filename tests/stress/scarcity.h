/* Makes one of the library's requests for memory or a thread fail. The linker sends them here. */
#ifndef ABEL_TESTS_STRESS_SCARCITY_H
#define ABEL_TESTS_STRESS_SCARCITY_H

#include <stdbool.h>

/* Grants this many requests, refuses the next, and grants the rest. */
void refuse_after(long requests);

/* Grants everything again, and returns whether the refusal took place. */
bool end_scarcity(void);

#endif
