-------------------------------- MODULE Cache --------------------------------
(***************************************************************************)
(* Clients keep a cache in front of a database. A reader that misses       *)
(* fetches the value and then fills the cache. A writer updates the        *)
(* database and then evicts the cached value.                              *)
(*                                                                         *)
(* THIS SPEC HAS A BUG, on purpose. It takes five steps to show.           *)
(***************************************************************************)
CONSTANTS Client, Value,
          Empty      \* no value

ASSUME Empty \notin Value

VARIABLES database,  \* the true value
          cache,     \* the cached value, or Empty
          task,      \* task[c] is what client c does next
          fetched    \* fetched[c] is what c has read from the database, or Empty

vars == <<database, cache, task, fetched>>

TypeOK ==
    /\ database \in Value
    /\ cache \in Value \cup {Empty}
    /\ task \in [Client -> {"idle", "fetch", "fill", "evict"}]
    /\ fetched \in [Client -> Value \cup {Empty}]

Init ==
    /\ database \in Value
    /\ cache = Empty
    /\ task = [c \in Client |-> "idle"]
    /\ fetched = [c \in Client |-> Empty]

Move(c, from, to) == task[c] = from /\ task' = [task EXCEPT ![c] = to]

Miss(c) ==
    /\ cache = Empty
    /\ Move(c, "idle", "fetch")
    /\ UNCHANGED <<database, cache, fetched>>

Fetch(c) ==
    /\ Move(c, "fetch", "fill")
    /\ fetched' = [fetched EXCEPT ![c] = database]
    /\ UNCHANGED <<database, cache>>

Fill(c) ==
    /\ Move(c, "fill", "idle")
    /\ cache' = fetched[c]
    /\ fetched' = [fetched EXCEPT ![c] = Empty]
    /\ UNCHANGED database

Write(c, v) ==
    /\ Move(c, "idle", "evict")
    /\ database' = v
    /\ UNCHANGED <<cache, fetched>>

Evict(c) ==
    /\ Move(c, "evict", "idle")
    /\ cache' = Empty
    /\ UNCHANGED <<database, fetched>>

Next == \E c \in Client : Miss(c) \/ Fetch(c) \/ Fill(c) \/ Evict(c) \/ \E v \in Value : Write(c, v)

Spec == Init /\ [][Next]_vars

\* Once every client is idle, the cache is not stale. This is false.
Safety == (\A c \in Client : task[c] = "idle") => cache \in {Empty, database}
=============================================================================
