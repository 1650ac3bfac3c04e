package ir

// A Refinement is the safety part of a temporal property `Init /\ [][Next]_vars`.
type Refinement struct {
	// Name is the property's.
	Name string
	// Init must hold in each initial state, and Step, which is `[Next]_vars`, of each step.
	Init, Step *Expr
	// Fair says that the property also has fairness conditions, which Init and Step leave out.
	Fair bool
}

// Departure returns the steps of an action that stay inside the spec's constraints and break Step.
func (r Refinement) Departure(spec *Spec, action *Expr) *Expr {
	conjuncts := []*Expr{action}
	for _, constraint := range spec.Constraints {
		conjuncts = append(conjuncts, New(OpPrime, constraint.Expr))
	}
	for _, constraint := range spec.ActionConstraints {
		conjuncts = append(conjuncts, constraint.Expr)
	}
	return And(append(conjuncts, New(OpNot, r.Step))...)
}
