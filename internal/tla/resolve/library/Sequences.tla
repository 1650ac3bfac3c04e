---- MODULE Sequences ----
\* Its operators are primitives: see ir.Primitives.
====
