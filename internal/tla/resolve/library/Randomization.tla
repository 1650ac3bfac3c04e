---- MODULE Randomization ----
RandomSubsetSet(k, probability, S) == "unsupported"
TestRandomSetOfSubsets(k, n, S) == "unsupported"
====
