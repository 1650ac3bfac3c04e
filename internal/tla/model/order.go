package model

// TLC orders strings, model values and field names by when it first met their text. It meets, in turn:
//
//  1. the values of the .cfg;
//  2. the spellings of the built-in operators;
//  3. every word of every module as the modules are parsed, the standard ones too. So "b" precedes "c" if
//     the spec extends Naturals, which has a parameter b, and the spec itself has no word c;
//  4. the string literals, of each module after those of the modules that it uses.
//
// Later releases add a module of their own to what the root extends, and so meet further words.

import (
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/config"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/syntax"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// orderName is the name under which a written .cfg lists names, only so that they are met in that order.
const orderName = "Lemmine_NameOrder"

const traceModule = "_TLCTrace"

// builtInWords are those of step 2 that a spec might use as strings. Releases differ in their order.
var builtInWords, laterBuiltInWords = strings.Fields(`[ . ' ^ / * - + = ~ => [] <> # < <= > >= \ .. | & $ % STRING FALSE TRUE BOOLEAN @`),
	strings.Fields(`STRING FALSE TRUE BOOLEAN = . ' => \ [] <> [ ^ / * - + < > .. | & $ % ~ # <= >= @`)

func standardReading(extended, instantiated, words string) *syntax.Reading {
	return &syntax.Reading{Extended: strings.Fields(extended), Instantiated: strings.Fields(instantiated), Words: strings.Fields(words)}
}

// standardReadings are of TLC's copies of the standard modules, less their keywords.
var standardReadings = map[string]*syntax.Reading{
	"Naturals": standardReading("", "", "Nat a b n"),
	"Integers": standardReading("Naturals", "", "Int a 0"),
	"Reals":    standardReading("Integers", "", "Real a b m Infinity i r"),
	"Sequences": standardReading("", "Naturals",
		"Seq S 1 n Nat Len s t i Append e Head Tail SubSeq m SelectSeq Test _ F 0"),
	"FiniteSets": standardReading("", "Naturals Sequences", "IsFiniteSet S seq Seq s n 1 Len Cardinality CS T 0 x"),
	"Bags": standardReading("TLC", "Naturals", `IsABag B n Nat 0 BagToSet SetToBag S e 1 BagIn EmptyBag B1 B2 d Sum f DSum
		elt BagUnion SubBag RemoveFromDom x y Combine BagSet i Biggest Range r s RSB BB BagOfAll F _ BagCardinality CopiesIn`),
	"TLC": standardReading("", "Naturals Sequences FiniteSets", `Print out val PrintT Assert v JavaTime n Nat TLCGet i TLCSet
		d e x f g Permutations S w SortSeq s Op _ Perm p 1 Len j RandomElement Any ToString a b TLCEval`),
	"Randomization": standardReading("", "Naturals FiniteSets", "RandomSubset k S T Cardinality RandomSetOfSubsets n i 1 5"),
}

// laterReadings are of the modules that later releases read for every spec.
var laterReadings = map[string]*syntax.Reading{
	traceModule: standardReading("", "TLC TLCExt Sequences Naturals",
		"val verbose state trace vars i counterexample level Trace actions e 3 1 0 dump pair v 2"),
	"TLCExt": standardReading("", "TLC Integers FiniteSets",
		"a b err exp e s key n Op _ val v Trace CE str expression bool closure F var i Int"),
}

// unknownReading stands for a module of which the user's TLC has a copy, and lemmine only its own.
var unknownReading = standardReading("", "Integers Sequences FiniteSets", "")

// A meeting follows TLC through the files of a spec.
type meeting struct {
	modules map[string]*syntax.Module
	root    string
	later   bool

	names []string
	met   map[string]bool
	// known counts the names that were met before any unknown module, and is -1 until there is one.
	known int
	// linked holds the pairs of a module and one that it uses, as far as they have been followed.
	linked map[[2]string]bool
}

// findOrder ignores the modules given to Extend, so that a written proof is certified under the order for
// which it was found.
func (l *loader) findOrder() {
	stable, later := l.meetNames(false), l.meetNames(true)
	if later.known >= 0 {
		later.names = later.names[:later.known]
	}
	l.Order = value.NewOrder(stable.names, later.names)
}

func (l *loader) meetNames(later bool) *meeting {
	m := &meeting{modules: l.modules, root: l.spec.Name.Text, later: later, met: map[string]bool{}, known: -1, linked: map[[2]string]bool{}}
	m.meetConfigured(l.configuredLines, l.configured.Defines)
	if later {
		m.meet(laterBuiltInWords...)
	} else {
		m.meet(builtInWords...)
	}
	m.parse(m.root)
	for m.followNext(true) || m.followNext(false) {
		continue
	}
	m.meetStrings(m.root, map[string]bool{})
	return m
}

func (m *meeting) meet(names ...string) {
	for _, name := range names {
		if !m.met[name] {
			m.met[name], m.names = true, append(m.names, name)
		}
	}
}

// meetConfigured takes an assignment as the line of a .cfg that would replace any earlier one.
func (m *meeting) meetConfigured(lines []config.Binding, defines func(string) bool) {
	for _, b := range latest(lines) {
		entries := b.entries
		if entries == nil {
			entries = []config.Binding{b.Binding}
		}
		for _, entry := range entries {
			m.meetValues(entry.Args)
			if entry.Value != nil {
				m.meetValues([]config.Value{*entry.Value})
			}
		}
		if b.Expr != nil {
			m.meet(syntax.NamesIn(b.Expr, func(name string) bool { return name == b.Name.Text || !defines(name) })...)
		}
	}
}

func (m *meeting) meetValues(values []config.Value) {
	for _, v := range values {
		if v.Kind == config.String || v.Kind == config.ModelValue {
			m.meet(v.Text)
		}
		m.meetValues(v.Members)
	}
}

func (m *meeting) reading(module string) *syntax.Reading {
	switch own := m.modules[module]; {
	case own != nil && m.later && module == m.root:
		extended := *own.Reading
		extended.Extended = append(slices.Clip(extended.Extended), traceModule)
		return &extended
	case own != nil:
		return own.Reading
	case standardReadings[module] != nil:
		return standardReadings[module]
	case m.later && laterReadings[module] != nil:
		return laterReadings[module]
	}
	return unknownReading
}

func (m *meeting) parse(module string) {
	r := m.reading(module)
	if r == unknownReading && m.known < 0 {
		m.known = len(m.names)
	}
	m.meet(r.Words...)
}

// followNext parses the module of the first EXTENDS, or else INSTANCE, that a search from the root finds
// not yet followed. It reports whether there was one.
func (m *meeting) followNext(extends bool) bool {
	visited := map[string]bool{}
	var search func(module string) bool
	search = func(module string) bool {
		if visited[module] {
			return false
		}
		visited[module] = true
		r := m.reading(module)
		wanted := r.Instantiated
		if extends {
			wanted = r.Extended
		}
		for _, used := range wanted {
			if link := [2]string{module, used}; !m.linked[link] {
				m.linked[link] = true
				m.parse(used)
				return true
			}
		}
		return slices.ContainsFunc(slices.Concat(r.Extended, r.Instantiated), func(used string) bool {
			return m.linked[[2]string{module, used}] && search(used)
		})
	}
	return search(m.root)
}

func (m *meeting) meetStrings(module string, visited map[string]bool) {
	if visited[module] {
		return
	}
	visited[module] = true
	r := m.reading(module)
	for _, used := range slices.Concat(r.Extended, r.Instantiated) {
		m.meetStrings(used, visited)
	}
	m.meet(r.Strings...)
}

// orderLine returns the line of a .cfg that keeps the order of the spec's names under a new root module, or
// "" if nothing can observe that order.
func (m *Model) orderLine() string {
	var names []value.Value
	var gather func(v value.Value)
	gather = func(v value.Value) {
		if v.Kind() == value.KindString || v.Kind() == value.KindModel {
			names = append(names, value.String(v.Text()))
		} else if v.Kind() == value.KindSet {
			for _, member := range v.Members() {
				gather(member)
			}
		}
	}
	observed := false
	ir.WalkDefs(ir.And(m.proofInputs()...), func(e *ir.Expr) bool {
		observed = observed || e.Op == ir.OpFoldSet || e.Op == ir.OpChoose && e.Bounds[0].Domain != nil && !choosesNumber(e)
		if gather(e.Value); e.Op == ir.OpRecord || e.Op == ir.OpRecordSet {
			for _, name := range e.Names {
				gather(value.String(name))
			}
		}
		return true
	})
	if names = value.Set(names...).Members(); !observed || len(names) < 2 {
		return ""
	}
	// A model value is met as the string of its name is.
	texts := make([]string, len(names))
	for i, place := range (&value.Arranger{Order: m.Order}).Places(names) {
		texts[i] = names[place].String()
	}
	return orderName + " = {" + strings.Join(texts, ", ") + "}"
}

// choosesNumber reports whether the condition of a CHOOSE compares its candidate by size, as Max does.
func choosesNumber(e *ir.Expr) bool {
	isCandidate := func(arg *ir.Expr) bool { return arg.Op == ir.OpLocal && arg.Local == e.Bounds[0].Locals[0] }
	compares := false
	ir.Walk(e.Args[0], func(node *ir.Expr) bool {
		compares = compares || slices.Contains([]ir.Op{ir.OpLess, ir.OpLessEq, ir.OpGreater, ir.OpGreaterEq}, node.Op) &&
			slices.ContainsFunc(node.Args, isCandidate)
		return !compares
	})
	return compares && !e.Bounds[0].Tuple
}
