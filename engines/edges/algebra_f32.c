#include "engines/edges/algebra.h"

DEFINE_FLOAT(f32, ABEL_F32)
DEFINE_ALGEBRAS(f32)
