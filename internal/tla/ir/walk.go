package ir

import (
	"iter"
	"slices"
)

// Children yields the expressions directly inside e: the domains of its Bounds, its Args, and the keys
// and values of its Updates. It yields the body of no definition, not even of a LET or a LAMBDA.
func (e *Expr) Children() iter.Seq[*Expr] {
	return func(yield func(*Expr) bool) {
		for _, bound := range e.Bounds {
			if bound.Domain != nil && !yield(bound.Domain) {
				return
			}
		}
		for _, arg := range e.Args {
			if !yield(arg) {
				return
			}
		}
		for _, update := range e.Updates {
			for _, key := range update.Path {
				if !yield(key) {
					return
				}
			}
			if !yield(update.Value) {
				return
			}
		}
	}
}

// Walk visits e and the expressions inside it, parents first, and a shared node once. It enters the
// Nested definitions that are used, and no others. If visit returns false, the node is not entered.
func Walk(e *Expr, visit func(*Expr) bool) { walk(e, visit, false, map[*Expr]bool{}) }

// WalkDefs is Walk, but enters every definition that is used.
func WalkDefs(e *Expr, visit func(*Expr) bool) { walk(e, visit, true, map[*Expr]bool{}) }

func walk(e *Expr, visit func(*Expr) bool, allDefs bool, seen map[*Expr]bool) {
	if e == nil || seen[e] {
		return
	}
	seen[e] = true
	if !visit(e) {
		return
	}
	for child := range e.Children() {
		walk(child, visit, allDefs, seen)
	}
	if e.Def != nil && (allDefs || e.Def.Nested) {
		walk(e.Def.Body, visit, allDefs, seen)
	}
}

// Find returns the first node in e, or in a definition that it uses, that has one of ops; or nil.
func Find(e *Expr, ops ...Op) *Expr {
	var found *Expr
	WalkDefs(e, func(node *Expr) bool {
		if found == nil && slices.Contains(ops, node.Op) {
			found = node
		}
		return found == nil
	})
	return found
}

// IsRandom reports whether e, or a definition that it uses, draws a random value.
func IsRandom(e *Expr) bool {
	return Find(e, OpRandomElement, OpRandomSubset, OpRandomSetOfSubsets) != nil
}

// Variables returns the state variables that e mentions, primed or not and through definitions, by Index.
func Variables(e *Expr) []*Variable {
	var variables []*Variable
	WalkDefs(e, func(node *Expr) bool {
		if node.Op == OpVariable && !slices.Contains(variables, node.Variable) {
			variables = append(variables, node.Variable)
		}
		return true
	})
	slices.SortFunc(variables, func(a, b *Variable) int { return a.Index - b.Index })
	return variables
}

// Conjuncts returns the conjuncts of e, in order. It opens a definition without parameters only if that
// is itself a conjunction, so a named conjunct keeps its name. A node that is reached twice is given once.
func Conjuncts(e *Expr) []*Expr {
	var conjuncts []*Expr
	seen := map[*Expr]bool{}
	var add func(e *Expr)
	add = func(e *Expr) {
		body := Unfold(e)
		if seen[body] {
			return
		}
		seen[body] = true
		if body.Op != OpAnd {
			conjuncts = append(conjuncts, e)
			return
		}
		for _, arg := range body.Args {
			add(arg)
		}
	}
	add(e)
	return conjuncts
}

// Unfold follows e through definitions that have no parameters and are not Recursive.
func Unfold(e *Expr) *Expr {
	for e.Op == OpApply && len(e.Args) == 0 && !e.Def.Recursive {
		e = e.Def.Body
	}
	return e
}

// Reaches reports whether e uses d, directly or through other definitions.
func Reaches(e *Expr, d *Def) bool {
	found := false
	WalkDefs(e, func(node *Expr) bool {
		found = found || node.Def == d
		return !found
	})
	return found
}

// Forwards reports whether e only passes on an operator parameter, which is then the Local of its Def's Body.
func (e *Expr) Forwards() bool {
	return e.Op == OpOperator && e.Def.Nested && e.Def.Body.Op == OpLocal && len(e.Def.Params) > 0 &&
		slices.EqualFunc(e.Def.Body.Args, e.Def.Params, func(arg *Expr, param *Local) bool { return arg.Op == OpLocal && arg.Local == param })
}
