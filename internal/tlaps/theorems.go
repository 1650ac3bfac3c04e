package tlaps

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

// steps returns the labels of the first count steps of a proof.
func steps(count int) []string {
	labels := make([]string, count)
	for i := range labels {
		labels[i] = fmt.Sprintf("<1>%d", i+1)
	}
	return labels
}

// operand returns a formula as text that can stand beside any operator.
func (x *exporter) operand(e *ir.Expr) string {
	if text := x.print(e); !isIdentifier(text) {
		return "(" + text + ")"
	}
	return x.print(e)
}

func (x *exporter) initialTheorem() string {
	name, init := x.fresh("Initially", ""), x.operand(x.model.Init)
	fmt.Fprintf(x, "THEOREM %s == %s => %s\n", name, init, x.invariant)
	labels := steps(len(x.claims))
	for i, label := range labels {
		fmt.Fprintf(x, "  %s. %s => %s\n", label, init, x.claimNames[i])
		x.by("    ", x.facts, slices.Concat(x.definitions(x.model.Init), x.claimDefs(i), x.factDefs))
	}
	x.WriteString("  <1> QED\n")
	x.by("    ", labels, []string{x.invariant})
	x.WriteString("\n")
	return name
}

// leastLemma states the one principle that a proof by induction adds, and derives it from the library's.
func (x *exporter) leastLemma() {
	x.least = x.fresh("LeastInteger", "")
	fmt.Fprintf(x, `LEMMA %[1]s ==
  ASSUME NEW %[2]s \in SUBSET Int, NEW %[3]s \in Int, NEW %[4]s \in %[2]s, %[3]s <= %[4]s
  PROVE \E %[5]s \in %[2]s : %[3]s <= %[5]s /\ \A %[6]s \in %[2]s : %[3]s <= %[6]s => %[5]s <= %[6]s
  <1> DEFINE %[7]s(%[6]s) == %[3]s + %[6]s \in %[2]s
  <1>1. %[4]s - %[3]s \in Nat /\ %[7]s(%[4]s - %[3]s)
    OBVIOUS
  <1>2. \E %[5]s \in Nat : %[7]s(%[5]s) /\ \A %[6]s \in 0..%[5]s - 1 : ~%[7]s(%[6]s)
    <2> HIDE DEF %[7]s
    <2> QED
      BY <1>1, SmallestNatural, Isa
  <1> QED
    BY <1>2

`, x.least, x.fresh("Cases", ""), x.fresh("bound", ""), x.fresh("known", ""), x.fresh("least", ""), x.fresh("each", ""), x.fresh("Above", ""))
}

// namesOf returns the names by which the module cites some claims.
func (x *exporter) namesOf(claims []string) string {
	var names []string
	for i, claim := range x.claims {
		if slices.Contains(claims, claim.Name) {
			names = append(names, x.claimNames[i])
		}
	}
	return strings.Join(names, " and ")
}

// hypotheses returns the places of the claims on which an action's step for a claim rests.
func (x *exporter) hypotheses(claim int, action string) []int {
	var places []int
	for i, other := range x.claims {
		if other.Type || i == claim || slices.Contains(x.claims[claim].Support[action], other.Name) {
			places = append(places, i)
		}
	}
	return places
}

func (x *exporter) unchanged() string { return "UNCHANGED " + x.variables() }

func (x *exporter) variables() string {
	var names []string
	for _, v := range x.model.Variables {
		names = append(names, v.Name)
	}
	return "<<" + strings.Join(names, ", ") + ">>"
}

func (x *exporter) boxedNext() string { return "[" + x.print(x.model.Next) + "]_" + x.variables() }

func (x *exporter) stepTheorem(claim int) string {
	own := x.claimNames[claim]
	name := x.fresh("Keeps", own)
	fmt.Fprintf(x, "THEOREM %s == %s /\\ %s => %s'\n", name, x.invariant, x.boxedNext(), own)
	labels := steps(len(x.actionNames) + 1)
	for i, action := range x.model.Actions {
		places := x.hypotheses(claim, action.Name)
		var premises []string
		for _, place := range places {
			premises = append(premises, x.claimNames[place])
		}
		fmt.Fprintf(x, "  %s. %s /\\ %s => %s'\n", labels[i], strings.Join(premises, ` /\ `), x.actionNames[i], own)
		facts := x.facts
		if descents := x.claims[claim].Descents[action.Name]; len(descents) > 0 {
			facts = append(slices.Clone(facts), x.least)
			fmt.Fprintf(x, "    \\* By induction: from each integer of a counterexample up, take the least case of the premise of %s.\n", x.namesOf(descents))
		}
		x.by("    ", facts, slices.Concat(x.claimDefs(places...), x.actionNames[i:i+1], x.definitions(action.Expr), x.factDefs))
	}
	fmt.Fprintf(x, "  %s. %s /\\ %s => %s'\n", labels[len(labels)-1], own, x.unchanged(), own)
	x.by("    ", nil, x.claimDefs(claim))
	x.WriteString("  <1> QED\n")
	x.by("    ", labels, slices.Concat([]string{x.invariant}, x.actionNames, x.splitDefs()))
	x.WriteString("\n")
	return name
}

// splitDefs returns the definitions that were opened to split Next into actions.
func (x *exporter) splitDefs() []string {
	var closed []string
	for _, action := range x.model.Actions {
		closed = append(closed, x.definitions(action.Expr)...)
	}
	return slices.DeleteFunc(x.definitions(x.model.Next), func(name string) bool { return slices.Contains(closed, name) })
}

func (x *exporter) finalTheorem(initially string, kept []string) {
	fmt.Fprintf(x, "THEOREM %s == %s /\\ []%s => []%s\n", x.fresh("Invariance", ""), x.operand(x.model.Init), x.boxedNext(), x.invariant)
	fmt.Fprintf(x, "  <1>1. %[1]s /\\ %[2]s => %[1]s'\n", x.invariant, x.boxedNext())
	x.by("    ", kept, []string{x.invariant})
	x.WriteString("  <1> QED\n")
	x.by("    ", []string{initially, "<1>1", "PTL"}, nil)
}
