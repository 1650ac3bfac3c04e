---- MODULE SequenceTheorems ----
EXTENDS Sequences, Functions, WellFoundedInduction
\* Theorems and provers are named only in proofs, which are skipped.
====
