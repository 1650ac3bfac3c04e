-------------------------------- MODULE Bank --------------------------------
(***************************************************************************)
(* Coins move between accounts, one at a time. The proof needs a sum, and  *)
(* no derived grammar has one, so a person must supply it.                 *)
(***************************************************************************)
EXTENDS Integers, FiniteSetsExt

CONSTANTS Account,  \* the set of accounts
          Opening   \* the coins with which each begins

VARIABLE balance

Total == FoldSet(LAMBDA a, sum : sum + Opening, 0, Account)

TypeOK == balance \in [Account -> 0..Total + 1]

Init == balance = [a \in Account |-> Opening]

Pay(from, to) ==
    /\ from # to
    /\ balance[from] > 0
    /\ balance' = [balance EXCEPT ![from] = @ - 1, ![to] = @ + 1]

Next == \E from, to \in Account : Pay(from, to)

\* Nobody has more coins than exist.
Safety == \A a \in Account : balance[a] <= Total

\* The missing idea. It is used only if --lemma names it.
Conserved == FoldSet(LAMBDA a, sum : sum + balance[a], 0, Account) = Total
=============================================================================
