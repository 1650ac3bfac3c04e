---- MODULE Integers ----
EXTENDS Naturals
\* Its operators are primitives: see ir.Primitives.
====
