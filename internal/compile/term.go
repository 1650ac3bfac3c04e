package compile

// Terms.
//
// A term is a value that may depend on the circuit's inputs. It has a meaning only where it is in use: in
// a valid state, under the guards that lead to it, and where evaluating it did not fail. There exactly one
// of its alternatives holds. Elsewhere its wires are arbitrary, and that freedom keeps the circuit small:
// a term with one alternative left is a constant, whatever the guard of that alternative.

import (
	"slices"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/tla/value"
)

type wire = circuit.Wire

const (
	never  = circuit.False
	always = circuit.True
)

// A term is a constant, or has a form. The zero term is a variable that has no value yet.
type term struct {
	fixed value.Value
	form  *form
}

// A form is plain, or has parts from the start, or is loose. Terms never change their meaning, so the
// other views of a form are kept once they are computed.
type form struct {
	kinds kindSet
	// plain says that the form was made as options.
	plain bool
	// options are all the values that the term may take, sorted.
	options []Member
	parts   *parts
	// lazy and count are the loose forms. They are never inside another term, nor the value of a variable.
	lazy  *lazySet
	count *count
}

// parts is a term by kind, so that a set or a function costs the sum of its pieces and not their product.
type parts struct {
	scalars   []Member
	isSet     wire
	set       *memberSet
	functions []guardedFunction
}

type guardedFunction struct {
	guard wire
	*function
}

// A function has an entry per possible key.
type function struct {
	keys []value.Value
	// has says which keys are in the domain. It is nil if all are.
	has     []wire
	entries []term
	// sequence says that keys is 1..n, and that a key is in the domain only if those before it are.
	sequence bool
	// next is the place after the key that was last found. Keys are mostly sought in order.
	next int
}

type kindSet uint8

const (
	models    kindSet = 1 << value.KindModel
	booleans  kindSet = 1 << value.KindBool
	integers  kindSet = 1 << value.KindInt
	texts     kindSet = 1 << value.KindString
	sets      kindSet = 1 << value.KindSet
	functions kindSet = 1 << value.KindFunction
)

func kindOf(v value.Value) kindSet { return 1 << v.Kind() }

// nothing is the term of an evaluation that always fails.
var nothing = term{form: &form{plain: true, options: []Member{}, parts: &parts{}}}

func constant(v value.Value) term { return term{fixed: v} }

func number(n int) term { return term{fixed: value.Int(int64(n))} }

func (t term) isConstant() bool { return t.form == nil }

func (t term) isMissing() bool { return t.form == nil && t.fixed.IsNone() }

func (t term) isPlain() bool { return t.form == nil || t.form.plain }

func (t term) same(other term) bool {
	return t.form == other.form && (t.form != nil || t.fixed.Equal(other.fixed))
}

func (t term) kinds() kindSet {
	if t.form == nil {
		return kindOf(t.fixed)
	}
	return t.form.kinds
}

func truth(w wire) term {
	if w.IsConstant() {
		return constant(value.Bool(w == always))
	}
	return term{form: &form{kinds: booleans, plain: true, options: []Member{{value.False, w.Not()}, {value.True, w}}}}
}

// oneOf is the term with these options, which are sorted and distinct. It keeps the slice.
func oneOf(options []Member) term {
	options = slices.DeleteFunc(options, isAbsent)
	var kinds kindSet
	for _, option := range options {
		if option.In == always || len(options) == 1 {
			return constant(option.Value)
		}
		kinds |= kindOf(option.Value)
	}
	switch len(options) {
	case 0:
		return nothing
	case 2:
		options[0].In = options[1].In.Not()
	}
	return term{form: &form{kinds: kinds, plain: true, options: options}}
}

func isAbsent(m Member) bool { return m.In == never }

func fromParts(p *parts) term {
	p.scalars = slices.DeleteFunc(p.scalars, isAbsent)
	p.functions = slices.DeleteFunc(p.functions, func(f guardedFunction) bool { return f.guard == never })
	if p.isSet == never {
		p.set = nil
	}
	switch {
	case p.set == nil && len(p.functions) == 0:
		return oneOf(p.scalars)
	case len(p.scalars) == 0 && len(p.functions) == 0:
		return p.set.term()
	case len(p.scalars) == 0 && p.set == nil && len(p.functions) == 1:
		return p.functions[0].term()
	}
	f := &form{parts: p}
	for _, scalar := range p.scalars {
		f.kinds |= kindOf(scalar.Value)
	}
	if p.set != nil {
		f.kinds |= sets
	}
	if len(p.functions) > 0 {
		f.kinds |= functions
	}
	return term{form: f}
}

