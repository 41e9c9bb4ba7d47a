/* Termination detection (runtime/termination.h) in a round of for_each, with stealing
 * (worklists/chunked.c) and with or without batched delivery (worklists/owner_computes.c). A chunk
 * holds one item, and running it adds up to two more, in any way, until the budget is spent.
 *
 * Partitions are advanced a step at a time, under their seats' locks. A helper comes late or never,
 * and may leave and come again. The caller stands in at any seat that is free.
 *
 * Safety: a partition finishes only when no item is left. Liveness: no thread is stuck. A step that
 * would change nothing blocks here, so Spin reports endless polling as an invalid end state. Each
 * BREAK_ macro removes one rule of the argument.
 *
 * Spin's memory is sequentially consistent, so this checks the protocol and not the orderings.
 * orderings.cpp checks those. */
#define RANKS 3
#define ONE_BUSY 16
#define FIRST (RANKS - 1) /* the rank that a single first item falls to */

mtype = { NEW, BUSY, IDLE, FINISHED };

bool has_mail; /* whether the work list has mailboxes */
short word;
byte queue[RANKS];   /* chunks that any partition may take */
byte mailbox[RANKS]; /* batches that only their owner may take */
bool locked[RANKS];
bool has_come[RANKS]; /* kept only where it matters, in a list without mail */
bool all_stay;        /* no absence and no overfull mailbox, so the budget can be larger */
byte budget;
bool false_alarm = true; /* has_work may err */
byte unfinished = 1;     /* for the assertion alone */

/* The partitions. */
mtype stage[RANKS];
short mail[RANKS];
byte outboxes[RANKS * RANKS];
bool held_back[RANKS]; /* by the next rank's mailbox, which it found overfull */

#define OUTBOX(to) outboxes[rank * RANKS + to]
#define NEXT(from, step) ((from + step) % RANKS)
#define HAS_WORK(r) (mailbox[r] + queue[0] + queue[1] + queue[2] > 0 || (r == 1 && false_alarm))
#define GETS_EMPTY_CHUNK(r) (held_back[r] && mailbox[r] == 0 && mailbox[NEXT(r, 1)] > 0)

#ifdef BREAK_BY_WAITING_IN_TAKE
#define CAN_TAKE(r) true
#else
#define CAN_TAKE(r) (!GETS_EMPTY_CHUNK(r))
#endif
#define CAN_ADVANCE(r) (stage[r] == NEW || (stage[r] == BUSY && CAN_TAKE(r)) || \
                        (stage[r] == IDLE && (word == 0 || HAS_WORK(r))))

/* In a list without mail, the caller does not look after a partition that started idle, until
 * its thread has come. */
#ifdef BREAK_BY_NEGLECTING_IDLE_PARTITIONS
#define IS_LOOKED_AFTER(r) (r == FIRST || has_come[r])
#else
#define IS_LOOKED_AFTER(r) (has_mail || r == FIRST || has_come[r])
#endif
#define CAN_STAND_IN(r) (!locked[r] && IS_LOOKED_AFTER(r) && CAN_ADVANCE(r))

inline add_item() {
  if
  :: atomic { budget > 0 -> budget--; unfinished++;
       if
       :: queue[rank]++
       :: has_mail -> OUTBOX(0)++
       :: has_mail -> OUTBOX(1)++
       :: has_mail -> OUTBOX(2)++
       fi }
  :: skip
  fi
}

inline post(to) {
#ifndef BREAK_BY_NOT_COUNTING_MAIL
  mail[rank] = mail[rank] + OUTBOX(to);
#endif
  mailbox[to] = mailbox[to] + OUTBOX(to);
  OUTBOX(to) = 0
}

inline take_from(from) { queue[from]--; goto run_chunk }

inline receive() {
  mailbox[rank]--;
#ifndef BREAK_BY_NOT_COUNTING_MAIL
  mail[rank]--;
#endif
  goto run_chunk
}

