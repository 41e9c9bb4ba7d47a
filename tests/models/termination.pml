/* Termination detection (runtime/termination.h) under for_each, with stealing (worklists/chunked.c)
 * and batched delivery (worklists/owner_computes.c). A chunk holds one item, and running it adds up
 * to two more, in any way, until the budget is spent.
 *
 * Safety: a thread leaves only when no item is left. Liveness: no thread is stuck, which Spin would
 * report as an invalid end state. Each BREAK_ macro removes one rule of the argument.
 *
 * Spin's memory is sequentially consistent, so this checks the protocol and not the orderings.
 * orderings.cpp checks those. */
#define THREADS 3
#define BUDGET 3
#define BUSY 16

short word = THREADS * BUSY;
byte queue[THREADS];   /* chunks that any thread may take */
byte mailbox[THREADS]; /* batches that only their owner may take */
byte budget = BUDGET;
byte unfinished = 1;   /* for the assertion alone */

#define MAY_HAVE_WORK (mailbox[me] + queue[0] + queue[1] + queue[2] > 0)
#define NEXT(step) ((me + step) % THREADS)

inline add_item() {
  if
  :: atomic { budget > 0 -> budget--; unfinished++;
       if
       :: queue[me]++
       :: outbox[0]++
       :: outbox[1]++
       :: outbox[2]++
       fi }
  :: skip
  fi
}

inline post(rank) {
  atomic {
#ifndef BREAK_BY_NOT_COUNTING_MAIL
    mail = mail + outbox[rank];
#endif
    mailbox[rank] = mailbox[rank] + outbox[rank];
    outbox[rank] = 0
  }
}

inline try_queue(rank) {
  atomic { if :: !holding && queue[rank] > 0 -> queue[rank]--; holding = true :: else fi }
}

inline receive() {
  atomic {
    if
    :: !holding && mailbox[me] > 0 -> mailbox[me]--; holding = true;
#ifndef BREAK_BY_NOT_COUNTING_MAIL
       mail--
#endif
    :: else
    fi
  }
}

active [THREADS] proctype thread() {
  byte me = _pid;
  bool holding = (_pid == 0);
  bool false_alarm = (_pid == 1); /* has_work may err */
  byte outbox[THREADS];
  short mail;

take:
  receive();
  try_queue(me);
  try_queue(NEXT(1));
  try_queue(NEXT(2));
#ifndef BREAK_BY_KEEPING_BATCHES
  if :: !holding -> post(0); post(1); post(2); receive() :: else fi;
#endif
  if
  :: holding ->
     add_item();
     add_item();
     if :: outbox[NEXT(1)] > 0 -> post(NEXT(1)) :: skip fi; /* a batch that is full goes early */
     atomic { holding = false; unfinished-- };
     goto take
  :: else -> atomic { word = word + mail - BUSY; mail = 0 }
  fi;

  if
  :: word == 0 -> goto leave
  :: MAY_HAVE_WORK
  :: atomic { false_alarm -> false_alarm = false }
  fi;
#ifdef BREAK_BY_STEALING_WHILE_IDLE
  try_queue(NEXT(1));
#endif
  atomic { if :: word != 0 -> word = word + BUSY; goto take :: else fi };

leave:
  assert(unfinished == 0)
}
