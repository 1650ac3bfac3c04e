------------------------------- MODULE Parcels -------------------------------
(***************************************************************************)
(* A carrier moves parcels between depots, and posts a receipt for each    *)
(* parcel that it accepts. A customer with a receipt is refunded if the    *)
(* parcel is nowhere to be found.                                          *)
(*                                                                         *)
(* The proof must say that a parcel is at SOME depot or on its way to one. *)
(* No variable records which, so its lemmas need an existential quantifier.*)
(***************************************************************************)
CONSTANTS Parcel, Depot

VARIABLES stock,     \* stock[d] holds the parcels at depot d
          vans,      \* <<p, d>> says that parcel p is on its way to depot d
          posted,    \* the parcels whose receipt is in the post
          receipts,  \* the parcels whose receipt has reached the customer
          refunded   \* the parcels that were declared lost

vars == <<stock, vans, posted, receipts, refunded>>

TypeOK ==
    /\ stock \in [Depot -> SUBSET Parcel]
    /\ vans \in SUBSET (Parcel \X Depot)
    /\ posted \in SUBSET Parcel
    /\ receipts \in SUBSET Parcel
    /\ refunded \in SUBSET Parcel

Init ==
    /\ stock = [d \in Depot |-> {}]
    /\ vans = {}
    /\ posted = {}
    /\ receipts = {}
    /\ refunded = {}

Accept(p, d) ==
    /\ p \notin posted \cup receipts
    /\ stock' = [stock EXCEPT ![d] = @ \cup {p}]
    /\ posted' = posted \cup {p}
    /\ UNCHANGED <<vans, receipts, refunded>>

DeliverReceipt(p) ==
    /\ p \in posted
    /\ posted' = posted \ {p}
    /\ receipts' = receipts \cup {p}
    /\ UNCHANGED <<stock, vans, refunded>>

Load(p, from, to) ==
    /\ p \in stock[from]
    /\ stock' = [stock EXCEPT ![from] = @ \ {p}]
    /\ vans' = vans \cup {<<p, to>>}
    /\ UNCHANGED <<posted, receipts, refunded>>

Unload(p, d) ==
    /\ <<p, d>> \in vans
    /\ vans' = vans \ {<<p, d>>}
    /\ stock' = [stock EXCEPT ![d] = @ \cup {p}]
    /\ UNCHANGED <<posted, receipts, refunded>>

\* An inquiry searches every depot and every van at one moment.
Inquire(p) ==
    /\ p \in receipts
    /\ refunded' = IF \A d \in Depot : p \notin stock[d] /\ <<p, d>> \notin vans
                   THEN refunded \cup {p}
                   ELSE refunded
    /\ UNCHANGED <<stock, vans, posted, receipts>>

Next ==
    \E p \in Parcel :
        \/ DeliverReceipt(p)
        \/ Inquire(p)
        \/ \E d \in Depot : Accept(p, d) \/ Unload(p, d)
        \/ \E from, to \in Depot : Load(p, from, to)

Spec == Init /\ [][Next]_vars

\* The carrier never has to pay.
Safety == refunded = {}
=============================================================================