// newFunction drops the keys that are never in the domain. It changes none of the slices.
func newFunction(keys []value.Value, has []wire, entries []term, sequence bool) *function {
	f := &function{keys: keys, has: has, entries: entries, sequence: sequence}
	if first := slices.Index(has, never); first >= 0 {
		f = &function{keys: keys[:first:first], has: has[:first:first], entries: entries[:first:first], sequence: sequence}
		for i := first + 1; i < len(keys) && !sequence; i++ {
			if has[i] != never {
				f.keys, f.has, f.entries = append(f.keys, keys[i]), append(f.has, has[i]), append(f.entries, entries[i])
			}
		}
	}
	if !slices.ContainsFunc(f.has, func(w wire) bool { return w != always }) {
		last := len(f.keys) - 1
		f.has, f.sequence = nil, last < 0 || isNumber(f.keys[0], 1) && isNumber(f.keys[last], last+1)
	}
	return f
}

func isNumber(v value.Value, n int) bool { return v.IsInt() && v.Int() == int64(n) }

func constantFunction(v value.Value) *function {
	entries := make([]term, v.Len())
	for i, entry := range v.Entries() {
		entries[i].fixed = entry
	}
	return &function{keys: v.Keys(), entries: entries, sequence: v.IsSequence()}
}

func (f *function) term() term {
	if f.has != nil || slices.ContainsFunc(f.entries, func(t term) bool { return t.form != nil }) {
		return term{form: &form{kinds: functions, parts: &parts{functions: []guardedFunction{{always, f}}}}}
	}
	entries := make([]value.Value, len(f.entries))
	for i, entry := range f.entries {
		entries[i] = entry.fixed
	}
	if f.sequence {
		return constant(value.Tuple(entries...))
	}
	return constant(value.FunctionOn(value.SortedSet(f.keys), entries))
}

// holds says whether the key with that index is in the domain. The index may be out of range.
func (f *function) holds(i int) wire {
	switch {
	case i < 0 || i >= len(f.keys):
		return never
	case f.has == nil:
		return always
	}
	return f.has[i]
}

// find returns the place of a key, or -1.
func (f *function) find(key value.Value) int {
	i := f.next
	if i >= len(f.keys) || !f.keys[i].Equal(key) {
		if i = indexOf(f.keys, key); i < 0 {
			return -1
		}
	}
	f.next = i + 1
	return i
}

func indexOf(sorted []value.Value, v value.Value) int {
	if i, found := slices.BinarySearchFunc(sorted, v, value.Compare); found {
		return i
	}
	return -1
}

func sameKeys(a, b []value.Value) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0] || slices.EqualFunc(a, b, value.Equal))
}

// split returns the parts of t.
func (c *compiler) split(t term) *parts {
	switch {
	case t.form != nil:
	case t.fixed.Kind() == value.KindSet:
		return &parts{isSet: always, set: c.constantSet(t.fixed)}
	case t.fixed.Kind() == value.KindFunction:
		return &parts{functions: []guardedFunction{{always, constantFunction(t.fixed)}}}
	default:
		return &parts{scalars: []Member{{t.fixed, always}}}
	}
	f := t.form
	if f.parts == nil && f.kinds&(sets|functions) == 0 {
		f.parts = &parts{scalars: f.options}
	} else if f.parts == nil {
		guards, terms := make([]wire, len(f.options)), make([]term, len(f.options))
		for i, option := range f.options {
			guards[i], terms[i] = option.In, constant(option.Value)
		}
		f.parts = c.mergeParts(guards, terms)
	}
	return f.parts
}

// where says whether the option that holds is one that passes. It reads the fewer wires.
func (c *compiler) where(options []Member, passes func(value.Value) bool) wire {
	var passRoom, restRoom [16]wire
	pass, rest := passRoom[:0], restRoom[:0]
	for _, option := range options {
		if passes(option.Value) {
			pass = append(pass, option.In)
		} else {
			rest = append(rest, option.In)
		}
	}
	if len(rest) < len(pass) {
		return c.OrAll(rest).Not()
	}
	return c.OrAll(pass)
}

// isOf says whether t is of one of the kinds.
func (c *compiler) isOf(t term, kinds kindSet) wire {
	switch has := t.kinds(); {
	case has&^kinds == 0:
		return always
	case has&kinds == 0:
		return never
	case t.form.plain:
		return c.where(t.form.options, func(v value.Value) bool { return kindOf(v)&kinds != 0 })
	}
	var guards []wire
	p := t.form.parts
	for _, scalar := range p.scalars {
		if kindOf(scalar.Value)&kinds != 0 {
			guards = append(guards, scalar.In)
		}
	}
	if kinds&sets != 0 {
		guards = append(guards, p.isSet)
	}
	for _, f := range p.functions {
		if kinds&functions != 0 {
			guards = append(guards, f.guard)
		}
	}
	return c.OrAll(guards)
}

// expect fails where t is not of one of the kinds.
func (c *compiler) expect(t term, kinds kindSet) { c.fail(c.isOf(t, kinds).Not()) }

// scalars returns the options of t that are of one scalar kind, and fails where it is of another.
func (c *compiler) scalars(t term, kind kindSet) []Member {
	if t.kinds() == kind {
		return c.options(t)
	}
	c.expect(t, kind)
	return slices.DeleteFunc(slices.Clone(c.split(t).scalars), func(m Member) bool { return kindOf(m.Value) != kind })
}
