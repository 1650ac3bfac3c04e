---- MODULE TLC ----
\* Nothing is printed: a formula may be evaluated any number of times, or never.
Print(out, val) == val
PrintT(out) == TRUE
TLCEval(v) == v

JavaTime == "unsupported"
TLCGet(i) == "unsupported"
TLCSet(i, v) == "unsupported"
Any == "unsupported"

\* A stable insertion sort.
SortSeq(s, Before(_, _)) ==
  LET Insert(sorted, e) ==
        LET k == Cardinality({i \in DOMAIN sorted : ~Before(e, sorted[i]) \/ Before(sorted[i], e)})
        IN SubSeq(sorted, 1, k) \o <<e>> \o SubSeq(sorted, k + 1, Len(sorted))
  IN FoldLeft(Insert, <<>>, s)
====
