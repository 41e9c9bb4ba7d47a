/* While a phase takes longer than a second, a terminal shows its name and running time. */
#ifndef ABEL_CLI_PROGRESS_H
#define ABEL_CLI_PROGRESS_H

void progress_begin(const char *phase);

/* Erases the line. Call it before printing anything else. */
void progress_end(void);

#endif
