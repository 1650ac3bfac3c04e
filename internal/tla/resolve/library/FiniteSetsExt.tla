---- MODULE FiniteSetsExt ----
EXTENDS Integers, FiniteSets, Folds, Functions

SumSet(S) == FoldSet(+, 0, S)
ProductSet(S) == FoldSet(LAMBDA x, product : x * product, 1, S)
ReduceSet(op(_, _), S, base) == FoldSet(op, base, S)
MapThenSumSet(F(_), S) == FoldSet(LAMBDA x, sum : F(x) + sum, 0, S)
FlattenSet(S) == UNION S
SymDiff(A, B) == (A \ B) \cup (B \ A)
Quantify(S, P(_)) == Cardinality({x \in S : P(x)})
kSubset(k, S) == {s \in SUBSET S : Cardinality(s) = k}
Max(S) == CHOOSE x \in S : \A y \in S : x >= y
Min(S) == CHOOSE x \in S : \A y \in S : x <= y
Choices(sets) == {Range(f) : f \in {g \in [sets -> UNION sets] : \A S \in sets : g[S] \in S}}
ChooseUnique(S, P(_)) == CHOOSE x \in S : P(x) /\ \A y \in S : P(y) => y = x
====
