---- MODULE Community ----
EXTENDS SequencesExt, BagsExt, TLAPS, FiniteSetTheorems

s == <<3, 1, 3, 2>>
ASSUME Range(s) = 1..3 /\ Restrict(s, {1}) = <<3>> /\ ~IsInjective(s) /\ AntiFunction(<<2, 3, 1>>) = <<3, 1, 2>>
ASSUME Cardinality(Bijection(1..3, 1..3)) = 6 /\ ~ExistsSurjection({1}, 1..2) /\ FoldFunction(+, 0, s) = 9
ASSUME MapThenFoldSet(LAMBDA a, b : <<a>> \o b, <<>>, LAMBDA a : 2 * a, Min, 1..3) = <<2, 4, 6>>

ASSUME SumSet(1..4) = 10 /\ ProductSet(1..4) = 24 /\ Max(1..4) = 4 /\ Min(1..4) = 1
ASSUME kSubset(2, 1..3) = {{1, 2}, {1, 3}, {2, 3}} /\ SymDiff(1..2, 2..3) = {1, 3}
ASSUME Quantify(1..5, LAMBDA n : n > 3) = 2 /\ Choices({{1, 2}, {3}}) = {{1, 3}, {2, 3}}

ASSUME ToSet(SetToSeq(1..3)) = 1..3 /\ SetToSortSeq(1..3, >) = <<3, 2, 1>> /\ Cardinality(SeqOf(1..2, 2)) = 7
ASSUME Reverse(s) = <<2, 3, 1, 3>> /\ Front(s) = <<3, 1, 3>> /\ Last(s) = 2 /\ Contains(s, 1)
ASSUME Remove(s, 3) = <<1, 2>> /\ RemoveFirst(s, 3) = <<1, 3, 2>> /\ RemoveAt(s, 2) = <<3, 3, 2>>
ASSUME InsertAt(s, 2, 0) = <<3, 0, 1, 3, 2>> /\ ReplaceAll(s, 3, 0) = <<0, 1, 0, 2>>
ASSUME SelectInSeq(s, LAMBDA n : n < 3) = 2 /\ SelectLastInSeq(s, LAMBDA n : n > 3) = 0
ASSUME IsPrefix(<<3>>, s) /\ ~IsStrictPrefix(s, s) /\ IsSuffix(<<3, 2>>, s) /\ ~IsPrefix(s, <<3>>)
ASSUME LongestCommonPrefix({s, <<3, 1, 1>>}) = <<3, 1>> /\ Suffixes(<<1>>) = {<<>>, <<1>>}
ASSUME FoldLeft(-, 0, <<1, 2>>) = -3 /\ FoldRight(-, <<1, 2>>, 0) = -1 /\ FoldSeq(+, 0, s) = 9
ASSUME FlattenSeq(<<<<1>>, <<2, 3>>>>) = <<1, 2, 3>> /\ Zip(s, <<0>>) = <<<<3, 0>>>>

ASSUME ToBag(s) = <<1, 1, 2>> /\ IsSorted(<<1, 2, 2>>, <=) /\ ~IsSorted(s, <=) /\ Snoc(1, <<2>>) = <<2, 1>>
ASSUME AllSubSeqs(<<1, 2, 1>>) = {<<>>, <<1>>, <<2>>, <<1, 2>>, <<1, 1>>, <<2, 1>>, <<1, 2, 1>>}
ASSUME IndexFirstSubSeq(<<3, 2>>, s) = 3 /\ ReplaceFirstSubSeq(<<>>, <<3>>, s) = <<1, 3, 2>> /\ ReplaceFirstSubSeq("x", "ab", "cabab") = "cxab"

ASSUME FoldBag(Append, <<>>, <<2, 1>>) = <<1, 1, 2>>
ASSUME SumBag(<<2, 3>>) = 8 /\ ProductBag(<<2, 3>>) = 8 /\ FoldBag(+, 0, <<2, 3>>) = 8
ASSUME BagAdd(<<1>>, 1) = <<2>> /\ BagRemove(<<1>>, 1) = <<>> /\ BagRemoveAll(<<1, 2>>, 2) = <<1>>
====
