package ir

import "github.com/lemmine/lemmine/internal/tla/value"

// A Spec is a root module with its constants bound: one finite instance, and what to show of it.
type Spec struct {
	// Name is the root module's.
	Name      string
	Variables []*Variable
	// Constants are the declared constants, in order, each with its configured Body.
	Constants []*Def
	// Definitions are the Visible definitions that the user's modules give, in order.
	Definitions []*Def
	Assumptions []Formula
	// Order decides what CHOOSE takes, and how a fold goes through a set.
	Order value.Order

	// Init and Next are nil in a spec with no behaviour.
	Init, Next *Expr
	// Actions are the parts of Next: their disjunction is Next, and their names differ.
	Actions []Formula

	Safety []Formula
	// Type is the type invariant, or nil. It is a claim, like Safety, and never an assumption.
	Type *Formula
	// TypeSampler is a definition that draws random states of the intended type, or nil. It is only a hint.
	TypeSampler *Formula

	Constraints       []Formula
	ActionConstraints []Formula
	// Symmetry and View are nil unless a TLC configuration gives them.
	Symmetry, View *Expr
	CheckDeadlock  bool
}

// A Formula is a closed expression with the name by which the user knows it.
type Formula struct {
	Name string
	Expr *Expr
}

// A Grammar is the space in which lemmas are sought: clauses of Atoms under a part of Prefix.
type Grammar struct {
	Prefix []Quantifier
	// Atoms are state formulas whose free Locals are those of Prefix.
	Atoms []*Expr
	// Costs says, by atom, how much a lemma with it is disliked. It is nil if all are alike.
	Costs []int
	// Closed says that putting one variable for another of the same domain turns an atom into an atom.
	Closed bool
}

// A Quantifier binds one variable of a Grammar.
type Quantifier struct {
	Exists bool
	Local  *Local
	// Domain may mention the state and earlier Locals of the prefix.
	Domain *Expr
}
