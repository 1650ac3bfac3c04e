// Package syntax reads TLA+ text into a tree. It knows the grammar and nothing of what names mean.
//
// Every operator symbol in the tree has one canonical spelling, whichever synonym or Unicode form was
// written. Where TLA+ has synonyms, the tree uses these:
//
//	/\  \/  ~  =>  <=>  /=  <=  >=  \cup  \cap  \o  \X  \oplus  \ominus  \odot  \oslash  \otimes
//
// Prefix minus is "-.", as in its definition. The Unicode number sets are the names Nat, Int and Real.
package syntax

import "github.com/lemmine/lemmine/internal/tla/source"

// A Node is any part of the tree.
type Node interface {
	// Where returns the whole text of the node.
	Where() source.Span
}

// At is the place of a node. Every node embeds it.
type At struct{ Span source.Span }

// Where returns the whole text of the node.
func (a At) Where() source.Span { return a.Span }

// A Name is an identifier, or an operator symbol in its canonical spelling.
type Name struct {
	At
	Text string
}

// A Unit is a declaration, definition or statement of a module: *Variables, *Constants, *Recursive,
// *OperatorDef, *FunctionDef, *InstanceDef, *Instance, *Assume, *Theorem or a nested *Module.
// USE, HIDE and proofs are checked for syntax and dropped.
type Unit interface {
	Node
	isUnit()
}

// A Module is the text from `---- MODULE Name ----` to `====`.
type Module struct {
	At
	Name    Name
	Extends []Name
	Units   []Unit
	// Siblings are the further top-level modules of the file. Only the first module has any.
	Siblings []*Module
	// Reading is nil for a nested module.
	Reading *Reading
}

// A Param declares a name: `x`, `F(_, _)`, `_ + _`, `-. _` or `_ ^+`.
type Param struct {
	At
	Name  Name
	Arity int
}

// Variables is `VARIABLES x, y`.
type Variables struct {
	At
	Names []Name
}

// Constants is `CONSTANTS N, F(_)`.
type Constants struct {
	At
	Params []Param
}

// Recursive is `RECURSIVE F(_), G`.
type Recursive struct {
	At
	Params []Param
}

// An OperatorDef is `Name(Params) == Body`. For `a + b == ...`, `-. a == ...` and `a ^+ == ...` the
// name is the symbol and the operands are the Params.
type OperatorDef struct {
	At
	Local  bool
	Name   Name
	Params []Param
	Body   Expr
}

// A FunctionDef is `Name[Bounds] == Body`, which may be recursive.
type FunctionDef struct {
	At
	Local  bool
	Name   Name
	Bounds []Bound
	Body   Expr
}

// An InstanceDef is `Name(Params) == INSTANCE ...`.
type InstanceDef struct {
	At
	Local    bool
	Name     Name
	Params   []Param
	Instance *Instance
}

// An Instance is `INSTANCE Module WITH a <- e, ...`.
type Instance struct {
	At
	Local  bool
	Module Name
	With   []Substitution
}

// A Substitution is `Name <- Value`. The value may be an operator: a *Ref without arguments or a *Lambda.
type Substitution struct {
	At
	Name  Name
	Value Expr
}

// An Assume is an ASSUME, ASSUMPTION or AXIOM. Name.Text is empty if it has no name.
type Assume struct {
	At
	Axiom bool // written AXIOM, which TLC does not check
	Name  Name
	Body  Expr
}

// A Theorem is a THEOREM, LEMMA, PROPOSITION or COROLLARY, without its proof. Name.Text is empty if it
// has no name. Body may be an *AssumeProve.
type Theorem struct {
	At
	Name Name
	Body Expr
}

// An Expr is an expression.
type Expr interface {
	Node
	isExpr()
}

// A Bound is one group of bound names: `x, y \in Set`, `<<x, y>> \in Set`, or with a nil Set `x, y`.
type Bound struct {
	At
	Names []Name
	Tuple bool
	Set   Expr
}

