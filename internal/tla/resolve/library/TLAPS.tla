---- MODULE TLAPS ----
\* Theorems and provers are named only in proofs, which are skipped.
====
