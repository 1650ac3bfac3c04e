---- MODULE WellFoundedInduction ----
EXTENDS NaturalsInduction
\* Theorems and provers are named only in proofs, which are skipped.

IsTransitivelyClosedOn(R, S) == \A a, b, c \in S : <<a, b>> \in R /\ <<b, c>> \in R => <<a, c>> \in R
IsWellFoundedOn(R, S) == ~\E chain \in [Nat -> S] : \A n \in Nat : <<chain[n + 1], chain[n]>> \in R
SetLessThan(x, R, S) == {y \in S : <<y, x>> \in R}
OpToRel(Related(_, _), S) == {pair \in S \X S : Related(pair[1], pair[2])}
====