inline end_step() {
  if
  :: rank != own -> locked[rank] = false; rank = own; goto choose
  :: rank == own -> goto choose
  :: own > 0 && !all_stay -> locked[own] = false; goto absent
  fi
}

/* Only the holder of the seat's lock touches a partition, so what it does to that alone is merged
 * with the step before. */
proctype thread(byte own) {
  byte rank = own;
  if :: own == 0 || all_stay -> goto choose :: else fi;

absent:
  if
  :: atomic { !locked[own] -> locked[own] = true; has_come[own] = !has_mail; goto choose }
  :: goto done
  fi;

choose:
  atomic {
    if
    :: stage[own] == FINISHED -> goto done
    :: CAN_ADVANCE(own)
    :: own == 0 && CAN_STAND_IN(1) -> rank = 1; locked[1] = true
    :: own == 0 && CAN_STAND_IN(2) -> rank = 2; locked[2] = true
    fi;
    if
    :: stage[rank] == NEW -> queue[rank] = (rank == FIRST); stage[rank] = BUSY; end_step()
    :: stage[rank] == BUSY -> goto take
    :: stage[rank] == IDLE && word == 0 ->
       assert(unfinished == 0); stage[rank] = FINISHED; end_step()
    :: else -> false_alarm = false_alarm && rank != 1
    fi
  };

#ifdef BREAK_BY_STEALING_WHILE_IDLE
  atomic { if :: queue[FIRST] > 0 -> take_from(FIRST) :: else fi };
#endif
  atomic {
    if :: word != 0 -> word = word + ONE_BUSY; stage[rank] = BUSY :: else -> end_step() fi
  };

take:
  atomic {
#ifdef BREAK_BY_WAITING_IN_TAKE
    !GETS_EMPTY_CHUNK(rank);
#endif
    if
    :: mailbox[rank] > 0 -> receive()
    :: GETS_EMPTY_CHUNK(rank) -> end_step()
    :: else -> held_back[rank] = false
    fi;
    if :: queue[rank] > 0 -> take_from(rank) :: else fi /* to which no other adds */
  };
  atomic { if :: queue[NEXT(rank, 1)] > 0 -> take_from(NEXT(rank, 1)) :: else fi };
  atomic {
    if
    :: queue[NEXT(rank, 2)] > 0 -> take_from(NEXT(rank, 2))
    :: queue[NEXT(rank, 2)] == 0 && OUTBOX(0) + OUTBOX(1) + OUTBOX(2) == 0 -> goto go_idle
    :: else
    fi
  };
#ifndef BREAK_BY_KEEPING_BATCHES
  atomic { post(NEXT(rank, 1)) };
  atomic { post(NEXT(rank, 2)) };
  atomic { post(rank); if :: mailbox[rank] > 0 -> receive() :: else fi };
#endif
go_idle:
  atomic { word = word + mail[rank] - ONE_BUSY; mail[rank] = 0; stage[rank] = IDLE; end_step() };

run_chunk:
  add_item();
  add_item();
  atomic {
    if /* a batch that is full goes early */
    :: OUTBOX(NEXT(rank, 1)) > 0 && !all_stay -> post(NEXT(rank, 1)); held_back[rank] = true
    :: OUTBOX(NEXT(rank, 1)) > 0 -> post(NEXT(rank, 1))
    :: skip
    fi;
    unfinished--;
    end_step()
  };

done:
  skip
}

init {
  byte rank;
  atomic {
    if :: has_mail = true :: has_mail = false fi;
    if :: budget = 2 :: all_stay = true; budget = 3 fi;
    for (rank : 0 .. RANKS - 1) {
      locked[rank] = all_stay;
      if
      :: has_mail || rank == FIRST -> stage[rank] = NEW; word = word + ONE_BUSY
      :: else -> stage[rank] = IDLE
      fi;
      run thread(rank)
    }
  }
}
