#include "engines/edges/algebra.h"

DEFINE_INTEGER(u32)
DEFINE_ALGEBRAS(u32)
