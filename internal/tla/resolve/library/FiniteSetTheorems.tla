---- MODULE FiniteSetTheorems ----
EXTENDS FiniteSets, Functions, WellFoundedInduction
\* Theorems and provers are named only in proofs, which are skipped.
====
