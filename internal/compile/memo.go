package compile

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A dependence says what an evaluation looked at, besides its scope.
type dependence uint8

const (
	usesNow dependence = 1 << iota
	usesNext
	// usesPath says that a recursion was cut short because of the conditions that led to it.
	usesPath
	// usesEnabled says that an argument may have been read primed, though the formula is about one state.
	usesEnabled
)

// A result is a term with what is needed to use it again.
type result struct {
	term
	fails     wire
	uses      dependence
	now, next *frame
	// depth and serial name the last condition of the path on which it was computed.
	depth  int
	serial uint64
}

func (c *compiler) stands(r *result) bool {
	return !r.isMissing() && (r.uses&usesNow == 0 || r.now == c.now) && (r.uses&usesNext == 0 || r.next == c.next) &&
		(r.uses&usesPath == 0 || r.depth > 0 && r.depth <= len(c.path) && c.path[r.depth-1].serial == r.serial)
}

// record evaluates something without letting its failures count yet.
func (c *compiler) record(evaluate func() term) result {
	outer := c.uses
	c.uses = 0
	c.enter(always)
	r := result{term: evaluate(), now: c.now, next: c.next}
	r.fails, r.uses, c.uses = c.withdraw(), c.uses, outer
	if r.depth = len(c.path); r.depth > 0 {
		r.serial = c.path[r.depth-1].serial
	}
	return r
}

func (c *compiler) replay(r *result) term {
	c.uses |= r.uses
	c.fail(r.fails)
	return r.term
}

// force computes the value of a name unless it is known.
func (c *compiler) force(b *binding) *result {
	if !c.stands(&b.known) {
		b.known = c.record(func() term {
			evaluate := c.loose
			if b.def != nil && !b.def.Nested {
				evaluate = c.remembered
			}
			if !b.recursive() {
				return evaluate(b.expr, b.names)
			}
			if !c.descend(b.expr, false) {
				return nothing
			}
			t := evaluate(b.expr, b.names)
			c.ascend()
			return t
		})
	}
	return &b.known
}

// facts are what is known of a node whatever its scope.
type facts struct {
	level ir.LevelKind
	free  []*ir.Local
	// fields holds the ir.FieldsRead of each free Local, once it is needed.
	fields [][]value.Value
	// loop is set for a node with Bounds, and keys and args for one with Names, once they are needed.
	loop *loop
	keys []value.Value
	args []*ir.Expr
	// byCondition says of a membership that its set IsTestedByCondition, once that is known.
	byCondition, knowsCondition bool
}

func (c *compiler) factsOf(e *ir.Expr) *facts {
	f := c.facts[e]
	if f == nil {
		f = &facts{level: c.levels.Of(e), free: ir.FreeLocals(e)}
		c.facts[e] = f
	}
	return f
}

// A memo holds the values of expressions in one frame, by the values of their free Locals.
type memo map[memoKey]*memoEntry

type memoKey struct {
	e    *ir.Expr
	hash uint64
}

type memoEntry struct {
	arguments []term
	result    result
	other     *memoEntry
}

// mostPerKey limits the entries that differ only in terms that are not constant, which have no hash.
const mostPerKey = 16

func hashOf(terms []term) uint64 {
	var hash uint64
	for _, t := range terms {
		if t.isConstant() && !t.isMissing() {
			hash ^= t.fixed.Hash()
		}
		hash = mix(hash)
	}
	return hash
}

func mix(hash uint64) uint64 {
	hash = (hash + 1) * 0x9e3779b97f4a7c15
	return (hash ^ hash>>29) * 0xbf58476d1ce4e5b9
}

func (m memo) find(e *ir.Expr, arguments []term) *result {
	entry := m[memoKey{e, hashOf(arguments)}]
	for count := 1; entry != nil; entry, count = entry.other, count+1 {
		if slices.EqualFunc(entry.arguments, arguments, term.same) {
			return &entry.result
		}
		if count == mostPerKey {
			entry.other = nil
		}
	}
	return nil
}

func (m *memo) add(e *ir.Expr, arguments []term, r result) {
	if r.uses&(usesPath|usesEnabled) != 0 {
		return
	}
	if *m == nil {
		*m = memo{}
	}
	key := memoKey{e, hashOf(arguments)}
	(*m)[key] = &memoEntry{slices.Clone(arguments), r, (*m)[key]}
}

// remembered is loose for an expression that is worth looking up.
func (c *compiler) remembered(e *ir.Expr, s *scope) term {
	f := c.factsOf(e)
	var room [8]term
	arguments, known := c.arguments(e, f, s, room[:0])
	if !known || f.level > ir.StateLevel {
		return c.operation(e, s)
	}
	table := &c.constants
	if f.level == ir.StateLevel {
		table = &c.now.memo
	}
	if r := table.find(e, arguments); r != nil {
		return c.replay(r)
	}
	r := c.record(func() term { return c.operation(e, s) })
	table.add(e, arguments, r)
	return c.replay(&r)
}

// arguments lists what e reads of its free Locals, if that is cheap and cannot fail.
func (c *compiler) arguments(e *ir.Expr, f *facts, s *scope, arguments []term) ([]term, bool) {
	if f.fields == nil {
		f.fields = make([][]value.Value, len(f.free))
		for i, local := range f.free {
			f.fields[i] = ir.FieldsRead(e, local)
		}
	}
	for i, local := range f.free {
		found := s.find(local, nil)
		if found == nil {
			return nil, false
		}
		t := found.value
		if b := found.binding; b != nil {
			if !c.isReady(b, 0) {
				return nil, false
			}
			r := c.force(b)
			if t, c.uses = r.term, c.uses|r.uses; r.fails != never {
				return nil, false
			}
		}
		if f.fields[i] == nil || !t.isConstant() || t.fixed.Kind() != value.KindFunction {
			arguments = append(arguments, t)
			continue
		}
		// The gap tells the fields of a record from a whole value.
		arguments = append(arguments, term{})
		for _, field := range f.fields[i] {
			entry, _ := t.fixed.Apply(field)
			arguments = append(arguments, constant(entry))
		}
	}
	return arguments, true
}

// mostLookAhead limits the depth of an argument that is computed although it may not be used.
const mostLookAhead = 6

func (c *compiler) isReady(b *binding, depth int) bool {
	return b.expr != nil && (c.stands(&b.known) || !b.recursive() && c.isCheap(b.expr, b.names, depth+1))
}

func (c *compiler) isCheap(e *ir.Expr, s *scope, depth int) bool {
	switch e.Op {
	case ir.OpValue, ir.OpVariable:
		return true
	case ir.OpLocal, ir.OpApply:
		if b := c.named(e, s); b != nil {
			return c.isReady(b, depth)
		}
		return e.Op == ir.OpLocal && len(e.Args) == 0
	case ir.OpIndex, ir.OpAdd, ir.OpSub, ir.OpTuple, ir.OpLen, ir.OpDomain:
		return depth < mostLookAhead && !slices.ContainsFunc(e.Args, func(arg *ir.Expr) bool { return !c.isCheap(arg, s, depth+1) })
	}
	return false
}
