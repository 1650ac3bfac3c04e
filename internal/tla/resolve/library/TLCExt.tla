---- MODULE TLCExt ----
AssertEq(a, b) == a = b
TLCDefer(e) == TRUE
TLCNoOp(v) == v
TLCCache(e, key) == e

AssertError(message, e) == "unsupported"
TLCGetOrDefault(key, default) == "unsupported"
TLCModelValue(name) == "unsupported"
Trace == "unsupported"
CounterExample == "unsupported"
ToTrace(counterexample) == "unsupported"
====
