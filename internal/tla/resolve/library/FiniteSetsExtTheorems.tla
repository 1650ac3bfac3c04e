---- MODULE FiniteSetsExtTheorems ----
EXTENDS FiniteSetsExt, WellFoundedInduction
\* Theorems and provers are named only in proofs, which are skipped.
====
