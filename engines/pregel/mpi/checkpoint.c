#include "engines/pregel/mpi/checkpoint.h"

#include "graphs/io/checksum.h"
#include "runtime/status.h"

#include <abel/stats.h>

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAGIC "ABELSTEP"
enum {
  VERSION = 1,
  DEFAULT_INTERVAL = 100,
  FILES = 2,
  CHECKED_AT_A_TIME = 1 << 22,
  LETTERS_AT_A_TIME = 1 << 20 /* bytes */
};

typedef struct checkpoint_header {
  char magic[8];
  uint64_t version;
  checkpoint_identity identity;
  uint64_t supersteps; /* that have run */
  double aggregated[ABEL_AGGREGATORS];
} checkpoint_header;

static const char *path_of(char path[PATH_MAX], const checkpointer *keeper, unsigned file) {
  snprintf(path, PATH_MAX, "%s/rank-%d-%c.checkpoint", keeper->options.folder, keeper->graph->rank,
           file ? 'b' : 'a');
  return path;
}

static checkpoint_identity identify(const checkpointer *keeper, const abel_pregel *engine) {
  const abel_mpi_graph *graph = keeper->graph;
  const abel_csr *own = &graph->share.own;
  uint32_t edges = abel_checksum(0, own->offsets, (own->nodes + (size_t)1) * sizeof *own->offsets);
  edges = abel_checksum(edges, own->neighbours, own->edges * sizeof *own->neighbours);
  edges = abel_checksum(edges, own->weights.data, own->edges * abel_type_size(own->weights.type));
  uint32_t job = abel_checksum(0, keeper->options.job, strlen(keeper->options.job));
  for (size_t i = 0; i < ABEL_AGGREGATORS; i++)
    job = abel_checksum(job, &(uint8_t){(uint8_t)engine->options.reductions[i]}, 1);
  return (checkpoint_identity){(uint32_t)graph->ranks,
                               (uint32_t)graph->rank,
                               graph->share.vertices,
                               graph->share.first,
                               own->nodes,
                               edges,
                               job,
                               engine->program->combines,
                               engine->program->value_size,
                               engine->program->message_size};
}

static size_t value_bytes(const checkpoint_identity *of) { return of->own * of->value_size; }
static size_t awake_bytes(const checkpoint_identity *of) {
  return divide_up(of->own, 64) * sizeof(uint64_t);
}

static size_t letters_at(const checkpoint_identity *of) {
  return sizeof(checkpoint_header) + value_bytes(of) + awake_bytes(of);
}

static void put(abel_output *output, uint32_t *checksum, const void *data, size_t bytes) {
  *checksum = abel_checksum(*checksum, data, bytes);
  abel_output_write(output, data, bytes);
}

static abel_status save(checkpointer *keeper, const abel_pregel *engine) {
  checkpoint_header header = {.version = VERSION, keeper->identity, engine->result->supersteps};
  memcpy(header.magic, MAGIC, sizeof header.magic);
  memcpy(header.aggregated, engine->result->aggregated, sizeof header.aggregated);
  char path[PATH_MAX];
  abel_output output;
  uint32_t checksum = 0;
  abel_output_open(&output, keeper->graph->runtime, path_of(path, keeper, keeper->next_file));
  put(&output, &checksum, &header, sizeof header);
  put(&output, &checksum, engine->result->values, value_bytes(&header.identity));
  put(&output, &checksum, engine->awake, awake_bytes(&header.identity));
  abel_text letters = {0};
  for (size_t block = 0, blocks = block_count(header.identity.own);
       block < blocks && !output.status; block++) {
    if (!abel_copy_letters(&letters, engine, block)) output.status = abel_out_of_memory();
    if (letters.size < LETTERS_AT_A_TIME && block + 1 < blocks) continue;
    put(&output, &checksum, letters.data, letters.size);
    letters.size = 0;
  }
  free(letters.data);
  abel_output_write(&output, &checksum, sizeof checksum);
  keeper->next_file = 1 - keeper->next_file;
  abel_status status = abel_output_close(&output);
  return status ? status : abel_stat_add(keeper->graph->runtime, "Pregel", "Checkpoints", 1);
}

