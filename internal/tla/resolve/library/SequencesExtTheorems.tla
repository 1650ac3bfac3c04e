---- MODULE SequencesExtTheorems ----
EXTENDS SequencesExt, WellFoundedInduction
\* Theorems and provers are named only in proofs, which are skipped.
====
