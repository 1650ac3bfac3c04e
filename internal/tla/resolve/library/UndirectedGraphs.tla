---- MODULE UndirectedGraphs ----
\* A graph is a record of a set `node` and a set `edge` of sets of one or two nodes.
LOCAL Directed == INSTANCE Graphs
LOCAL BothWays(G) == [node |-> G.node, edge |-> {pair \in G.node \X G.node : {pair[1], pair[2]} \in G.edge}]
LOCAL Edges(S) == {{a, b} : a, b \in S}

UndirectedGraphs(S) == {[node |-> S, edge |-> edges] : edges \in SUBSET Edges(S)}
IsUndirectedGraph(G) == DOMAIN G = {"node", "edge"} /\ G.edge \subseteq Edges(G.node)
IsLoopFreeUndirectedGraph(G) == IsUndirectedGraph(G) /\ \A n \in G.node : {n} \notin G.edge
UndirectedSubgraph(G) == UNION {[node : {nodes}, edge : SUBSET (G.edge \cap Edges(nodes))] : nodes \in SUBSET G.node}

Path(G) == Directed!Path(BothWays(G))
SimplePath(G) == Directed!SimplePath(BothWays(G))
AreConnectedIn(m, n, G) == Directed!AreConnectedIn(m, n, BothWays(G))
ConnectedComponents(G) == LET both == BothWays(G) IN {{n} \cup Directed!Descendants(both, n) : n \in G.node}
IsStronglyConnected(G) == Cardinality(ConnectedComponents(G)) = 1
====
