/* Everything that a suite on graphs needs. A helper that cannot do its job fails the test. */
#ifndef ABEL_TESTS_SUPPORT_SUPPORT_H
#define ABEL_TESTS_SUPPORT_SUPPORT_H

#include "runtime/util.h"
#include "tests/support/edge_list.h"
#include "tests/support/files.h"
#include "tests/support/runtime.h"
#include "tests/support/samples.h"
#include "tests/support/status.h"

#include <abel/abel.h>

#endif
