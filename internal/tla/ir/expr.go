// Package ir is TLA+ with its names resolved: what the interpreter and the compiler read.
//
// Modules are gone. Each INSTANCE has its own copy of the definitions, with the substitution applied
// and the instance's parameters as leading parameters. A constant is a definition whose body comes from
// the configuration. A name is a pointer, so nothing can be captured. Nodes are never changed once
// built, and may be shared.
package ir

import (
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// An Expr is one node of an expression. The comment on each Op says which fields it uses.
type Expr struct {
	Op   Op
	Span source.Span
	Args []*Expr

	Value    value.Value
	Variable *Variable
	Local    *Local
	Def      *Def
	Defs     []*Def
	Bounds   []Bound
	Names    []string
	Updates  []Update
}

// A Variable is a state variable of the root module.
type Variable struct {
	Name string
	Span source.Span
	// Index is its place in Spec.Variables and in a state.
	Index int
}

// A Local is a bound variable or a parameter. Its identity is its address.
type Local struct {
	Name string
	Span source.Span
	// Arity is above zero for a parameter that stands for an operator.
	Arity int
}

// A Bound is `x \in S` or `<<x, y>> \in S`. `x, y \in S` is two Bounds that share their Domain.
type Bound struct {
	Locals []*Local
	// Tuple says that each member of Domain is taken apart into Locals. Otherwise there is one Local.
	Tuple bool
	// Domain is nil when unbounded. It may mention the Locals of earlier Bounds of the same node.
	Domain *Expr
}

// An Update is one clause of an EXCEPT.
type Update struct {
	// Path holds a key per level. `.f` is the string "f", and `[a, b]` is a tuple.
	Path []*Expr
	// Old is `@`. It is nil when Value does not mention it.
	Old   *Local
	Value *Expr
}

// A Def is an operator: a definition of a module or a LET, a LAMBDA, or a constant.
//
// Arguments are passed by name, as in TLA+: `F(x) == x' = 1` primes the argument, and an argument that
// is not used is not evaluated. `f[x \in S] == e` has no Params and an OpFunction as its Body.
type Def struct {
	// Name is how the root module writes it, such as "V!chosen", if Visible.
	Name   string
	Span   source.Span
	Params []*Local
	// Body of a Nested definition may mention the Locals in scope where it stands.
	Body *Expr
	// Nested is set for the definitions of a LET and for a LAMBDA.
	Nested bool
	// Visible says that a module that extends the root can apply it as Name, with all of Params.
	Visible bool
	// Recursive says that Body can reach this definition again.
	Recursive bool
	// Configured says that Body comes from the configuration: a constant, or a replaced definition.
	Configured bool
}
