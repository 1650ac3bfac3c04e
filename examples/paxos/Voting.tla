---- MODULE Voting ----
(* Consensus by numbered ballots, with no messages: an acceptor sees the state of all the others. *)
EXTENDS Integers

CONSTANTS Value, Acceptor, Quorum, Ballot

ASSUME Ballot \subseteq Nat
ASSUME \A Q \in Quorum : Q \subseteq Acceptor
ASSUME \A Q, R \in Quorum : Q \cap R # {}

VARIABLES
    votes,  \* <<a, b, v>> is in it once a has voted for v in ballot b
    joined  \* by acceptor, the ballot below which it no longer votes, or -1

vars == <<votes, joined>>

TypeOK ==
    /\ votes \subseteq Acceptor \X Ballot \X Value
    /\ joined \in [Acceptor -> Ballot \cup {-1}]

Init ==
    /\ votes = {}
    /\ joined = [a \in Acceptor |-> -1]

Abstained(a, b) == \A v \in Value : <<a, b, v>> \notin votes

\* Q has left the ballots below b, and the last of them in which it voted, if any, was for v.
Clears(Q, b, v) ==
    /\ \A a \in Q : joined[a] >= b
    /\ \E last \in Ballot \cup {-1} :
        /\ last < b
        /\ last # -1 => \E a \in Q : <<a, last, v>> \in votes
        /\ \A c \in Ballot : (last < c /\ c < b) => \A a \in Q : Abstained(a, c)

Cleared(b, v) == \E Q \in Quorum : Clears(Q, b, v)

Join(a, b) ==
    /\ b > joined[a]
    /\ joined' = [joined EXCEPT ![a] = b]
    /\ UNCHANGED votes

Vote(a, b, v) ==
    /\ b >= joined[a]
    /\ Abstained(a, b)
    /\ \A other \in Acceptor, w \in Value : <<other, b, w>> \in votes => w = v
    /\ Cleared(b, v)
    /\ votes' = votes \cup {<<a, b, v>>}
    /\ joined' = [joined EXCEPT ![a] = b]

Next == \E a \in Acceptor, b \in Ballot : Join(a, b) \/ \E v \in Value : Vote(a, b, v)

Spec == Init /\ [][Next]_vars

ChosenIn(b, v) == \E Q \in Quorum : \A a \in Q : <<a, b, v>> \in votes

Agreement == \A b, c \in Ballot, v, w \in Value : (ChosenIn(b, v) /\ ChosenIn(c, w)) => v = w
====
