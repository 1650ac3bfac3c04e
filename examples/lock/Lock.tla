-------------------------------- MODULE Lock --------------------------------
(***************************************************************************)
(* A server lends one lock to its clients. They talk by messages, which    *)
(* may wait for any time and arrive in any order.                          *)
(***************************************************************************)
CONSTANTS Client,   \* the set of clients
          Nobody    \* a value that is no client

ASSUME Nobody \notin Client

VARIABLES network,  \* the messages under way
          owner,    \* the client that has the lock, as far as the server knows
          holding   \* the clients that believe they have the lock

vars == <<network, owner, holding>>

Message(kind, c) == [kind |-> kind, client |-> c]

TypeOK ==
    /\ network \in SUBSET [kind : {"request", "grant", "release"}, client : Client]
    /\ owner \in Client \cup {Nobody}
    /\ holding \in SUBSET Client

Init ==
    /\ network = {}
    /\ owner = Nobody
    /\ holding = {}

\* A client may ask at any time, even while it has the lock.
Request(c) ==
    /\ network' = network \cup {Message("request", c)}
    /\ UNCHANGED <<owner, holding>>

\* The server answers a request only while the lock is free.
Grant(c) ==
    /\ Message("request", c) \in network
    /\ owner = Nobody
    /\ owner' = c
    /\ network' = (network \ {Message("request", c)}) \cup {Message("grant", c)}
    /\ UNCHANGED holding

Enter(c) ==
    /\ Message("grant", c) \in network
    /\ network' = network \ {Message("grant", c)}
    /\ holding' = holding \cup {c}
    /\ UNCHANGED owner

Leave(c) ==
    /\ c \in holding
    /\ holding' = holding \ {c}
    /\ network' = network \cup {Message("release", c)}
    /\ UNCHANGED owner

\* The server trusts a release, and does not look at who sent it.
Reclaim(c) ==
    /\ Message("release", c) \in network
    /\ network' = network \ {Message("release", c)}
    /\ owner' = Nobody
    /\ UNCHANGED holding

Next == \E c \in Client : Request(c) \/ Grant(c) \/ Enter(c) \/ Leave(c) \/ Reclaim(c)

Spec == Init /\ [][Next]_vars

\* No two clients have the lock at once. This is true but not inductive: it
\* says nothing of a second grant that might be under way.
Safety == \A c, d \in holding : c = d
=============================================================================
