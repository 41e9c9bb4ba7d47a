/* A minimum spanning forest of a stream, round by round. */
#ifndef ABEL_LONESTAR_STREAM_BORUVKA_H
#define ABEL_LONESTAR_STREAM_BORUVKA_H

#include "lonestar/stream/algorithm.h"

/* Ties go by a hash of the ends, which no two edges share. */
typedef struct edge_key {
  double weight;
  uint64_t tie;
} edge_key;

/* The tie of an edge that weighs NaN, which is taken for the lightest so that it is noticed. */
enum { TIE_OF_NAN = 0 };

typedef struct tree_node {
  uint32_t label;    /* of its tree after this round: the least shuffled id there */
  uint32_t tree;     /* its label before */
  edge_key lightest; /* that leaves that tree */
  abel_node partner; /* at the other end of that edge, if this node adds it; or ABEL_NO_NODE */
} tree_node;

/* Leaves a tree_node for each node. The forest is whole after a round that adds no edge. */
abel_status stream_boruvka_round(bool *added, abel_stream *stream, bool first);

#endif
