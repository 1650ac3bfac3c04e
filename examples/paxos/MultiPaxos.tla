---- MODULE MultiPaxos ----
(* Paxos for each slot of a log. One call and one promise serve all the slots, so a leader that keeps its
   ballot fills a slot with one round trip. An acceptor votes only in the ballot that it has promised. *)
EXTENDS Integers

CONSTANTS Value, Acceptor, Quorum, Ballot, None, Slot

ASSUME Ballot \subseteq Nat
ASSUME \A Q \in Quorum : Q \subseteq Acceptor
ASSUME \A Q, R \in Quorum : Q \cap R # {}
ASSUME None \notin Value

\* They are as in Paxos. All but calls and joined have an entry for each slot.
VARIABLES calls, promises, proposals, votes, joined, lastBallot, lastValue

vars == <<calls, promises, proposals, votes, joined, lastBallot, lastValue>>

P(s) == INSTANCE Paxos WITH
    promises <- promises[s], proposals <- proposals[s], votes <- votes[s],
    lastBallot <- lastBallot[s], lastValue <- lastValue[s]

TypeOK ==
    /\ calls \subseteq Ballot
    /\ promises \in [Slot -> SUBSET (Acceptor \X Ballot \X (Ballot \cup {-1}) \X (Value \cup {None}))]
    /\ proposals \in [Slot -> SUBSET (Ballot \X Value)]
    /\ votes \in [Slot -> SUBSET (Acceptor \X Ballot \X Value)]
    /\ joined \in [Acceptor -> Ballot \cup {-1}]
    /\ lastBallot \in [Slot -> [Acceptor -> Ballot \cup {-1}]]
    /\ lastValue \in [Slot -> [Acceptor -> Value \cup {None}]]

Init ==
    /\ calls = {}
    /\ promises = [s \in Slot |-> {}]
    /\ proposals = [s \in Slot |-> {}]
    /\ votes = [s \in Slot |-> {}]
    /\ joined = [a \in Acceptor |-> -1]
    /\ lastBallot = [s \in Slot |-> [a \in Acceptor |-> -1]]
    /\ lastValue = [s \in Slot |-> [a \in Acceptor |-> None]]

Call(b) ==
    /\ calls' = calls \cup {b}
    /\ UNCHANGED <<promises, proposals, votes, joined, lastBallot, lastValue>>

Promise(a, b) ==
    /\ b \in calls
    /\ b > joined[a]
    /\ joined' = [joined EXCEPT ![a] = b]
    /\ promises' = [s \in Slot |-> promises[s] \cup {<<a, b, lastBallot[s][a], lastValue[s][a]>>}]
    /\ UNCHANGED <<calls, proposals, votes, lastBallot, lastValue>>

Propose(s, b, v) ==
    /\ \A w \in Value : <<b, w>> \notin proposals[s]
    /\ \E Q \in Quorum : P(s)!Backs(Q, b, v)
    /\ proposals' = [proposals EXCEPT ![s] = @ \cup {<<b, v>>}]
    /\ UNCHANGED <<calls, promises, votes, joined, lastBallot, lastValue>>

Vote(s, a, b, v) ==
    /\ <<b, v>> \in proposals[s]
    /\ b = joined[a]
    /\ lastBallot' = [lastBallot EXCEPT ![s][a] = b]
    /\ lastValue' = [lastValue EXCEPT ![s][a] = v]
    /\ votes' = [votes EXCEPT ![s] = @ \cup {<<a, b, v>>}]
    /\ UNCHANGED <<calls, promises, proposals, joined>>

Next ==
    \E b \in Ballot :
        \/ Call(b)
        \/ \E a \in Acceptor : Promise(a, b)
        \/ \E s \in Slot, v \in Value : Propose(s, b, v)
        \/ \E s \in Slot, a \in Acceptor, v \in Value : Vote(s, a, b, v)

Spec == Init /\ [][Next]_vars

Agreement == \A s \in Slot : P(s)!Agreement

\* This is \A s \in Slot : P(s)!Spec, in the form that TLC can check.
Refinement == (\A s \in Slot : P(s)!Init) /\ [][\A s \in Slot : P(s)!Next \/ UNCHANGED P(s)!vars]_vars
====