// A Ref is a name with its arguments, if any: `x`, `F(a, b)`. TRUE, FALSE, BOOLEAN and STRING are Refs.
// So is an operator symbol passed as an argument (`+` in `Fold(+, 0, S)`) or applied in nonfix form
// (`+(1, 2)`). An argument may be a *Lambda.
type Ref struct {
	At
	Name Name
	Args []Expr
}

// A Path is two or more steps joined by `!`: `M!Op(a)`, `M(x)!N!+`, `Op!2`, `Op!label(i)`, `Op!(a)!<<`.
type Path struct {
	At
	Steps []Step
}

// A StepKind says what a Step selects.
type StepKind uint8

// The kinds of Step.
const (
	StepName    StepKind = iota // Name, with Args if any: an instance, a definition, a label or an operator symbol
	StepIndex                   // !2: Index
	StepFirst                   // !<<
	StepLast                    // !>>
	StepArgs                    // !(a, b): Args
	StepColon                   // !:
	StepAt                      // !@
	StepOfProof                 // <1>a, only as the first step and only inside a proof: Name
)

// A Step is one part of a Path.
type Step struct {
	At
	Kind  StepKind
	Name  Name
	Index int
	Args  []Expr
}

// A Number is a whole number. Digits are in Base (2, 8, 10 or 16), without a prefix, and may overflow any
// machine integer.
type Number struct {
	At
	Digits string
	Base   int
}

// A Decimal is a number with a fraction, such as 3.14.
type Decimal struct {
	At
	Text string
}

// A String is a string literal, with its escapes resolved.
type String struct {
	At
	Value string
}

// A Paren is `(X)`.
type Paren struct {
	At
	X Expr
}

// A Label is `Name(Params) :: X`.
type Label struct {
	At
	Name   Name
	Params []Name
	X      Expr
}

// A Prefix is one of ~ -. [] <> ENABLED UNCHANGED SUBSET UNION DOMAIN, applied to X.
type Prefix struct {
	At
	Op Name
	X  Expr
}

// An Infix is `Left Op Right`. Infix /\ and \/ are Infix nodes; \X is a Product.
type Infix struct {
	At
	Op          Name
	Left, Right Expr
}

// A Postfix is X followed by one of ' ^+ ^* ^#.
type Postfix struct {
	At
	Op Name
	X  Expr
}

// A Product is `A \X B \X C`, with two or more Factors.
type Product struct {
	At
	Factors []Expr
}

// A BulletList is an aligned list of one or more Items. Op is the first bullet, /\ or \/.
type BulletList struct {
	At
	Op    Name
	Items []Expr
}

// A Quantifier is `Op Bounds : Body`, where Op is \A, \E, \AA or \EE.
type Quantifier struct {
	At
	Op     Name
	Bounds []Bound
	Body   Expr
}

// A Binder is one quantifier of a prefix, `Op Bounds :`, where Op is \A or \E. See ParsePrefix.
type Binder struct {
	At
	Op     Name
	Bounds []Bound
}

// A Choose is `CHOOSE Bound : Body`. The bound is one name or one tuple.
type Choose struct {
	At
	Bound Bound
	Body  Expr
}

// An If is `IF Cond THEN Then ELSE Else`.
type If struct {
	At
	Cond, Then, Else Expr
}

// A Case is `CASE Arms [] OTHER -> Other`. Other may be nil.
type Case struct {
	At
	Arms  []Arm
	Other Expr
}

// An Arm is `Guard -> Value`.
type Arm struct {
	At
	Guard, Value Expr
}

// A Let is `LET Defs IN Body`. Each of Defs is an *OperatorDef, *FunctionDef, *InstanceDef or *Recursive.
type Let struct {
	At
	Defs []Unit
	Body Expr
}

// A Lambda is `LAMBDA Params : Body`.
type Lambda struct {
	At
	Params []Name
	Body   Expr
}

// A Set is `{a, b}`.
type Set struct {
	At
	Elements []Expr
}

// A SetFilter is `{Bound : Predicate}`. The bound is one name or one tuple.
type SetFilter struct {
	At
	Bound     Bound
	Predicate Expr
}

// A SetMap is `{Value : Bounds}`.
type SetMap struct {
	At
	Value  Expr
	Bounds []Bound
}

