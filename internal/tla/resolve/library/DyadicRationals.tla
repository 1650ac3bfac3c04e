---- MODULE DyadicRationals ----
\* A number is a record of `num` and `den`, a power of two, in lowest terms.
LOCAL Lowest(num, den) ==
  LET RECURSIVE Halved(_, _)
      Halved(n, d) == IF n % 2 = 0 /\ d % 2 = 0 /\ d > 0 THEN Halved(n \div 2, d \div 2) ELSE [num |-> n, den |-> d]
  IN Halved(num, den)

Zero == [num |-> 0, den |-> 1]
One == [num |-> 1, den |-> 1]
IsDyadicRational(r) == r.den \in {2 ^ k : k \in 0..62}
Half(r) == Lowest(r.num, 2 * r.den)
Add(r, s) ==
  IF r.den < s.den THEN Lowest(r.num * (s.den \div r.den) + s.num, s.den) ELSE Lowest(r.num + s.num * (r.den \div s.den), r.den)
PrettyPrint(r) == IF r \in {Zero, One} THEN ToString(r.num) ELSE (ToString(r.num) \o "/") \o ToString(r.den)
====
