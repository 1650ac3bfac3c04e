package derive

import (
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/spectest"
)

// atomsOf returns the prefix and the atoms that are derived from a spec, with two variables of each sort.
func atomsOf(t *testing.T, body, cfg string, level Level) (prefix string, atoms []string) {
	t.Helper()
	in, err := instance.Build(t.Context(), spectest.Load(t, body, cfg), instance.Goal{}, instance.Options{})
	if err == nil {
		in, err = in.Settle(t.Context(), 4000)
	}
	if err != nil {
		t.Fatal(err)
	}
	d, err := New(t.Context(), in)
	if err != nil {
		t.Fatal(err)
	}
	grammar := d.Grammar(level, 2)
	for _, q := range grammar.Prefix {
		prefix += q.Local.Name + ":" + ir.Print(q.Domain) + " "
	}
	for _, atom := range grammar.Atoms {
		atoms = append(atoms, ir.Print(atom))
	}
	return prefix, atoms
}

const ballots = `CONSTANTS Node, Round, Value, Quorum, None
VARIABLES promised, votes, msgs, last
TypeOK == /\ promised \in [Node -> Round \cup {-1}] /\ votes \subseteq Node \X Round /\ last \in Value \cup {None}
          /\ msgs \subseteq [type : {"ask"}, round : Round] \cup [type : {"tell"}, round : Round, value : Value]
Init == promised = [n \in Node |-> -1] /\ votes = {} /\ msgs = {} /\ last = None
Agreed(r) == \E Q \in Quorum : \A n \in Q : <<n, r>> \in votes
Unused(n, r) == promised[n] + 1 = r
ReadyMade == \A n \in Node : promised[n] # 77
Wraps(n) == ReadyMade /\ n \in Node
Next == \E n \in Node, r \in Round, v \in Value :
  \/ promised[n] < r /\ promised' = [promised EXCEPT ![n] = r] /\ msgs' = msgs \cup {[type |-> "ask", round |-> r]} /\ UNCHANGED <<votes, last>>
  \/ promised[n] <= r /\ votes' = votes \cup {<<n, r>>} /\ UNCHANGED <<promised, msgs, last>>
  \/ Agreed(r) /\ last' = v /\ msgs' = msgs \cup {[type |-> "tell", round |-> r, value |-> v]} /\ UNCHANGED <<promised, votes>>`

func TestSortsAndAtoms(t *testing.T) {
	prefix, atoms := atomsOf(t, ballots, "CONSTANTS Node = {a, b, c} Round = {0, 1, 2} Value = {0, 1} Quorum = {{a, b}, {b, c}} None = None", Plain)
	if want := "VARN1:Node VARN2:Node VARR1:Round VARR2:Round VARV1:Value VARV2:Value "; prefix != want {
		t.Errorf("the prefix is %s, want %s", prefix, want)
	}
	for _, want := range []string{
		"VARN1 = VARN2", "VARR1 < VARR2", "promised[VARN1] < VARR1", "promised[VARN1] < promised[VARN2]", "promised[VARN1] = -1",
		"last = None", "VARV1 = last", `<<VARN2, VARR1>> \in votes`, "votes = {}", "Agreed(VARR2)", "Unused(VARN1, VARR1)",
		`[type |-> "tell", round |-> VARR1, value |-> VARV2] \in msgs`, `\E m \in msgs : m.type = "tell" /\ m.value = VARV1`,
		`\E Q \in Quorum : \A n \in Q : promised[n] < VARR1`, `\E Q \in Quorum : \A n \in Q : <<n, VARR1>> \in votes \/ promised[n] <= VARR1`,
	} {
		if !slices.Contains(atoms, want) {
			t.Errorf("no atom is %s", want)
		}
	}
	// Values are numbers too, but nothing orders them or compares them with rounds.
	for _, unwanted := range []string{"VARV1 < ", "VARV1 = VARR", "VARR1 = VARV", "77", "ReadyMade", "Wraps"} {
		if at := slices.IndexFunc(atoms, func(atom string) bool { return strings.Contains(atom, unwanted) }); at >= 0 {
			t.Errorf("an atom is %s", atoms[at])
		}
	}
}

func TestAValueMayHoldItsOwnKind(t *testing.T) {
	_, atoms := atomsOf(t, `CONSTANT Nil
VARIABLES box, table
Init == box = Nil /\ table = [k \in 1..2 |-> Nil]
Next == \/ box = Nil /\ box' = [inner |-> box] /\ UNCHANGED table
        \/ \E k \in 1..2 : box # Nil /\ table' = [table EXCEPT ![k] = box] /\ box' = box.inner`, "CONSTANT Nil = Nil", Rich)
	if !slices.Contains(atoms, "box = Nil") {
		t.Errorf("the atoms are %q", atoms)
	}
}