// A Tuple is `<<a, b>>`.
type Tuple struct {
	At
	Elements []Expr
}

// A Function is `[Bounds |-> Body]`.
type Function struct {
	At
	Bounds []Bound
	Body   Expr
}

// A FunctionSet is `[Domain -> Range]`.
type FunctionSet struct {
	At
	Domain, Range Expr
}

// An Index is `X[a, b]`.
type Index struct {
	At
	X    Expr
	Args []Expr
}

// A Field is `Name |-> Value` or `Name : Value`.
type Field struct {
	At
	Name  Name
	Value Expr
}

// A Record is `[a |-> x, b |-> y]`.
type Record struct {
	At
	Fields []Field
}

// A RecordSet is `[a : S, b : T]`.
type RecordSet struct {
	At
	Fields []Field
}

// A Dot is `X.Field`.
type Dot struct {
	At
	X     Expr
	Field Name
}

// An Except is `[X EXCEPT Updates]`.
type Except struct {
	At
	X       Expr
	Updates []Update
}

// An Update is `!Keys = Value`.
type Update struct {
	At
	Keys  []Key
	Value Expr
}

// A Key is `[Args]` or, if Args is nil, `.Field`.
type Key struct {
	At
	Field Name
	Args  []Expr
}

// An OldValue is `@`. The parser accepts it anywhere; it has a meaning only in the value of an Update.
type OldValue struct{ At }

// An Action is `[Body]_Subscript` or, if Angle is set, `<<Body>>_Subscript`.
type Action struct {
	At
	Angle           bool
	Body, Subscript Expr
}

// A Fairness is `WF_Subscript(Body)` or, if Strong is set, `SF_Subscript(Body)`.
type Fairness struct {
	At
	Strong          bool
	Subscript, Body Expr
}

// An AssumeProve is `ASSUME Assumptions PROVE Goal`, the statement of a theorem. An assumption is an
// expression, a *New or a nested *AssumeProve, perhaps under a *Label.
type AssumeProve struct {
	At
	Assumptions []Expr
	Goal        Expr
}

// A New declares a name in an AssumeProve: `NEW x \in Set`, `NEW VARIABLE v`, `STATE P(_)`. Set may be nil.
type New struct {
	At
	Level string // CONSTANT, VARIABLE, STATE, ACTION or TEMPORAL
	Param Param
	Set   Expr
}

func (*Module) isUnit()      {}
func (*Variables) isUnit()   {}
func (*Constants) isUnit()   {}
func (*Recursive) isUnit()   {}
func (*OperatorDef) isUnit() {}
func (*FunctionDef) isUnit() {}
func (*InstanceDef) isUnit() {}
func (*Instance) isUnit()    {}
func (*Assume) isUnit()      {}
func (*Theorem) isUnit()     {}

func (*Ref) isExpr()         {}
func (*Path) isExpr()        {}
func (*Number) isExpr()      {}
func (*Decimal) isExpr()     {}
func (*String) isExpr()      {}
func (*Paren) isExpr()       {}
func (*Label) isExpr()       {}
func (*Prefix) isExpr()      {}
func (*Infix) isExpr()       {}
func (*Postfix) isExpr()     {}
func (*Product) isExpr()     {}
func (*BulletList) isExpr()  {}
func (*Quantifier) isExpr()  {}
func (*Choose) isExpr()      {}
func (*If) isExpr()          {}
func (*Case) isExpr()        {}
func (*Let) isExpr()         {}
func (*Lambda) isExpr()      {}
func (*Set) isExpr()         {}
func (*SetFilter) isExpr()   {}
func (*SetMap) isExpr()      {}
func (*Tuple) isExpr()       {}
func (*Function) isExpr()    {}
func (*FunctionSet) isExpr() {}
func (*Index) isExpr()       {}
func (*Record) isExpr()      {}
func (*RecordSet) isExpr()   {}
func (*Dot) isExpr()         {}
func (*Except) isExpr()      {}
func (*OldValue) isExpr()    {}
func (*Action) isExpr()      {}
func (*Fairness) isExpr()    {}
func (*AssumeProve) isExpr() {}
func (*New) isExpr()         {}
