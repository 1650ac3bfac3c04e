---- MODULE BagsTheorems ----
EXTENDS Bags, FiniteSetTheorems
\* Theorems and provers are named only in proofs, which are skipped.
====
