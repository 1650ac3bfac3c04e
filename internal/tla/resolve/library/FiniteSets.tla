---- MODULE FiniteSets ----
\* Its operators are primitives: see ir.Primitives.
====
