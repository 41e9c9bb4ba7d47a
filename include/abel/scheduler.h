/* Lets many threads update one incremental engine. Safe updates, which change no value, run at once
 * and in parallel on their callers' threads. Any other is queued and holds back its client. The
 * queue is worked off, by one of the callers, when it is long, old, or all that is left to do. */
#ifndef ABEL_SCHEDULER_H
#define ABEL_SCHEDULER_H

#include <abel/incremental.h>

ABEL_BEGIN_DECLS

typedef struct abel_scheduler abel_scheduler;

/* A sequence of updates and queries that take effect in order. One thread at a time may use it, and
 * a thread may serve many. */
typedef struct abel_client abel_client;

typedef struct abel_scheduler_options {
  double latency;    /* the target, in seconds; 0: 0.02 */
  double percentile; /* the share of updates that should meet it; 0: 0.999 */
} abel_scheduler_options;

/* While it has clients, the engine may be used only through them. Destroy those first. */
ABEL_API abel_status abel_scheduler_create(abel_scheduler **scheduler, abel_incremental *engine,
                                           const abel_scheduler_options *options);
ABEL_API void abel_scheduler_destroy(abel_scheduler *scheduler);

ABEL_API abel_status abel_client_create(abel_client **client, abel_scheduler *scheduler);
/* Waits for its last update. */
ABEL_API void abel_client_destroy(abel_client *client);

/* Waits for the client's previous update, and then applies or queues this one. It fails, without
 * taking the update, if that is refused or if the previous one failed unseen. */
ABEL_API abel_status abel_client_submit(abel_client *client, const abel_update *update);

/* Whether the last update is still queued. It does not wait, but works off a queue that is due. */
ABEL_API bool abel_client_is_held(abel_client *client);

/* Waits for the last update, and gives its outcome. `applied` may be NULL. */
ABEL_API abel_status abel_client_wait(abel_client *client, bool *applied);

/* Reflects all the client's updates, and never a repair that is half done. */
ABEL_API double abel_client_value(abel_client *client, abel_node node);

ABEL_END_DECLS
#endif
