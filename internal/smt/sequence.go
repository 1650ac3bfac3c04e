package smt

import "github.com/lemmine/lemmine/internal/tla/ir"

// A sequence is a mapping whose domain has upTo.
type sequence struct {
	length *Term
	entry  shape
	at     func(index *Term) datum
}

func (t *translator) asSequence(d datum) sequence {
	f := t.asMapping(d, func(p part) bool { return p.kind == mappingKind || isTuple(p.keys) })
	if f.domain.upTo == nil {
		panic(t.refusal("a function as a sequence, unless its domain is written 1..n"))
	}
	return sequence{f.domain.upTo, f.entry, func(index *Term) datum { return f.at(t.scalar(index)) }}
}

func (t *translator) ofSequence(s sequence) datum {
	return t.ofMapping(&mapping{domain: t.indices(s.length), entry: s.entry, at: func(key datum) datum {
		var index *Term
		t.undefinedIn(func() { index = t.asInteger(key) })
		return s.at(index)
	}})
}

// sequencesOf is Seq.
func (t *translator) sequencesOf(entries *set) *set {
	v := variant{kind: mappingKind, member: integers, entry: entries.member, sequence: true}
	return t.functionsInto(entries, v, maybeInfinite, func(domain *set) *Term {
		if domain.upTo != nil {
			return t.yes
		}
		n := t.variable(intSort)
		return t.exists([]*Term{n}, t.equalSets(domain, t.interval(t.integer(1), n)))
	})
}

func (t *translator) concatenation(a, b sequence) datum {
	return t.ofSequence(sequence{t.plus(a.length, b.length), join(a.entry, b.entry), func(i *Term) datum {
		return t.choose(t.atMost(i, a.length), a.at(i), b.at(t.minus(i, a.length)))
	}})
}

// slice returns the entries of s after the first skipped, up to the index last.
func (t *translator) slice(s sequence, skipped, last *Term) datum {
	return t.ofSequence(sequence{t.notNegative(t.minus(last, skipped)), s.entry, func(i *Term) datum { return s.at(t.plus(i, skipped)) }})
}

func (t *translator) sequenceOperator(op ir.Op, args []datum) datum {
	s, one := t.asSequence(args[0]), t.integer(1)
	switch op {
	case ir.OpLen:
		return t.scalar(s.length)
	case ir.OpConcat:
		return t.concatenation(s, t.asSequence(args[1]))
	case ir.OpAppend:
		return t.concatenation(s, sequence{one, t.shapeOf(args[1]), func(*Term) datum { return args[1] }})
	case ir.OpHead:
		t.require(t.atMost(one, s.length))
		return s.at(one)
	case ir.OpTail:
		t.require(t.atMost(one, s.length))
		return t.slice(s, one, s.length)
	}
	first, last := t.asInteger(args[1]), t.asInteger(args[2])
	t.require(t.or(t.less(last, first), t.and(t.atMost(one, first), t.atMost(last, s.length))))
	return t.slice(s, t.minus(first, one), last)
}
