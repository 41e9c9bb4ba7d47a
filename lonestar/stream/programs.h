/* The parts of the standard algorithms. */
#ifndef ABEL_LONESTAR_STREAM_PROGRAMS_H
#define ABEL_LONESTAR_STREAM_PROGRAMS_H

#include "lonestar/stream/algorithm.h"

/* Its states are as job_value reads them. The job must outlive it. */
abel_stream_program stream_program_for(const iterative_job *job);

/* Components by union-find, in place of the program that propagates labels. */
bool stream_fits_one_pass(const abel_stream *stream);
abel_status stream_unite(abel_stream *stream, bool judges_symmetry);

/* Goes over the edges again, on one thread. It tells the run if the budget does not allow that. */
abel_status stream_check(app_run *verdict, abel_stream *stream, const iterative_job *job,
                         bool both_ways);

#endif
