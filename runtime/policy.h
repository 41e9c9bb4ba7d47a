/* Argument checks that for_each shares with the built-in work lists. */
#ifndef ABEL_RUNTIME_POLICY_H
#define ABEL_RUNTIME_POLICY_H

#include "runtime/status.h"

#include <abel/policy.h>

/* Stands for a work list that there was no memory to make. */
extern const abel_policy abel_starved_policy;

static inline abel_status abel_check_policy(const abel_policy *policy) {
  if (policy == &abel_starved_policy) return abel_out_of_memory();
  if (policy->create && policy->destroy && policy->room && policy->take && policy->has_work &&
      !policy->propose_round == !policy->start_round)
    return ABEL_OK;
  abel_fail(ABEL_ERROR_ARGUMENT, "the work list's policy lacks a required function");
  return ABEL_ERROR_ARGUMENT;
}

static inline bool allows_stand_ins(abel_worklist list) {
  return list.policy->allows_stand_ins && list.policy->allows_stand_ins(list.options);
}

/* As the `allows_stand_ins` of a policy. */
static inline bool with_any_options(const void *options) { return (void)options, true; }

static inline abel_status abel_check_chunk_size(uint32_t size) {
  if (size > 0 && size <= ABEL_MAX_CHUNK_SIZE) return ABEL_OK;
  return abel_fail(ABEL_ERROR_ARGUMENT, "chunk size %u is not within 1 to %d", size,
                   ABEL_MAX_CHUNK_SIZE);
}

#endif
