---- MODULE Core ----
EXTENDS Naturals, Bags, FiniteSets

B == ("a" :> 2) @@ ("b" :> 1)
ASSUME IsABag(B) /\ ~IsABag("a" :> 0) /\ BagIn("a", B) /\ BagToSet(B) = {"a", "b"}
ASSUME CopiesIn("a", B (+) SetToBag({"a"})) = 3 /\ CopiesIn("c", B) = 0
ASSUME B (-) SetToBag({"a", "b", "c"}) = "a" :> 1 /\ B (-) B = EmptyBag
ASSUME SetToBag({"a"}) \sqsubseteq B /\ ~(B \sqsubseteq SetToBag({"a", "b"}))
ASSUME BagUnion({B, "a" :> 1}) = ("a" :> 3) @@ ("b" :> 1)
ASSUME BagCardinality(B) = 3 /\ Cardinality(SubBag(B)) = 6
ASSUME BagOfAll(LAMBDA e : e # "c", B) = TRUE :> 3
ASSUME SortSeq(<<3, 1, 2, 1>>, <) = <<1, 1, 2, 3>> /\ SortSeq(<<1, 3, 2>>, >=) = <<3, 2, 1>>
ASSUME SortSeq(<<<<2, 1>>, <<1, 2>>, <<1, 1>>>>, LAMBDA p, q : p[1] < q[1]) = <<<<1, 2>>, <<1, 1>>, <<2, 1>>>>
ASSUME Print("out", 1) = TLCEval(1) /\ PrintT("out")
====
