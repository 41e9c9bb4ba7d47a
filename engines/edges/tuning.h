/* The thresholds by which the edge loops choose, each with its reason. None changes a result.
 *
 * "Work" counts edges and messages, and NODE_WORK for each node that sends. A unit is about 3 ns.
 */
#ifndef ABEL_ENGINES_EDGES_TUNING_H
#define ABEL_ENGINES_EDGES_TUNING_H

enum {
  NODE_WORK = 4,       /* a node's value, offsets and list each lie on another cache line */
  DENSE_DEGREE = 8,    /* from here on, copying a list in vectors beats copying a few edges */
  FILTERED_DEGREE = 3, /* with fewer edges a node, most messages are of use and pass any filter */

  /* Teams. */
  LONE_STEP_COST = 64,      /* in work: the fixed cost of a batch, and its first cache misses */
  TEAM_STEP_COST = 512,     /* a thread: about ten cache lines change cores in each step */
  PARTITION_GRAIN = 1024,   /* of a step's work, so that this cost is at most a third */
  DENSE_GRAIN = 2048,       /* of a round that pulls, whose edges are cheaper */
  LONE_STEP_WORK = 1 << 14, /* after which a lone thread looks whether a team would pay */
  TEAM_STEP_WORK = 1 << 18, /* a partition: bounds the mail that waits for an absent thread */

  /* Partitions. Small blocks even out the work, and large ones keep messages at home. */
  BLOCKS = 64,            /* a partition */
  APART_NODES = 1 << 15,  /* whose bits fill a page, so no prefetcher strays into another's block */
  BLOCKS_PER_RIVAL = 4,   /* that a small team keeps at the least, for each of its partitions */
  CROWDED_PART = 8,       /* a block with 1/8 of a partition's edges would unbalance it */
  SLICE = 1024,           /* edges of a hub that repay handing them over */
  UNREAD_EDGES = 1 << 20, /* crossed before mail is read, which keeps it to some megabytes */
  CROWDED_SLICE = 64,     /* the same in a crowded block, whose owner is the bottleneck anyway */
  LONGEST_DIRECT_LIST = 256, /* a longer one gains from prefetching within it */
  STAGING_PART =
      4,           /* if over 1/4 of the messages leave, a branch on that costs more than staging */
  WAKING_PART = 4, /* if under 1/4 of them wake a node, a branch on that costs less than storing */

  /* Steering the asynchronous loop. */
  SHORTEST_WINDOW = 1 << 14, /* work between two decisions, so that noise does not steer */
  FEWEST_WINDOWS = 16,       /* over all edges, so that a small graph is steered too */
  MOST_WINDOWS = 1024,       /* as losses that are small beside the whole job do not count */
  REPEAT_SAMPLE =
      16, /* one node in so many is watched for repeats, which costs under a cycle each */
  TOLERATED_PART = 32,  /* a loss under 1/32 of the work is not worth requeueing for */
  IDLE_PART = 4,        /* the most idling, as a part of the work, that wider buckets are to cure */
  THREADS_PER_GAIN = 3, /* a thread must be of use for a third of its time */
  LOCALITY_PART =
      16,          /* neighbours in one bucket share cache lines, which is worth 1/16 of the work */
  HOPEFUL_PART = 8 /* a lone thread risks repeating 1/8 of its work to find enough for a team */
};

#endif
