---- MODULE Paxos ----
(* Single-decree Paxos: ImplicitPaxos in which an acceptor remembers only its latest vote. *)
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
    joined,     \* by acceptor, the ballot below which it no longer votes, or -1
    lastBallot, \* by acceptor, the ballot of its latest vote, or -1
    lastValue   \* by acceptor, the value of that vote, or None

vars == <<calls, promises, proposals, votes, joined, lastBallot, lastValue>>

TypeOK ==
    /\ calls \subseteq Ballot
    /\ promises \subseteq Acceptor \X Ballot \X (Ballot \cup {-1}) \X (Value \cup {None})
    /\ proposals \subseteq Ballot \X Value
    /\ votes \subseteq Acceptor \X Ballot \X Value
    /\ joined \in [Acceptor -> Ballot \cup {-1}]
    /\ lastBallot \in [Acceptor -> Ballot \cup {-1}]
    /\ lastValue \in [Acceptor -> Value \cup {None}]

Init ==
    /\ calls = {} /\ promises = {} /\ proposals = {} /\ votes = {}
    /\ joined = [a \in Acceptor |-> -1]
    /\ lastBallot = [a \in Acceptor |-> -1]
    /\ lastValue = [a \in Acceptor |-> None]

Promised(a, b) == \E c \in Ballot \cup {-1}, w \in Value \cup {None} : <<a, b, c, w>> \in promises

\* All of Q have promised b, and the latest vote that they report, if there is one, was for v.
Backs(Q, b, v) ==
    /\ \A a \in Q : Promised(a, b)
    /\ \E last \in Ballot \cup {-1} :
        /\ last # -1 => \E a \in Q : <<a, b, last, v>> \in promises
        /\ \A a \in Q, c \in Ballot, w \in Value : <<a, b, c, w>> \in promises => c <= last

Call(b) ==
    /\ calls' = calls \cup {b}
    /\ UNCHANGED <<promises, proposals, votes, joined, lastBallot, lastValue>>

Promise(a, b) ==
    /\ b \in calls
    /\ b > joined[a]
    /\ joined' = [joined EXCEPT ![a] = b]
    /\ promises' = promises \cup {<<a, b, lastBallot[a], lastValue[a]>>}
    /\ UNCHANGED <<calls, proposals, votes, lastBallot, lastValue>>

Propose(b, v) ==
    /\ \A w \in Value : <<b, w>> \notin proposals
    /\ \E Q \in Quorum : Backs(Q, b, v)
    /\ proposals' = proposals \cup {<<b, v>>}
    /\ UNCHANGED <<calls, promises, votes, joined, lastBallot, lastValue>>

Vote(a, b, v) ==
    /\ <<b, v>> \in proposals
    /\ b >= joined[a]
    /\ joined' = [joined EXCEPT ![a] = b]
    /\ lastBallot' = [lastBallot EXCEPT ![a] = b]
    /\ lastValue' = [lastValue EXCEPT ![a] = v]
    /\ votes' = votes \cup {<<a, b, v>>}
    /\ UNCHANGED <<calls, promises, proposals>>

Next ==
    \E b \in Ballot :
        \/ Call(b)
        \/ \E a \in Acceptor : Promise(a, b)
        \/ \E v \in Value : Propose(b, v)
        \/ \E a \in Acceptor, v \in Value : Vote(a, b, v)

Spec == Init /\ [][Next]_vars

I == INSTANCE ImplicitPaxos

Agreement == I!Agreement
Refinement == I!Spec
====