/* A file of this rank. Without one, the header is zero. */
typedef struct saved_file {
  abel_mapping bytes;
  checkpoint_header header;
} saved_file;

static bool has_its_checksum(const abel_mapping *bytes) {
  uint32_t stored;
  uint32_t found = 0;
  const size_t end = bytes->size - sizeof stored;
  memcpy(&stored, bytes->data + end, sizeof stored);
  for (size_t at = 0; at < end; at += CHECKED_AT_A_TIME) {
    found = abel_checksum(found, bytes->data + at, min_u64(CHECKED_AT_A_TIME, end - at));
    abel_mapping_forget(bytes, 0, at + CHECKED_AT_A_TIME);
  }
  return found == stored;
}

/* A checksum guards against accidents only, so no place is taken on trust. */
static bool is_consistent(const saved_file *file, size_t letter_size) {
  const checkpoint_identity *of = &file->header.identity;
  const size_t end = file->bytes.size - sizeof(uint32_t);
  if (end < letters_at(of) || (end - letters_at(of)) % letter_size || file->header.supersteps == 0)
    return false;
  uint64_t last_awake = 0;
  if (of->own % 64)
    memcpy(&last_awake, file->bytes.data + letters_at(of) - sizeof last_awake, sizeof last_awake);
  bool consistent = last_awake >> of->own % 64 == 0;
  for (size_t at = letters_at(of); at < end; at += letter_size)
    consistent &= node_of_letter(file->bytes.data + at) < of->own;
  return consistent;
}

static const char *fault_of(saved_file *file, const checkpoint_identity *wanted,
                            size_t letter_size) {
  const checkpoint_identity *found = &file->header.identity;
  if (file->bytes.size < sizeof file->header + sizeof(uint32_t)) return "is cut short";
  memcpy(&file->header, file->bytes.data, sizeof file->header);
  if (memcmp(file->header.magic, MAGIC, sizeof file->header.magic) != 0) return "is no checkpoint";
  if (file->header.version != VERSION) return "is corrupt, or needs a newer Abel";
  if (!has_its_checksum(&file->bytes)) return "fails its checksum";
  if (found->ranks != wanted->ranks) return "is from a job with another number of ranks";
  if (found->job_checksum != wanted->job_checksum)
    return "is from another program, or one with other settings";
  if (memcmp(found, wanted, sizeof *found) != 0) return "is from another graph or program";
  return is_consistent(file, letter_size) ? NULL : "contradicts itself";
}

static abel_status open_saved(saved_file *file, const checkpointer *keeper,
                              const abel_pregel *engine, unsigned which) {
  char path[PATH_MAX];
  if (access(path_of(path, keeper, which), F_OK) && errno == ENOENT) return ABEL_OK;
  abel_status status = abel_map_file(&file->bytes, path);
  if (status) return status;
  const char *fault = fault_of(file, &keeper->identity, engine->letter_size);
  if (!fault && engine->options.supersteps && file->header.supersteps >= engine->options.supersteps)
    fault = "is from beyond this run's last superstep";
  return fault ? abel_fail(ABEL_ERROR_INPUT,
                           "%s %s; remove the checkpoints to start afresh, or name another folder",
                           path, fault)
               : ABEL_OK;
}

static void restore(abel_pregel *engine, const saved_file *file) {
  const checkpoint_identity *of = &file->header.identity;
  const char *values = file->bytes.data + sizeof file->header;
  const char *letters = file->bytes.data + letters_at(of);
  const size_t count = (file->bytes.size - sizeof(uint32_t) - letters_at(of)) / engine->letter_size;
  engine->result->supersteps = file->header.supersteps;
  memcpy(engine->result->aggregated, file->header.aggregated, sizeof file->header.aggregated);
  memcpy(engine->result->values, values, value_bytes(of));
  memcpy(engine->awake, values + value_bytes(of), awake_bytes(of));
  /* All its blocks are still listed from the start, which costs one pass. */
  engine->program->deposit(engine->inbox,
                           &(abel_letters){count, letters, engine->letter_size,
                                           letters + sizeof(abel_node), engine->letter_size});
}

