package syntax

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/source"
)

// A Reading is what SANY, the parser of TLC, meets in a module and in those nested in it, in its order.
type Reading struct {
	// Words are the names, numbers and keywords. SANY meets them as it parses the module.
	Words []string
	// Strings are the contents of the string literals. It meets them once all modules are parsed.
	Strings []string
	// Extended and Instantiated are the modules that it uses, but for those nested in it.
	Extended, Instantiated []string
}

// topModule parses a module that is inside no other.
func (p *parser) topModule() *Module {
	module := p.module()
	for _, t := range p.tokens[:p.index] {
		if t.isWord() || t.kind == tokenNumber {
			p.reading.Words = append(p.reading.Words, p.span(t).Text())
		}
	}
	isNested := func(name string) bool { return slices.Contains(p.moduleNames, name) }
	module.Reading = new(p.reading)
	module.Reading.Extended = slices.DeleteFunc(p.reading.Extended, isNested)
	module.Reading.Instantiated = slices.DeleteFunc(p.reading.Instantiated, isNested)
	return module
}

// postpone moves some strings behind those that were met since.
func (r *Reading) postpone(from, to int) {
	copy(r.Strings[from:], slices.Concat(r.Strings[to:], r.Strings[from:to]))
}

// NamesIn returns the strings of an expression and those of its names that are wanted, as they come.
func NamesIn(file *source.File, wanted func(name string) bool) []string {
	var names []string
	tokens, _ := lex(file, 0)
	for _, t := range tokens {
		if t.kind == tokenString || t.kind == tokenName && wanted(t.text) {
			names = append(names, t.text)
		}
	}
	return names
}
