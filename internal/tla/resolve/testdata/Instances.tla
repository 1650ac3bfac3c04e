---- MODULE Instances ----
EXTENDS Naturals

---- MODULE Scale ----
CONSTANTS factor, Combine(_, _)
LOCAL Apply(n) == Combine(factor, n)
Of(n) == Apply(n)
RECURSIVE Repeat(_, _)
Repeat(n, times) == IF times = 0 THEN n ELSE Repeat(Of(n), times - 1)
powers[k \in 0..3] == IF k = 0 THEN 1 ELSE Of(powers[k - 1])
a ++ b == Of(a) + b
Both == <<factor, Of(1)>>
ASSUME factor > 100
====

---- MODULE Outer ----
CONSTANT base
Inner(extra) == INSTANCE Scale WITH factor <- base + extra, Combine <- *
Fixed == INSTANCE Scale WITH factor <- base, Combine <- LAMBDA p, q : p + q + base
Sum == Inner(1)!Of(1) + Fixed!Of(0)
====

Twice(F(_), n) == F(F(n))

Double == INSTANCE Scale WITH factor <- 2, Combine <- *
ASSUME Double!Of(4) = 8 /\ Double!Repeat(1, 3) = 8 /\ Double!powers[3] = 8
ASSUME Double!++(1, 1) = 3
ASSUME Twice(Double!Of, 1) = 4

By(factor) == INSTANCE Scale WITH Combine <- *
ASSUME By(3)!Of(2) = 6 /\ By(3)!Repeat(1, 2) = 9 /\ By(3)!powers[2] = 9
ASSUME By(By(2)!Of(2))!Of(2) = 8
ASSUME \A n \in 1..3 : Twice(By(n)!Of, 1) = n * n
ASSUME By(7)!Both!2 = 7

Using(Combine(_, _)) == INSTANCE Scale WITH factor <- 10
ASSUME Using( - )!Of(1) = 9 /\ Using( + )!Repeat(0, 2) = 20

Nest(b) == INSTANCE Outer WITH base <- b
ASSUME Nest(5)!Inner(2)!Of(2) = 14 /\ Nest(5)!Sum = 16

ASSUME \A n \in 1..3 : LET Here == INSTANCE Scale WITH factor <- n, Combine <- + IN Here!Repeat(0, 2) = 2 * n

INSTANCE Outer WITH base <- 1
ASSUME Sum = 4 /\ Inner(1)!Of(3) = 6
====
