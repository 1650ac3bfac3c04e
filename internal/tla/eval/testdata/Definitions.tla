---------------------------- MODULE Definitions ----------------------------
\* What the expressions in values.txt and errors.txt may use.
EXTENDS Integers, Sequences, FiniteSets, TLC, Randomization
CONSTANTS m1, m2

Twice(F(_), x) == F(F(x))
Pass(F(_), x) == Twice(F, x)
Double(x) == x + x
First(a, b) == a
a (+) b == 10 * a + b

RECURSIVE Sum(_), IsEven(_), IsOdd(_), Endless(_), Fib(_), Iterate(_, _)
Sum(S) == IF S = {} THEN 0 ELSE LET x == CHOOSE x \in S : TRUE IN x + Sum(S \ {x})
IsEven(n) == n = 0 \/ IsOdd(n - 1)
IsOdd(n) == n # 0 /\ IsEven(n - 1)
Endless(n) == Endless(n + 1)
Fib(n) == IF n < 2 THEN n ELSE Fib(n - 1) + Fib(n - 2)
Iterate(n, x) == IF n = 0 THEN x ELSE Iterate(n - 1, x + x)

fact[n \in Nat] == IF n = 0 THEN 1 ELSE n * fact[n - 1]
fib[n \in 0..80] == IF n < 2 THEN n ELSE fib[n - 1] + fib[n - 2]
choose[n \in 0..6, k \in 0..6] == IF k = 0 THEN 1 ELSE IF n = 0 THEN 0 ELSE choose[n - 1, k - 1] + choose[n - 1, k]
Above(k) == {n \in Nat : n > k}
Adder(k) == [n \in Int |-> n + k]
Drawn == RandomElement(1..1000000)
=============================================================================
