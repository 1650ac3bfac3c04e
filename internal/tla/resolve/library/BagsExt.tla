---- MODULE BagsExt ----
LOCAL INSTANCE Bags

BagAdd(B, x) == B (+) SetToBag({x})
BagRemove(B, x) == B (-) SetToBag({x})
BagRemoveAll(B, x) == [e \in DOMAIN B \ {x} |-> B[e]]

\* As in TLC, op is given the result so far first.
FoldBag(op(_, _), base, B) ==
  FoldSet(LAMBDA e, outer : FoldSet(LAMBDA copy, inner : op(inner, e), outer, 1..B[e]), base, DOMAIN B)
SumBag(B) == FoldSet(LAMBDA e, sum : sum + e * B[e], 0, DOMAIN B)
ProductBag(B) == FoldSet(LAMBDA e, product : product * e ^ B[e], 1, DOMAIN B)
====
