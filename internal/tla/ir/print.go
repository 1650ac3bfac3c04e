package ir

// Printing.
//
// The text is read by a module that extends the root, so it may name only what that module can see. Any
// other definition is replaced by its body or, if it is recursive, defined by a LET where it is used.

import (
	"math"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// maxInlined bounds the bodies put in place, of which there can be exponentially many. Past it, one LET
// around the whole text defines each of them once.
const maxInlined = 500

// A Printer writes expressions as one line of TLA+, which means the same in a module that extends the root.
type Printer struct {
	// Taken reports the names that no bound variable may have. It may be nil.
	Taken func(name string) bool
	// Names gives Locals other names than their own.
	Names map[*Local]string
}

// Print returns e as one line of TLA+.
func Print(e *Expr) string { return Printer{}.Print(e) }

// Print returns e as one line of TLA+.
func (options Printer) Print(e *Expr) string {
	outside := mentionsOf(e)
	p := newPrinting(options, e, outside.names)
	if text := p.expr(e).text; p.inlined <= maxInlined {
		return text
	}
	p.inlined = math.MinInt
	return p.let(outside.hiddenDefs, e).text
}

func (p *printing) list(list []*Expr) []phrase {
	phrases := make([]phrase, len(list))
	for i, e := range list {
		phrases[i] = p.expr(e)
	}
	return phrases
}

func (p *printing) expr(e *Expr) phrase {
	switch e.Op {
	case OpValue:
		return valuePhrase(e.Value)
	case OpVariable:
		return closed(e.Variable.Name)
	case OpLocal:
		return operation(p.localName(e.Local), p.list(e.Args)...)
	case OpApply:
		return p.apply(e)
	case OpOperator:
		return p.operator(e.Def)
	case OpLet:
		return p.let(e.Defs, e.Args[0])
	case OpAnd, OpOr:
		if len(e.Args) == 0 {
			return valuePhrase(value.Bool(e.Op == OpAnd))
		} else if len(e.Args) == 1 {
			return p.expr(e.Args[0])
		}
	case OpIf:
		args := p.list(e.Args)
		return opened("IF " + args[0].text + " THEN " + args[1].text + " ELSE " + args[2].text)
	case OpCase:
		return caseArms(p.list(e.Args))
	case OpForAll:
		return p.quantifier(`\A`, e)
	case OpExists:
		return p.quantifier(`\E`, e)
	case OpChoose, OpFilter, OpMap, OpFunction:
		return p.binder(e)
	case OpSet:
		return closed("{" + p.bracketed(e.Args...) + "}")
	case OpTuple:
		return closed(angled(commas(p.list(e.Args))))
	case OpFunctionSet:
		return closed("[" + p.expr(e.Args[0]).above(relationPrecedence) + " -> " + p.expr(e.Args[1]).text + "]")
	case OpRecord:
		return p.fields(e, " |-> ")
	case OpRecordSet:
		return p.fields(e, " : ")
	case OpIndex:
		return closed(p.expr(e.Args[0]).primary() + p.key(e.Args[1]))
	case OpExcept:
		return p.except(e)
	case OpTemporal:
		return p.temporal(e)
	case OpUnsupported:
		return operation(e.Names[0], p.list(e.Args)...)
	}
	return operation(primitiveOfOp[e.Op].Name, p.list(e.Args)...)
}

func valuePhrase(v value.Value) phrase {
	text := v.String()
	switch {
	case v.Kind() == value.KindUnlisted && !isIdentifier(text):
		return closed(text).parenthesised()
	case v.IsInt() && v.Int() < 0:
		return prefix("-.", closed(text[1:]))
	}
	return closed(text)
}

// angled keeps `<<` and `<>` apart, which would read as other symbols if joined.
func angled(text string) string {
	if strings.HasPrefix(text, "<>") {
		text = " " + text
	}
	return "<<" + text + ">>"
}

func caseArms(args []phrase) phrase {
	var arms []string
	for ; len(args) > 1; args = args[2:] {
		arms = append(arms, args[0].above(0)+" -> "+args[1].above(0))
	}
	if len(args) == 1 {
		arms = append(arms, "OTHER -> "+args[0].above(0))
	}
	if len(arms) == 1 && len(args) == 1 {
		return args[0]
	}
	return opened("CASE " + strings.Join(arms, " [] "))
}

func (p *printing) fields(e *Expr, arrow string) phrase {
	fields := p.list(e.Args)
	for i, name := range e.Names {
		fields[i].text = name + arrow + fields[i].text
	}
	return closed("[" + commas(fields) + "]")
}

// key returns `.name`, `[k]` or `[a, b]`. A string stays in brackets if the user wrote it so.
func (p *printing) key(key *Expr) string {
	switch {
	case key.Op == OpValue && key.Value.Kind() == value.KindString && !strings.HasPrefix(key.Span.Text(), `"`) &&
		value.Record([]string{key.Value.Text()}, []value.Value{value.True}).HasFieldNames():
		return "." + key.Value.Text()
	case key.Op == OpTuple && len(key.Args) > 1:
		return "[" + p.bracketed(key.Args...) + "]"
	}
	return "[" + p.bracketed(key) + "]"
}

func (p *printing) except(e *Expr) phrase {
	updates := make([]phrase, len(e.Updates))
	for i, update := range e.Updates {
		path := "!"
		for _, key := range update.Path {
			path += p.key(key)
		}
		updates[i].text = path + " = " + p.newValue(update)
	}
	return closed("[" + p.expr(e.Args[0]).above(relationPrecedence) + " EXCEPT " + commas(updates) + "]")
}

// newValue writes the old value as @, unless it turns out to be needed where an inner EXCEPT hides it.
func (p *printing) newValue(update Update) string {
	outer := p.at
	defer func() { p.at = outer }()
	p.at = update.Old
	if !p.hidden[update.Old] {
		if text := p.expr(update.Value).text; update.Old == nil || !p.hidden[update.Old] {
			return text
		}
	}
	defer p.leave(p.enter())
	return "LET " + p.bind(update.Old, "old") + " == @ IN " + p.expr(update.Value).text
}

func (p *printing) apply(e *Expr) phrase {
	name, named := p.defName(e.Def)
	switch {
	case named:
		return operation(name, p.list(e.Args)...)
	case e.Def.Recursive:
		return p.let([]*Def{e.Def}, e)
	}
	if p.inlined++; p.inlined > maxInlined {
		return phrase{}
	}
	return p.expr(Inline(e))
}

func (p *printing) operator(d *Def) phrase {
	// A symbol on its own could join the brackets around it, as in `(*` or `(+)`.
	if name, named := p.defName(d); named && isIdentifier(name[len(name)-1:]) {
		return closed(name)
	} else if named {
		return closed(" " + name + " ")
	}
	defer p.leave(p.enter())
	params := p.params(d)
	if !d.Recursive {
		return opened("LAMBDA " + commas(params) + " : " + p.expr(d.Body).text)
	}
	args := make([]*Expr, len(d.Params))
	for i, param := range d.Params {
		args[i] = Use(param)
	}
	return opened("LAMBDA " + commas(params) + " : " + p.expr(Apply(d, args...)).text)
}

func (p *printing) params(d *Def) []phrase {
	params := make([]phrase, len(d.Params))
	for i, param := range d.Params {
		params[i] = declaration(p.bindLocal(param), param.Arity)
	}
	return params
}

func declaration(name string, arity int) phrase {
	return operation(name, slices.Repeat([]phrase{closed("_")}, arity)...)
}

func (p *printing) let(defs []*Def, body *Expr) phrase {
	if len(defs) == 0 {
		return p.expr(body)
	}
	defer p.leave(p.enter())
	isFunction := func(d *Def) bool { return d.Recursive && len(d.Params) == 0 && d.Body.Op == OpFunction }
	var recursive []phrase
	for _, d := range defs {
		if d.Recursive && !isFunction(d) {
			recursive = append(recursive, declaration(p.bind(d, d.Name), len(d.Params)))
		}
	}
	text := "LET "
	if len(recursive) > 0 {
		text += "RECURSIVE " + commas(recursive) + " "
	}
	for _, d := range defs {
		name := p.names[d]
		if !d.Recursive || isFunction(d) {
			name = p.bind(d, d.Name)
		}
		mark := p.enter()
		if isFunction(d) {
			text += name + "[" + p.bounds(d.Body.Bounds) + "] == " + p.expr(d.Body.Args[0]).text + " "
		} else {
			text += operation(name, p.params(d)...).text + " == " + p.expr(d.Body).text + " "
		}
		p.leave(mark)
	}
	return opened(text + "IN " + p.expr(body).text)
}

// quantifier joins directly nested quantifiers of one kind, as far as no domain mentions a name bound
// in the same list, which TLA+ does not allow.
func (p *printing) quantifier(symbol string, e *Expr) phrase {
	var bounds []Bound
	body := e
	for body.Op == e.Op && (body == e || e.Op != OpTemporal) {
		taken := 0
		for taken < len(body.Bounds) && canFollow(bounds, body.Bounds[taken]) {
			bounds = append(bounds, body.Bounds[taken])
			taken++
		}
		if taken < len(body.Bounds) {
			rest := *body
			rest.Bounds = body.Bounds[taken:]
			body = &rest
			break
		}
		body = body.Args[0]
	}
	if len(bounds) == 0 {
		return p.expr(body)
	}
	defer p.leave(p.enter())
	return opened(symbol + " " + p.bounds(bounds) + " : " + p.expr(body).text)
}

func canFollow(earlier []Bound, next Bound) bool {
	if len(earlier) == 0 {
		return true
	}
	if earlier[0].Domain == nil || next.Domain == nil {
		return earlier[0].Domain == next.Domain
	}
	free := FreeLocals(next.Domain)
	return !slices.ContainsFunc(earlier, func(b Bound) bool {
		return slices.ContainsFunc(b.Locals, func(l *Local) bool { return slices.Contains(free, l) })
	})
}

// bounds prints a list of bounds and brings its names into scope.
func (p *printing) bounds(bounds []Bound) string {
	domains := make([]string, len(bounds))
	for i, b := range bounds {
		if b.Domain != nil {
			domains[i] = ` \in ` + p.expr(b.Domain).above(relationPrecedence)
		}
	}
	parts := make([]phrase, len(bounds))
	for i, b := range bounds {
		names := make([]phrase, len(b.Locals))
		for k, l := range b.Locals {
			names[k].text = p.bindLocal(l)
		}
		switch parts[i].text = commas(names); {
		case b.Tuple:
			parts[i].text = angled(parts[i].text) + domains[i]
		case i+1 == len(bounds) || bounds[i+1].Tuple || domains[i+1] != domains[i]:
			parts[i].text += domains[i]
		}
	}
	return commas(parts)
}

func (p *printing) binder(e *Expr) phrase {
	defer p.leave(p.enter())
	bounds, body := p.bounds(e.Bounds), p.expr(e.Args[0])
	switch e.Op {
	case OpChoose:
		return opened("CHOOSE " + bounds + " : " + body.text)
	case OpFilter:
		return closed("{" + bounds + " : " + body.text + "}")
	case OpMap:
		return closed("{" + body.above(relationPrecedence) + " : " + bounds + "}")
	}
	return closed("[" + bounds + " |-> " + body.text + "]")
}

func (p *printing) temporal(e *Expr) phrase {
	symbol, first := e.Names[0], e.Args[0]
	switch symbol {
	case `\AA`, `\EE`:
		return p.quantifier(symbol, e)
	case "WF_", "SF_":
		return closed(symbol + p.subscript(first) + "(" + p.expr(e.Args[1]).text + ")")
	case "[]":
		if action, subscript := Boxed(first); action != nil {
			return prefix(symbol, closed("["+p.bracketed(action)+"]_"+p.subscript(subscript)))
		}
	case "<>":
		if first.Op == OpAnd && len(first.Args) == 2 && first.Args[1].Op == OpNot && first.Args[1].Args[0].Op == OpUnchanged {
			return prefix(symbol, closed(angled(p.expr(first.Args[0]).text)+"_"+p.subscript(first.Args[1].Args[0].Args[0])))
		}
	}
	return operation(symbol, p.list(e.Args)...)
}

// bracketed lists what follows a `{` or a `[`, where SANY takes `x \in` for the start of a bound.
func (p *printing) bracketed(list ...*Expr) string {
	phrases := p.list(list)
	for i, item := range phrases {
		if item.low <= relationPrecedence && strings.Contains(item.text, ` \in `) {
			phrases[i] = item.parenthesised()
		}
	}
	return commas(phrases)
}

func (p *printing) subscript(e *Expr) string {
	subscript := p.expr(e)
	if e.Op != OpTuple && !isIdentifier(subscript.text) {
		subscript = subscript.parenthesised()
	}
	return subscript.text
}

// Boxed returns A and v if e is [A]_v, and otherwise nil.
func Boxed(e *Expr) (action, subscript *Expr) {
	if e.Op == OpOr && len(e.Args) == 2 && e.Args[1].Op == OpUnchanged {
		return e.Args[0], e.Args[1].Args[0]
	}
	return nil, nil
}
