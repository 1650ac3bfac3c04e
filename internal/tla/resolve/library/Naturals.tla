---- MODULE Naturals ----
\* Its operators are primitives: see ir.Primitives.
====
