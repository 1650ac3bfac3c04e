---- MODULE NaturalsInduction ----
EXTENDS Integers, TLAPS
\* Theorems and provers are named only in proofs, which are skipped.

NatInductiveDefHypothesis(f, f0, Def(_, _)) == f = CHOOSE g : g = [i \in Nat |-> IF i = 0 THEN f0 ELSE Def(g[i - 1], i)]
NatInductiveDefConclusion(f, f0, Def(_, _)) == f = [i \in Nat |-> IF i = 0 THEN f0 ELSE Def(f[i - 1], i)]
====
