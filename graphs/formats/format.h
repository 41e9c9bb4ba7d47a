/* What each file format provides. */
#ifndef ABEL_GRAPHS_FORMATS_FORMAT_H
#define ABEL_GRAPHS_FORMATS_FORMAT_H

#include "graphs/graph.h"
#include "graphs/io/input.h"
#include "graphs/io/text_output.h"

#include <abel/disk.h>

/* A graph being written. Where the format numbers the nodes, `csr` has each at its position. */
typedef struct abel_writing {
  abel_runtime *runtime;
  const abel_graph *graph;
  abel_csr csr;
  abel_ids ids;
  const struct abel_format *format;
  const char *path;
  abel_notes notes;
  const abel_disk_options *disk; /* or NULL */
  abel_output *output;
  abel_output *companions; /* not yet opened; they appear together with the output */
  unsigned companion_count;
} abel_writing;

enum { ABEL_MOST_COMPANIONS = 3 };

typedef enum abel_numbering { ABEL_ANY_IDS, ABEL_FROM_ZERO, ABEL_FROM_ONE } abel_numbering;

typedef struct abel_format {
  const char *name;
  const char *suffixes; /* each followed by a space */
  abel_status (*read)(abel_graph **graph, abel_input *input, const struct abel_format *format);
  /* Failures go into the output's status. NULL: it is only read. */
  void (*write)(abel_writing *writing);
  /* Whether a text is in this format, by its content. NULL: only a suffix or an option tells. */
  bool (*recognises)(const abel_input *input);
  abel_numbering numbering;
  bool binary;
  bool guessed; /* it has no signature, so a choice of columns says that a text is not in it */
  bool has_attributes;     /* of which one can be chosen as the weight */
  bool unweighted;         /* it cannot hold weights */
  bool edges_only;         /* nor nodes without edges */
  bool no_zero;            /* as an id, though it takes any other */
  const char *main_suffix; /* of the main one of several files, added to a path that lacks it */
  int variant;             /* for formats that share their functions */
} abel_format;

extern const abel_format abel_format_gr, abel_format_grid, abel_format_edgelist, abel_format_csv,
    abel_format_tsv, abel_format_names, abel_format_konect, abel_format_graphalytics,
    abel_format_edgelist_from_one, abel_format_edge_array, abel_format_adjacency,
    abel_format_nodelist, abel_format_mtx, abel_format_dimacs, abel_format_metis, abel_format_ligra,
    abel_format_ligra32, abel_format_ligra64, abel_format_ipregel, abel_format_pairs32,
    abel_format_pairs64, abel_format_wpairs32, abel_format_wpairs64, abel_format_matrix,
    abel_format_sif, abel_format_graphml, abel_format_gexf, abel_format_gml, abel_format_pajek;

abel_status abel_find_format(const abel_format **format, const char *name);

/* NULL if the suffix names none. */
const abel_format *abel_format_of_suffix(const char *name);

/* The one that the options name, or that the input seems to be. It decodes a text. */
abel_status abel_detect_format(const abel_format **format, abel_input *input);

/* The same, but a text gives NULL and is left as it is. */
abel_status abel_detect_binary_format(const abel_format **format, const abel_input *input);

/* As abel_graph_read, for a graph that will only be written with each node at the place of its id.
 * An edge list's ids are then taken as they are, if they leave few gaps. */
abel_status abel_read_with_gaps(abel_graph **graph, abel_runtime *runtime, const char *path,
                                const abel_read_options *options);

/* Opens the input and detects its format. It may keep its path in `buffer`. Close it after a
 * failure too. */
abel_status abel_open_graph(abel_input *input, const abel_format **format, char buffer[PATH_MAX],
                            abel_runtime *runtime, const char *path,
                            const abel_read_options *options);

void abel_remark_on_idle_options(const abel_input *input, const abel_format *format);

/* What an X-Stream .ini file beside the input says it is, or NULL. */
const abel_format *abel_format_of_ini(const abel_input *input);

/* By its name, or if that is NULL by the path. */
abel_status abel_choose_output_format(const abel_format **format, const char *path,
                                      const char *name);

/* abel_graph_write, which also gives the counts and weight type of what it wrote. */
abel_status abel_write_and_count(abel_csr *written, abel_runtime *runtime, const abel_graph *graph,
                                 const char *path, const abel_write_options *given,
                                 const abel_disk_options *disk);

/* Opens a file that goes with the output, named like it but for the suffix. */
abel_output *abel_open_companion(abel_writing *writing, const char *suffix);

/* Makes the output fail for this reason, or notes it. */
void abel_refuse(const abel_writing *writing, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void abel_warn(const abel_writing *writing, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Writes a line for each edge: the prefix, both ends, and the weight if there is one. */
typedef struct abel_edge_lines {
  const char *prefix;
  char delimiter;
  bool always_weighted;
} abel_edge_lines;
void abel_write_edge_lines(const abel_writing *writing, abel_edge_lines style);

#endif
