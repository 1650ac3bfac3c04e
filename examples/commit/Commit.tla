------------------------------- MODULE Commit -------------------------------
(***************************************************************************)
(* Two-phase commit. Each shard either promises that it can commit, or     *)
(* aborts. A coordinator decides to commit only when it has counted a      *)
(* promise from every shard, and may decide to abort at any time before.   *)
(***************************************************************************)
CONSTANT Shard       \* the set of shards

VARIABLES phase,     \* phase[s] is how far shard s has come
          promises,  \* the shards that have sent a promise
          counted,   \* the shards whose promise the coordinator has received
          decision   \* what the coordinator has announced

vars == <<phase, promises, counted, decision>>

TypeOK ==
    /\ phase \in [Shard -> {"working", "prepared", "committed", "aborted"}]
    /\ promises \in SUBSET Shard
    /\ counted \in SUBSET Shard
    /\ decision \in {"none", "commit", "abort"}

Init ==
    /\ phase = [s \in Shard |-> "working"]
    /\ promises = {}
    /\ counted = {}
    /\ decision = "none"

\* With its promise, a shard gives up the right to abort on its own.
Prepare(s) ==
    /\ phase[s] = "working"
    /\ phase' = [phase EXCEPT ![s] = "prepared"]
    /\ promises' = promises \cup {s}
    /\ UNCHANGED <<counted, decision>>

GiveUp(s) ==
    /\ phase[s] = "working"
    /\ phase' = [phase EXCEPT ![s] = "aborted"]
    /\ UNCHANGED <<promises, counted, decision>>

Count(s) ==
    /\ s \in promises
    /\ counted' = counted \cup {s}
    /\ UNCHANGED <<phase, promises, decision>>

DecideCommit ==
    /\ decision = "none"
    /\ counted = Shard
    /\ decision' = "commit"
    /\ UNCHANGED <<phase, promises, counted>>

DecideAbort ==
    /\ decision = "none"
    /\ decision' = "abort"
    /\ UNCHANGED <<phase, promises, counted>>

\* A shard does as it is told, whatever its phase.
Obey(s) ==
    /\ decision # "none"
    /\ phase' = [phase EXCEPT ![s] = IF decision = "commit" THEN "committed" ELSE "aborted"]
    /\ UNCHANGED <<promises, counted, decision>>

Next ==
    \/ \E s \in Shard : Prepare(s) \/ GiveUp(s) \/ Count(s) \/ Obey(s)
    \/ DecideCommit
    \/ DecideAbort

Spec == Init /\ [][Next]_vars

\* The shards never disagree about the outcome.
Safety == \A s, t \in Shard : ~(phase[s] = "committed" /\ phase[t] = "aborted")
=============================================================================