/* Which of this rank's files has the latest superstep that all ranks have; FILES if none. */
static unsigned choose_file(const checkpointer *keeper, const saved_file files[FILES]) {
  uint64_t offered[FILES] = {files[0].header.supersteps, files[1].header.supersteps};
  MPI_Bcast(offered, FILES, MPI_UINT64_T, 0, keeper->graph->world);
  int common[FILES];
  for (size_t i = 0; i < FILES; i++)
    common[i] = offered[i] && (offered[i] == files[0].header.supersteps ||
                               offered[i] == files[1].header.supersteps);
  MPI_Allreduce(MPI_IN_PLACE, common, FILES, MPI_INT, MPI_LAND, keeper->graph->world);
  const uint64_t latest = max_u64(common[0] ? offered[0] : 0, common[1] ? offered[1] : 0);
  return latest ? files[1].header.supersteps == latest : FILES;
}

static abel_status remove_file(const checkpointer *keeper, unsigned file) {
  char path[PATH_MAX];
  return unlink(path_of(path, keeper, file)) && errno != ENOENT ? abel_fail_errno(path, errno)
                                                                : ABEL_OK;
}

static abel_status prepare_folder(const checkpointer *keeper) {
  const char *folder = keeper->options.folder;
  char path[PATH_MAX];
  if (!folder || !*folder || !keeper->options.job)
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "checkpoints need a folder, and a description of the job");
  if (strlen(folder) > PATH_MAX - NAME_MAX) return abel_fail_errno(folder, ENAMETOOLONG);
  if (mkdir(folder, S_IRWXU | S_IRWXG | S_IRWXO) && errno != EEXIST)
    return abel_fail_errno(folder, errno);
  return abel_output_try(keeper->graph->runtime, path_of(path, keeper, 0));
}

/* The other files go, or one of them might later be mixed with what this run saves. */
static abel_status resume(checkpointer *keeper, abel_pregel *engine, abel_status status) {
  saved_file files[FILES] = {0};
  if (!status) status = prepare_folder(keeper);
  if (!status) keeper->identity = identify(keeper, engine);
  for (unsigned file = 0; file < FILES && !status; file++)
    status = open_saved(&files[file], keeper, engine, file);
  status = abel_mpi_agree(keeper->graph->world, status);
  const unsigned chosen = status ? FILES : choose_file(keeper, files);
  if (chosen < FILES && files[chosen].bytes.data) {
    restore(engine, &files[chosen]);
    status =
        abel_stat_add(keeper->graph->runtime, "Pregel", "ResumedAt", engine->result->supersteps);
  }
  for (unsigned file = 0; file < FILES; file++) {
    abel_unmap(&files[file].bytes);
    if (!status && file != chosen) status = remove_file(keeper, file);
  }
  keeper->next_file = chosen == 0;
  return status;
}

abel_status abel_tend_checkpoints(checkpointer *keeper, abel_pregel *engine, abel_status status) {
  const uint64_t done = engine->result->supersteps;
  if (done % (keeper->options.interval ? keeper->options.interval : DEFAULT_INTERVAL))
    return status;
  if (done == 0)
    status = resume(keeper, engine, status);
  else if (!status)
    status = save(keeper, engine);
  return abel_mpi_agree(keeper->graph->world, status);
}

abel_status abel_remove_checkpoints(const checkpointer *keeper) {
  abel_status status = remove_file(keeper, keeper->next_file);
  return status ? status : remove_file(keeper, 1 - keeper->next_file);
}
