#ifndef ABEL_ALGORITHMS_CC_SOLVERS_H
#define ABEL_ALGORITHMS_CC_SOLVERS_H

#include <abel/components.h>

void abel_afforest(abel_node *labels, abel_runtime *runtime, const abel_csr *csr, bool symmetric);

#endif