func TestAMessageMayCarryASet(t *testing.T) {
	_, atoms := atomsOf(t, `CONSTANT Item
VARIABLE msgs
TypeOK == msgs \subseteq [type : {"give", "take"}, items : SUBSET Item]
Init == msgs = {}
Next == \E S \in SUBSET Item : msgs' = {[type |-> "give", items |-> S]}`, "CONSTANT Item = {a, b}", Plain)
	if want := `\E m \in msgs : m.type = "give" /\ VARI1 \in m.items`; !slices.Contains(atoms, want) {
		t.Errorf("no atom is %s among %q", want, atoms)
	}
}

func TestCounters(t *testing.T) {
	_, atoms := atomsOf(t, `CONSTANT N
VARIABLES left, done, paid
Init == left = N /\ done = 0 /\ paid = 0
Next == left > 0 /\ left' = left - 1 /\ done' = done + 1 /\ paid' = paid + 2
Safety == done = N => paid = 2 * N`, "CONSTANT N = 5 INVARIANT Safety", Compound)
	for _, want := range []string{"left + done = N", "paid = 2 * done"} {
		if !slices.Contains(atoms, want) {
			t.Errorf("no atom is %s", want)
		}
	}
}

func TestLaws(t *testing.T) {
	_, atoms := atomsOf(t, `CONSTANT Node
VARIABLES pc, sent, served, busy, tries, inbox
Init == pc = [n \in Node |-> "new"] /\ sent = 0 /\ served = 0 /\ busy = FALSE /\ tries = [n \in Node |-> 0] /\ inbox = [n \in Node |-> <<>>]
Next == \/ \E n \in Node :
           \/ pc[n] = "new" /\ pc' = [pc EXCEPT ![n] = "sent"] /\ sent' = sent + 1 /\ UNCHANGED <<served, busy, tries, inbox>>
           \/ pc[n] # "gone" /\ pc' = [pc EXCEPT ![n] = "gone"] /\ UNCHANGED <<sent, served, busy, tries, inbox>>
           \/ /\ tries[n] < 2 /\ tries' = [tries EXCEPT ![n] = @ + 1] /\ inbox' = [inbox EXCEPT ![n] = @ \o <<0, 0>>]
              /\ UNCHANGED <<pc, sent, served, busy>>
        \/ ~busy /\ served < sent /\ busy' = TRUE /\ UNCHANGED <<pc, sent, served, tries, inbox>>
        \/ busy /\ busy' = FALSE /\ served' = served + 1 /\ UNCHANGED <<pc, sent, tries, inbox>>`, "CONSTANT Node = {a, b}", Compound)
	for _, want := range []string{
		`Cardinality(Node) < sent + Cardinality({n \in Node : pc[n] = "new"})`,
		`sent < Cardinality({n \in Node : pc[n] = "sent"})`,
		`2 * tries[VARN1] = Len(inbox[VARN1])`,
	} {
		if !slices.Contains(atoms, want) {
			t.Errorf("no atom is %s among %q", want, slices.DeleteFunc(slices.Clone(atoms), func(a string) bool { return !strings.Contains(a, "Cardinality") }))
		}
	}
}

func TestPhases(t *testing.T) {
	_, atoms := atomsOf(t, `CONSTANT Node
VARIABLES pc, flag
Init == pc = [n \in Node |-> "a"] /\ flag = [n \in Node |-> FALSE]
Go(n, from, to, up) == pc[n] = from /\ pc' = [pc EXCEPT ![n] = to] /\ flag' = [flag EXCEPT ![n] = up]
Next == \E n \in Node : Go(n, "a", "b", FALSE) \/ Go(n, "b", "c", TRUE) \/ Go(n, "c", "d", TRUE) \/ Go(n, "d", "e", FALSE) \/ Go(n, "e", "a", FALSE)`,
		"CONSTANT Node = {x, y}", Plain)
	phases := slices.DeleteFunc(atoms, func(atom string) bool { return !strings.HasPrefix(atom, `pc[VARN1] \in`) })
	if !slices.Equal(phases, []string{`pc[VARN1] \in {"a", "b", "e"}`}) {
		t.Errorf("the phases are %q", phases)
	}
}
