package syntax

import "github.com/lemmine/lemmine/internal/tla/source"

func (p *parser) braces() Expr {
	opener := p.next()
	if p.accept("}") {
		return &Set{At: p.from(opener)}
	}
	before := len(p.reading.Strings)
	elements := commaList(p, p.expr)
	if len(elements) > 1 || !p.accept(":") {
		p.closeBracket(opener, "}")
		return &Set{p.from(opener), elements}
	}
	// {x \in S : y \in T} could be either form; TLA+ makes it a filter.
	if bound, ok := asBound(elements[0]); ok {
		predicate := p.expr()
		p.closeBracket(opener, "}")
		return &SetFilter{p.from(opener), bound, predicate}
	}
	after := len(p.reading.Strings)
	bounds := p.bounds(setsRequired)
	p.reading.postpone(before, after)
	p.closeBracket(opener, "}")
	return &SetMap{p.from(opener), elements[0], bounds}
}

func (p *parser) angleBrackets() Expr {
	opener := p.next()
	var elements []Expr
	if !p.at(">>") {
		elements = commaList(p, p.expr)
	}
	if len(elements) == 1 && p.accept(">>_") {
		subscript := p.subscript(takeArguments)
		return &Action{p.from(opener), true, elements[0], subscript}
	}
	p.closeBracket(opener, ">>")
	return &Tuple{p.from(opener), elements}
}

func (p *parser) squareBrackets() Expr {
	opener := p.next()
	switch word, after := p.peek().isWord(), p.ahead(1); {
	case word && after.is("|->"):
		fields := p.fields(opener, "|->")
		return &Record{p.from(opener), fields}
	case word && after.is(":"):
		fields := p.fields(opener, ":")
		return &RecordSet{p.from(opener), fields}
	case word && after.is(","):
		return p.function(opener, p.bounds(setsRequired))
	}
	x := p.expr()
	bound, isBound := asBound(x)
	switch {
	case p.accept("]_"):
		subscript := p.subscript(takeArguments)
		return &Action{p.from(opener), false, x, subscript}
	case p.accept("EXCEPT"):
		updates := commaList(p, p.update)
		p.closeBracket(opener, "]")
		return &Except{p.from(opener), x, updates}
	case isBound && p.at("->"):
		panic(p.unexpected("`|->`").WithHint("a function is written `[x \\in S |-> e]`, and a set of functions `[S -> T]`"))
	case p.accept("->"):
		values := p.expr()
		p.closeBracket(opener, "]")
		return &FunctionSet{p.from(opener), x, values}
	case isBound && p.accept(","):
		return p.function(opener, append([]Bound{bound}, p.bounds(setsRequired)...))
	case isBound:
		return p.function(opener, []Bound{bound})
	}
	panic(p.unexpected("`->`, `EXCEPT` or `]_` for the `[` at " + p.place(opener)))
}

func (p *parser) function(opener token, bounds []Bound) Expr {
	p.continueWith(opener, "|->")
	body := p.expr()
	p.closeBracket(opener, "]")
	return &Function{p.from(opener), bounds, body}
}

func (p *parser) fields(opener token, symbol string) []Field {
	fields := commaList(p, func() Field {
		first := p.peek()
		name := p.fieldName()
		p.expect(symbol)
		value := p.expr()
		return Field{p.from(first), name, value}
	})
	p.closeBracket(opener, "]")
	return fields
}

func (p *parser) fieldName() Name {
	if !p.peek().isWord() {
		panic(p.unexpected("a field name"))
	}
	at := p.from(p.next())
	return Name{at, at.Span.Text()} // as written: the fields LEMMA and THEOREM differ
}

func (p *parser) update() Update {
	first := p.expect("!")
	var keys []Key
	for len(keys) == 0 || !p.accept("=") {
		var key Key
		start := p.peek()
		switch {
		case p.accept("."):
			key.Field = p.fieldName()
		case p.accept("["):
			key.Args = commaList(p, p.expr)
			p.closeBracket(start, "]")
		case len(keys) == 0:
			panic(p.unexpected("`[` or `.` after `!`"))
		default:
			panic(p.unexpected("`=` and the new value"))
		}
		key.At = p.from(start)
		keys = append(keys, key)
	}
	value := p.expr()
	return Update{p.from(first), keys, value}
}

// A setRule says whether bound names are followed by `\in Set`.
type setRule uint8

const (
	setsRequired setRule = iota
	setsOptional         // every bound has a set, or there is one bound without
	setsForbidden
)

func (p *parser) bounds(rule setRule) []Bound {
	bounds := []Bound{p.bound(rule)}
	if bounds[0].Set == nil && bounds[0].Tuple {
		panic(source.Errorf(bounds[0].Span, "a tuple of bound names needs a set").WithHint("write `<<x, y>> \\in S`"))
	}
	for p.accept(",") {
		bounds = append(bounds, p.bound(setsRequired))
	}
	return bounds
}

func (p *parser) bound(rule setRule) Bound {
	first := p.peek()
	bound := Bound{Tuple: p.accept("<<")}
	bound.Names = commaList(p, p.name)
	if bound.Tuple {
		p.closeBracket(first, ">>")
	}
	if rule == setsRequired || rule == setsOptional && p.at(`\in`) {
		p.expect(`\in`)
		bound.Set = p.expr()
	}
	bound.At = p.from(first)
	return bound
}

// asBound reads `x \in S` or `<<x, y>> \in S` as a bound.
func asBound(x Expr) (Bound, bool) {
	membership, ok := x.(*Infix)
	if !ok || membership.Op.Text != `\in` {
		return Bound{}, false
	}
	bound := Bound{At: membership.At, Set: membership.Right}
	elements := []Expr{membership.Left}
	if tuple, ok := membership.Left.(*Tuple); ok {
		bound.Tuple, elements = true, tuple.Elements
	}
	for _, element := range elements {
		ref, ok := element.(*Ref)
		if !ok || ref.Args != nil {
			return Bound{}, false
		}
		bound.Names = append(bound.Names, ref.Name)
	}
	return bound, len(bound.Names) > 0
}
