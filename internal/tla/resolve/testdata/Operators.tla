---- MODULE Operators ----
EXTENDS Integers, Sequences

a \prec b == a < b
a ^+ == a + 1
Fold2(_ (+) _, s) == s[1] (+) s[2]
Map(F(_), s) == [i \in DOMAIN s |-> F(s[i])]
MapTwice(F(_), s) == Map(F, Map(F, s))
ASSUME 1 \prec 2 /\ 1^+ = 2
ASSUME Fold2(-, <<3, 1>>) = 2 /\ Fold2(\cup, <<{1}, {2}>>) = {1, 2}
ASSUME Map(Len, <<<<1>>>>) = <<1>> /\ MapTwice(LAMBDA n : 2 * n, <<1>>) = <<4>>

RECURSIVE Even(_)
LOCAL Odd(n) == n # 0 /\ Even(n - 1)
Even(n) == n = 0 \/ Odd(n - 1)
ASSUME Even(4) /\ Odd(3) /\ ~Odd(2)
ASSUME LET fib[n \in 0..6] == IF n < 2 THEN n ELSE fib[n - 1] + fib[n - 2] IN fib[6] = 8
ASSUME LET RECURSIVE Sum(_) Sum(n) == IF n = 0 THEN 0 ELSE n + Sum(n - 1) IN Sum(4) = 10

grid[i, j \in 1..2] == 10 * i + j
ASSUME grid[2, 1] = 21 /\ [grid EXCEPT ![2, 1] = @ + 1][2, 1] = 22
ASSUME \E <<i, j>> \in DOMAIN grid : i > j
LOCAL Put(f, v) == [f EXCEPT ![1] = @ + v]
ASSUME [[a |-> 5] EXCEPT !.a = Put(<<1>>, @)].a = <<6>>
ASSUME \b101 + \o17 + \hFF = 275

LOCAL Above(n) == \E k \in 1..3 : k > n
ASSUME \E k \in 3..3 : ~Above(k)

Parts(n) ==
  /\ first :: n > 0
  /\ \A k \in 1..n : small(k) :: k < 3
  /\ LET half == n \div 2 IN (half + 1)
  /\ CASE n = 1 -> "one" [] OTHER -> "many"
ASSUME Parts(1)!1 /\ ~Parts(0)!first /\ Parts(9)!first!<< = 9
ASSUME Parts(2)!2!1 = {1, 2} /\ Parts(5)!2!(2) /\ ~Parts(5)!small(3)
ASSUME Parts(8)!3!1 = 5 /\ Parts(8)!3!half = 4
ASSUME Parts(1)!4!1!2 = "one"

THEOREM Obvious == 1 + 1 = 2 OBVIOUS
THEOREM Unused == ASSUME NEW x \in Nat PROVE x >= 0
ASSUME Named == Obvious /\ Obvious!:
AXIOM FALSE
====
