---- MODULE FlexiblePaxos ----
(* Paxos with two kinds of quorum: one to promise and one to choose. Only quorums of different kinds must
   meet. No step of Paxos asks whether a value is chosen, so the steps are those of Paxos. *)
EXTENDS Integers

CONSTANTS Value, Acceptor, PromiseQuorum, VoteQuorum, Ballot, None

ASSUME Ballot \subseteq Nat
ASSUME \A Q \in PromiseQuorum : Q \subseteq Acceptor
ASSUME \A R \in VoteQuorum : R \subseteq Acceptor
ASSUME \A Q \in PromiseQuorum, R \in VoteQuorum : Q \cap R # {}
ASSUME None \notin Value

VARIABLES calls, promises, proposals, votes, joined, lastBallot, lastValue

P == INSTANCE Paxos WITH Quorum <- PromiseQuorum

TypeOK == P!TypeOK
Init == P!Init
Next == P!Next

Spec == Init /\ [][Next]_(P!vars)

ChosenIn(b, v) == \E R \in VoteQuorum : \A a \in R : <<a, b, v>> \in votes

Agreement == \A b, c \in Ballot, v, w \in Value : (ChosenIn(b, v) /\ ChosenIn(c, w)) => v = w
Refinement == P!Spec
====
