---- MODULE Reals ----
EXTENDS Integers
Real == "unsupported"
a / b == "unsupported"
Infinity == "unsupported"
====
