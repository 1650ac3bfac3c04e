---- MODULE Networks ----
EXTENDS Graphs, Bitwise, DyadicRationals
U == INSTANCE UndirectedGraphs

ASSUME (12 & 10) = 8 /\ (12 | 10) = 14 /\ (12 ^^ 10) = 6 /\ Not(10) = 5 /\ Not(0) = 0 /\ shiftR(13, 2) = 3
ASSUME Add(Half(One), Half(One)) = One /\ Add(Zero, Half(One)) = [num |-> 1, den |-> 2] /\ ~IsDyadicRational([num |-> 1, den |-> 6])
ASSUME PrettyPrint(Add(Half(Half(One)), Half(One))) = "3/4" /\ PrettyPrint(One) = "1"

Follows == [a, b \in 1..3 |-> b = a + 1]
ASSUME ~IsTransitive(Follows, 1..3) /\ IsAsymmetric(Follows, 1..3) /\ ~IsConnected(Follows, 1..3)
ASSUME IsStrictlyTotallyOrdered(TransitiveClosure(Follows, 1..3), 1..3) /\ IsTotallyOrdered(ReflexiveTransitiveClosure(Follows, 1..3), 1..3)
ASSUME IsPartiallyOrderedUnder(\subseteq, SUBSET {1, 2}) /\ ~IsTotallyOrderedUnder(\subseteq, SUBSET {1, 2})

Tree == [node |-> 1..4, edge |-> {<<2, 1>>, <<3, 1>>, <<4, 3>>}]
Ring == [node |-> 1..3, edge |-> {<<1, 2>>, <<2, 3>>, <<3, 1>>}]
ASSUME IsTreeWithRoot(Tree, 1) /\ ~IsTreeWithRoot(Tree, 3) /\ IsDag(Tree) /\ HasCycle(Ring) /\ IsStronglyConnected(Ring)
ASSUME Descendants(Tree, 4) = {1, 3} /\ Ancestors(Ring, 1) = 1..3 /\ Roots(Tree) = {2, 4} /\ Leaves(Tree) = {1} /\ InDegree(Tree, 1) = 2
ASSUME AreConnectedIn(4, 1, Tree) /\ ~ConnectionsIn(Tree)[1, 4] /\ <<1, 2, 3, 1>> \in Path(Ring) /\ Cardinality(SimplePath(Ring)) = 9
ASSUME Cardinality(Graphs(1..2)) = 16 /\ Cardinality(DirectedSubgraph(Ring)) = 18 /\ IsUndirectedGraph(GraphUnion(Ring, Transpose(Ring)))

Split == [node |-> 1..4, edge |-> {{1, 2}, {2, 3}}]
ASSUME U!IsLoopFreeUndirectedGraph(Split) /\ U!ConnectedComponents(Split) = {1..3, {4}} /\ ~U!IsStronglyConnected(Split)
ASSUME U!AreConnectedIn(3, 1, Split) /\ <<3, 2, 1>> \in U!SimplePath(Split) /\ Cardinality(U!UndirectedGraphs(1..2)) = 8
====
