------------------------------- MODULE Channel -------------------------------
(***************************************************************************)
(* A sender streams data to a receiver over a wire that keeps their order. *)
(* The sequences can grow without end, so the configuration bounds them    *)
(* with a CONSTRAINT, and a proof covers the behaviours inside that bound. *)
(***************************************************************************)
EXTENDS Naturals, Sequences

CONSTANTS Data,      \* what can be sent
          MaxLength  \* the bound on each sequence

VARIABLES sent,      \* everything that was sent, oldest first
          wire,      \* what is still under way
          received   \* everything that has arrived

vars == <<sent, wire, received>>

TypeOK ==
    /\ sent \in Seq(Data)
    /\ wire \in Seq(Data)
    /\ received \in Seq(Data)

Init ==
    /\ sent = <<>>
    /\ wire = <<>>
    /\ received = <<>>

Send(d) ==
    /\ sent' = Append(sent, d)
    /\ wire' = Append(wire, d)
    /\ UNCHANGED received

Receive ==
    /\ wire # <<>>
    /\ received' = Append(received, Head(wire))
    /\ wire' = Tail(wire)
    /\ UNCHANGED sent

Next == Receive \/ \E d \in Data : Send(d)

Spec == Init /\ [][Next]_vars

Bounded ==
    /\ Len(sent) <= MaxLength
    /\ Len(wire) <= MaxLength
    /\ Len(received) <= MaxLength

\* Both sequences are long enough, and s[i] = t[j].
Same(s, i, t, j) == i \in DOMAIN s /\ j \in DOMAIN t /\ s[i] = t[j]

\* What has arrived is a prefix of what was sent.
Safety == \A i \in DOMAIN received : Same(received, i, sent, i)
=============================================================================
