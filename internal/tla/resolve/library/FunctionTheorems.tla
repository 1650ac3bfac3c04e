---- MODULE FunctionTheorems ----
EXTENDS Functions, Integers
\* Theorems and provers are named only in proofs, which are skipped.
====
