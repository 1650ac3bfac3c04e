package eval

import (
	"math"
	"slices"
	"unicode/utf16"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// As in TLC, Len, \o, Tail and SubSeq take strings too, and count them in UTF-16 units.
func units(text value.Value) []uint16 { return utf16.Encode([]rune(text.Text())) }

func isString(v value.Value) bool { return v.Kind() == value.KindString }

func (c compiler) sequenceOperation(e *ir.Expr) func() value.Value {
	at, firstAt, args := c.at(e), c.at(e.Args[0]), c.values(e.Args)
	first := args[0]
	length := func(s value.Value) int {
		if isString(s) {
			return len(units(s))
		}
		return len(firstAt.sequence(s))
	}
	switch e.Op {
	case ir.OpLen:
		return func() value.Value { return value.Int(int64(length(first.get()))) }
	case ir.OpConcat:
		return func() value.Value {
			a, b := first.get(), args[1].get()
			if isString(a) && isString(b) {
				at.limit(len(a.Text()) + len(b.Text()))
				return value.String(a.Text() + b.Text())
			}
			at.limit(len(firstAt.sequence(a)) + len(c.at(e.Args[1]).sequence(b)))
			return a.Append(b.Entries()...)
		}
	case ir.OpAppend:
		return func() value.Value {
			s := first.get()
			at.limit(len(firstAt.sequence(s)) + 1)
			return s.Append(args[1].get())
		}
	case ir.OpHead:
		return func() value.Value {
			entries := firstAt.sequence(first.get())
			if len(entries) == 0 {
				panic(at.failure("the empty sequence has no Head"))
			}
			return entries[0]
		}
	case ir.OpTail:
		return func() value.Value {
			s := first.get()
			if length(s) == 0 {
				panic(at.failure("the empty sequence has no Tail"))
			}
			return slice(s, 1, length(s))
		}
	}
	return func() value.Value {
		s, from, to := first.get(), at.integer(args[1].get()), at.integer(args[2].get())
		count := length(s)
		if from > to {
			return slice(s, 0, 0)
		}
		if from < 1 || to > int64(count) {
			panic(at.failure("SubSeq from %d to %d is outside %s", from, to, describe(s)))
		}
		return slice(s, int(from-1), int(to))
	}
}

func slice(s value.Value, from, to int) value.Value {
	if isString(s) {
		return value.String(string(utf16.Decode(units(s)[from:to])))
	}
	return value.Tuple(s.Entries()[from:to]...)
}

// applied compiles the operator that e passes, for arguments in the cells that it returns.
func applied[T any](c compiler, e *ir.Expr, compile func(compiler, *ir.Expr) func() T) ([]*value.Value, func() T) {
	call := c.derive(e, func() *ir.Expr {
		call := &ir.Expr{Op: ir.OpLocal, Local: e.Local}
		var arity int
		if e.Op == ir.OpLocal {
			arity = e.Local.Arity
		} else {
			call, arity = ir.Apply(e.Def), len(e.Def.Params)
		}
		for range arity {
			call.Args = append(call.Args, ir.Use(&ir.Local{Name: "_"}))
		}
		return call
	})
	cells := make([]*value.Value, len(call.Args))
	for i, arg := range call.Args {
		c, cells[i] = c.withCell(arg.Local)
	}
	return cells, compile(c, call)
}

func (c compiler) higherOrder(e *ir.Expr) func() value.Value {
	if e.Op == ir.OpSelectSeq {
		at, sequence := c.at(e.Args[0]), c.value(e.Args[0])
		cells, keep := applied(c, e.Args[1], compiler.test)
		return func() value.Value {
			var kept []value.Value
			for _, entry := range at.sequence(sequence.get()) {
				if *cells[0] = entry; keep() {
					kept = append(kept, entry)
				}
			}
			return value.Tuple(kept...)
		}
	}
	at, base, collection := c.at(e.Args[2]), c.value(e.Args[1]), c.value(e.Args[2])
	cells, step := applied(c, e.Args[0], compiler.valueCode)
	item, soFar := cells[0], cells[1]
	items := at.inOrder
	if e.Op == ir.OpFoldSeq {
		item, soFar, items = soFar, item, at.sequence
	}
	return func() value.Value {
		*soFar = base.get()
		for _, *item = range items(collection.get()) {
			at.in.spend(1)
			*soFar = step()
		}
		return *soFar
	}
}

func (c compiler) libraryOperation(e *ir.Expr) func() value.Value {
	at := c.at(e)
	switch e.Op {
	case ir.OpCardinality:
		set := c.lazy(e.Args[0])
		return func() value.Value { return value.Int(at.cardinality(set.get())) }
	case ir.OpIsFiniteSet:
		set := c.lazy(e.Args[0])
		return func() value.Value { return value.Bool(at.isFinite(at.set(set.get()))) }
	case ir.OpAssert:
		condition, message := c.test(e.Args[0]), c.value(e.Args[1])
		return func() value.Value {
			if !condition() {
				panic(at.failure("the assertion failed: %s", message.get().Brief()))
			}
			return value.True
		}
	}
	args := c.values(e.Args)
	switch e.Op {
	case ir.OpPair:
		return func() value.Value {
			return value.FunctionOn(value.Set(at.listed(args[0].get())), []value.Value{args[1].get()})
		}
	case ir.OpMerge:
		return func() value.Value {
			f, g := at.function(args[0].get()), at.function(args[1].get())
			merged := value.Function(slices.Concat(f.Keys(), g.Keys()), slices.Concat(f.Entries(), g.Entries()))
			at.limit(merged.Len())
			return merged
		}
	case ir.OpPermutations:
		return func() value.Value { return at.permutations(at.list(args[0].get())) }
	}
	return func() value.Value { return value.String(args[0].get().String()) }
}

func (at site) cardinality(set value.Value) int64 {
	if s := asLazySet(set); s != nil && s.exact && s.size < maxExactSize {
		return int64(s.size)
	}
	return int64(at.list(set).Len())
}

func (at site) isFinite(set value.Value) bool {
	if !math.IsInf(sizeOf(set), 1) {
		return true
	}
	s := asLazySet(set)
	switch {
	case s.exact:
		return false
	case s.op == ir.OpUnion:
		return !slices.ContainsFunc(s.parts, func(part value.Value) bool { return !at.isFinite(part) })
	case s.op == ir.OpDifference && at.isFinite(s.parts[1]):
		return at.isFinite(s.parts[0])
	}
	panic(at.failure("cannot tell whether %s is finite", set.Brief()))
}

func (at site) permutations(set value.Value) value.Value {
	count := 1
	for n := range set.Len() {
		count *= n + 1
		at.limit(count)
	}
	images := slices.Clone(set.Members())
	found := make([]value.Value, 0, count)
	var arrange func(from int)
	arrange = func(from int) {
		if from == len(images) {
			at.in.spend(1)
			found = append(found, value.FunctionOn(set, images))
		}
		for i := from; i < len(images); i++ {
			images[from], images[i] = images[i], images[from]
			arrange(from + 1)
			images[from], images[i] = images[i], images[from]
		}
	}
	arrange(0)
	return value.Set(found...)
}
