---- MODULE Baton ----
\* Runners pass one baton. Each may ask for it, and remembers having run.
CONSTANTS Runner, Ground
VARIABLES holder, asking, ran

TypeOK == holder \in Runner \cup {Ground} /\ asking \subseteq Runner /\ ran \subseteq Runner

Init == holder = Ground /\ asking = {} /\ ran = {}

Ask(r) == r # holder /\ asking' = asking \cup {r} /\ UNCHANGED <<holder, ran>>
Take(r) == r \in asking /\ holder' = r /\ asking' = asking \ {r} /\ ran' = ran \cup {r}

Next == \E r \in Runner : Ask(r) \/ Take(r)

NobodyRan == ran = {}
====
