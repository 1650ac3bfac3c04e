---- MODULE Graphs ----
\* A graph is a record of a set `node` and a set `edge` of pairs.
EXTENDS Naturals, Sequences, FiniteSets, SequencesExt, Relation

EmptyGraph == [node |-> {}, edge |-> {}]
Graphs(S) == {[node |-> S, edge |-> edges] : edges \in SUBSET (S \X S)}
IsDirectedGraph(G) == DOMAIN G = {"node", "edge"} /\ \A e \in G.edge : e \in G.node \X G.node
Transpose(G) == [node |-> G.node, edge |-> {<<to, from>> : <<from, to>> \in G.edge}]
IsUndirectedGraph(G) == IsDirectedGraph(G) /\ Transpose(G) = G
GraphUnion(G, H) == [node |-> G.node \cup H.node, edge |-> G.edge \cup H.edge]
DirectedSubgraph(G) == UNION {[node : {nodes}, edge : SUBSET (G.edge \cap (nodes \X nodes))] : nodes \in SUBSET G.node}
UndirectedSubgraph(G) == {part \in DirectedSubgraph(G) : Transpose(part) = part}

AllSuccessors(G, S) == {to \in G.node : \E from \in S : <<from, to>> \in G.edge}
AllPredecessors(G, S) == {from \in G.node : \E to \in S : <<from, to>> \in G.edge}
Successors(G, n) == AllSuccessors(G, {n})
Predecessors(G, n) == AllPredecessors(G, {n})
OutDegree(G, n) == Cardinality(Successors(G, n))
InDegree(G, n) == Cardinality(Predecessors(G, n))
Roots(G) == G.node \ AllSuccessors(G, G.node)
Leaves(G) == G.node \ AllPredecessors(G, G.node)

\* No shortest path has more edges than there are nodes.
Descendants(G, n) == FoldSet(LAMBDA round, found : AllSuccessors(G, found \cup {n}), {}, G.node)
Ancestors(G, n) == FoldSet(LAMBDA round, found : AllPredecessors(G, found \cup {n}), {}, G.node)
AreConnectedIn(m, n, G) == m \in G.node /\ (m = n \/ n \in Descendants(G, m))
ConnectionsIn(G) == ReflexiveTransitiveClosure([a, b \in G.node |-> <<a, b>> \in G.edge], G.node)
IsStronglyConnected(G) == \A n \in G.node : G.node \ {n} \subseteq Descendants(G, n)
HasCycle(G) == \E n \in G.node : n \in Descendants(G, n)
IsDag(G) == IsDirectedGraph(G) /\ ~HasCycle(G)

\* Path is infinite, so only membership in it can be tested.
Path(G) == {path \in Seq(G.node) \ {<<>>} : \A i \in 2..Len(path) : <<path[i - 1], path[i]>> \in G.edge}
SimplePath(G) ==
  LET Longer(path) == {Append(path, n) : n \in Successors(G, Last(path)) \ Range(path)}
  IN FoldSet(LAMBDA round, paths : paths \cup UNION {Longer(path) : path \in paths}, {<<n>> : n \in G.node}, G.node)

\* The edges of a tree point towards its root.
IsTreeWithRoot(G, r) ==
  /\ IsDirectedGraph(G) /\ r \in G.node
  /\ \A n \in G.node : OutDegree(G, n) = IF n = r THEN 0 ELSE 1
  /\ Ancestors(G, r) = G.node \ {r}
IsBipartiteWithPartitions(G, U, V) ==
  U \cap V = {} /\ G.node \subseteq U \cup V /\ \A e \in G.edge : e \in (U \X V) \cup (V \X U)
====
