---- MODULE Bags ----
EXTENDS TLC

IsABag(B) == \A e \in DOMAIN B : B[e] \in Nat \ {0}
BagToSet(B) == DOMAIN B
SetToBag(S) == [e \in S |-> 1]
BagIn(e, B) == e \in DOMAIN B
EmptyBag == <<>>
CopiesIn(e, B) == IF e \in DOMAIN B THEN B[e] ELSE 0

A (+) B == [e \in DOMAIN A \cup DOMAIN B |-> CopiesIn(e, A) + CopiesIn(e, B)]
A (-) B == [e \in {d \in DOMAIN A : A[d] > CopiesIn(d, B)} |-> A[e] - CopiesIn(e, B)]
A \sqsubseteq B == \A e \in DOMAIN A : e \in DOMAIN B /\ A[e] <= B[e]

BagUnion(S) == [e \in UNION {DOMAIN B : B \in S} |-> FoldSet(LAMBDA B, n : n + CopiesIn(e, B), 0, S)]
BagCardinality(B) == FoldSet(LAMBDA e, n : n + B[e], 0, DOMAIN B)

SubBag(B) ==
  LET With(e, bags) == bags \cup {(e :> n) @@ A : n \in 1..B[e], A \in bags}
  IN FoldSet(With, {EmptyBag}, DOMAIN B)

BagOfAll(F(_), B) ==
  [image \in {F(e) : e \in DOMAIN B} |->
     FoldSet(LAMBDA e, n : IF F(e) = image THEN n + B[e] ELSE n, 0, DOMAIN B)]
====
