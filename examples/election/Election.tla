------------------------------ MODULE Election ------------------------------
(***************************************************************************)
(* One round of an election. Each node casts one ballot, and a node that   *)
(* has received the ballots of a quorum becomes the leader. Any two        *)
(* quorums share a node, which is why there is only one.                   *)
(***************************************************************************)
EXTENDS Naturals, FiniteSets

CONSTANT Node       \* the set of nodes

VARIABLES voted,    \* the nodes that have cast their ballot
          ballots,  \* the messages sent, each <<voter, nominee>>
          tally,    \* tally[n] holds the voters whose ballots n has received
          leaders   \* the nodes that have claimed to lead

vars == <<voted, ballots, tally, leaders>>

IsQuorum(nodes) == 2 * Cardinality(nodes) > Cardinality(Node)

TypeOK ==
    /\ voted \in SUBSET Node
    /\ ballots \in SUBSET (Node \X Node)
    /\ tally \in [Node -> SUBSET Node]
    /\ leaders \in SUBSET Node

Init ==
    /\ voted = {}
    /\ ballots = {}
    /\ tally = [n \in Node |-> {}]
    /\ leaders = {}

Vote(voter, nominee) ==
    /\ voter \notin voted
    /\ voted' = voted \cup {voter}
    /\ ballots' = ballots \cup {<<voter, nominee>>}
    /\ UNCHANGED <<tally, leaders>>

\* A ballot stays in the network, so it may be received twice.
Receive(voter, nominee) ==
    /\ <<voter, nominee>> \in ballots
    /\ tally' = [tally EXCEPT ![nominee] = @ \cup {voter}]
    /\ UNCHANGED <<voted, ballots, leaders>>

Lead(n) ==
    /\ IsQuorum(tally[n])
    /\ leaders' = leaders \cup {n}
    /\ UNCHANGED <<voted, ballots, tally>>

Next ==
    \/ \E voter, nominee \in Node : Vote(voter, nominee) \/ Receive(voter, nominee)
    \/ \E n \in Node : Lead(n)

Spec == Init /\ [][Next]_vars

\* There is at most one leader.
Safety == \A m, n \in leaders : m = n
=============================================================================
