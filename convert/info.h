#ifndef ABEL_CONVERT_INFO_H
#define ABEL_CONVERT_INFO_H

#include <abel/graph.h>

abel_status convert_print_info(abel_runtime *runtime, const abel_graph *graph);

#endif
