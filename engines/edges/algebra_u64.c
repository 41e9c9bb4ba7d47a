#include "engines/edges/algebra.h"

DEFINE_INTEGER(u64)
DEFINE_ALGEBRAS(u64)
