---- MODULE Bitwise ----
LOCAL AreNatural(x, y) == Assert(x >= 0 /\ y >= 0, "the operators of Bitwise take natural numbers")

\* Combines two naturals digit by digit, up to the highest 1 of either.
LOCAL Digitwise(Digit(_, _), x, y) ==
  LET RECURSIVE From(_, _)
      From(a, b) == IF a + b = 0 THEN 0 ELSE Digit(a % 2, b % 2) + 2 * From(a \div 2, b \div 2)
  IN IF AreNatural(x, y) THEN From(x, y) ELSE 0

x & y == Digitwise(LAMBDA a, b : a * b, x, y)
x | y == Digitwise(LAMBDA a, b : a + b - a * b, x, y)
x ^^ y == Digitwise(LAMBDA a, b : (a + b) % 2, x, y)
\* Flips the digits up to the highest 1.
Not(x) == Digitwise(LAMBDA a, b : 1 - a, x, 0)
shiftR(n, places) == IF AreNatural(n, places) /\ places <= 62 THEN n \div 2 ^ places ELSE 0
====
