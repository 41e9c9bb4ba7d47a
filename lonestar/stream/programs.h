#ifndef ABEL_LONESTAR_STREAM_PROGRAMS_H
#define ABEL_LONESTAR_STREAM_PROGRAMS_H

#include "lonestar/iterative/job.h"

/* Its states start with a job_state, or with only the value. The job must outlive it. */
abel_stream_program stream_program_for(const iterative_job *job);

/* Goes over the edges once or twice more, on one thread. `checked` says whether the budget allowed
 * it. */
abel_status stream_check(bool *checked, abel_stream *stream, const iterative_job *job,
                         bool both_ways);

#endif
