---- MODULE SimplePaxos ----
(* Voting with messages. A promise carries no report: the leader of a ballot reads the votes themselves. *)
EXTENDS Integers

CONSTANTS Value, Acceptor, Quorum, Ballot

ASSUME Ballot \subseteq Nat
ASSUME \A Q \in Quorum : Q \subseteq Acceptor
ASSUME \A Q, R \in Quorum : Q \cap R # {}

VARIABLES
    calls,      \* 1a: the ballots that have been opened
    promises,   \* 1b: <<a, b>> says that a has joined ballot b
    proposals,  \* 2a: <<b, v>> says that the leader of b asks for votes for v
    votes,      \* 2b: <<a, b, v>> says that a has voted for v in ballot b
    joined      \* by acceptor, the ballot below which it no longer votes, or -1

vars == <<calls, promises, proposals, votes, joined>>

TypeOK ==
    /\ calls \subseteq Ballot
    /\ promises \subseteq Acceptor \X Ballot
    /\ proposals \subseteq Ballot \X Value
    /\ votes \subseteq Acceptor \X Ballot \X Value
    /\ joined \in [Acceptor -> Ballot \cup {-1}]

Init ==
    /\ calls = {} /\ promises = {} /\ proposals = {} /\ votes = {}
    /\ joined = [a \in Acceptor |-> -1]

\* All of Q have promised b, and their latest vote before b, if there is one, was for v.
Backs(Q, b, v) ==
    /\ \A a \in Q : <<a, b>> \in promises
    /\ \E last \in Ballot \cup {-1} :
        /\ last < b
        /\ last # -1 => \E a \in Q : <<a, last, v>> \in votes
        /\ \A a \in Q, c \in Ballot, w \in Value : (<<a, c, w>> \in votes /\ c < b) => c <= last

Call(b) ==
    /\ calls' = calls \cup {b}
    /\ UNCHANGED <<promises, proposals, votes, joined>>

Promise(a, b) ==
    /\ b \in calls
    /\ b > joined[a]
    /\ joined' = [joined EXCEPT ![a] = b]
    /\ promises' = promises \cup {<<a, b>>}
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

V == INSTANCE Voting

Agreement == V!Agreement
Refinement == V!Spec
====
