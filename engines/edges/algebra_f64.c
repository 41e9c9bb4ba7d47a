#include "engines/edges/algebra.h"

DEFINE_FLOAT(f64, ABEL_F64)
DEFINE_ALGEBRAS(f64)
