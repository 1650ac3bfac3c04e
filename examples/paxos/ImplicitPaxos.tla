---- MODULE ImplicitPaxos ----
(* SimplePaxos in which a promise reports the acceptor's latest vote, which it looks up among all its votes. *)
EXTENDS Integers

CONSTANTS Value, Acceptor, Quorum, Ballot, None

ASSUME Ballot \subseteq Nat
ASSUME \A Q \in Quorum : Q \subseteq Acceptor
ASSUME \A Q, R \in Quorum : Q \cap R # {}
ASSUME None \notin Value

VARIABLES
    calls,      \* 1a: the ballots that have been opened
    promises,   \* 1b: <<a, b, c, v>> says that a has joined b, and last voted for v in c, or for None in -1
    proposals,  \* 2a: <<b, v>> says that the leader of b asks for votes for v
    votes,      \* 2b: <<a, b, v>> says that a has voted for v in ballot b
    joined      \* by acceptor, the ballot below which it no longer votes, or -1

vars == <<calls, promises, proposals, votes, joined>>

TypeOK ==
    /\ calls \subseteq Ballot
    /\ promises \subseteq Acceptor \X Ballot \X (Ballot \cup {-1}) \X (Value \cup {None})
    /\ proposals \subseteq Ballot \X Value
    /\ votes \subseteq Acceptor \X Ballot \X Value
    /\ joined \in [Acceptor -> Ballot \cup {-1}]

Init ==
    /\ calls = {} /\ promises = {} /\ proposals = {} /\ votes = {}
    /\ joined = [a \in Acceptor |-> -1]

Promised(a, b) == \E c \in Ballot \cup {-1}, w \in Value \cup {None} : <<a, b, c, w>> \in promises

\* All of Q have promised b, and the latest vote that they report, if there is one, was for v.
Backs(Q, b, v) ==
    /\ \A a \in Q : Promised(a, b)
    /\ \E last \in Ballot \cup {-1} :
        /\ last # -1 => \E a \in Q : <<a, b, last, v>> \in promises
        /\ \A a \in Q, c \in Ballot, w \in Value : <<a, b, c, w>> \in promises => c <= last

Call(b) ==
    /\ calls' = calls \cup {b}
    /\ UNCHANGED <<promises, proposals, votes, joined>>

Promise(a, b) ==
    /\ b \in calls
    /\ b > joined[a]
    /\ joined' = [joined EXCEPT ![a] = b]
    /\ \E last \in Ballot \cup {-1}, v \in Value \cup {None} :
        /\ IF last = -1 THEN v = None ELSE <<a, last, v>> \in votes
        /\ \A c \in Ballot, w \in Value : <<a, c, w>> \in votes => c <= last
        /\ promises' = promises \cup {<<a, b, last, v>>}
    /\ UNCHANGED <<calls, proposals, votes>>

Propose(b, v) ==
    /\ \A w \in Value : <<b, w>> \notin proposals
    /\ \E Q \in Quorum : Backs(Q, b, v)
    /\ proposals' = proposals \cup {<<b, v>>}
    /\ UNCHANGED <<calls, promises, votes, joined>>

Vote(a, b, v) ==
    /\ <<b, v>> \in proposals
    /\ b >= joined[a]
    /\ joined' = [joined EXCEPT ![a] = b]
    /\ votes' = votes \cup {<<a, b, v>>}
    /\ UNCHANGED <<calls, promises, proposals>>

Next ==
    \E b \in Ballot :
        \/ Call(b)
        \/ \E a \in Acceptor : Promise(a, b)
        \/ \E v \in Value : Propose(b, v)
        \/ \E a \in Acceptor, v \in Value : Vote(a, b, v)

Spec == Init /\ [][Next]_vars

S == INSTANCE SimplePaxos WITH promises <- {p \in Acceptor \X Ballot : Promised(p[1], p[2])}

Agreement == S!Agreement
Refinement == S!Spec
====
