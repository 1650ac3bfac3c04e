package ir

import "slices"

// FreeLocals returns the Locals that e mentions and does not bind, in order of first mention. It counts
// those that e reaches through Nested definitions.
func FreeLocals(e *Expr) []*Local { return slices.Clone(newFreeLocals().of(e)) }

// freeLocals remembers the free Locals of nodes. Recursive definitions make that a least fixed point.
type freeLocals struct {
	nodes map[*Expr][]*Local
	// defs holds what is known so far of each Nested definition, and open those being visited, and the
	// recursive ones that this pass has entered.
	defs map[*Def][]*Local
	open map[*Def]bool
	// cyclic and grew say that this pass used a partial answer, and that an answer changed.
	cyclic, grew bool
}

func newFreeLocals() *freeLocals {
	return &freeLocals{nodes: map[*Expr][]*Local{}, defs: map[*Def][]*Local{}, open: map[*Def]bool{}}
}

func (f *freeLocals) of(e *Expr) []*Local {
	for {
		f.cyclic, f.grew = false, false
		clear(f.open)
		free := f.node(e)
		if !f.cyclic || !f.grew {
			return free
		}
		clear(f.nodes)
	}
}

func (f *freeLocals) ofDef(d *Def) []*Local { return f.of(&Expr{Op: OpOperator, Def: d}) }

func (f *freeLocals) node(e *Expr) []*Local {
	if free, known := f.nodes[e]; known {
		return free
	}
	var free, bound []*Local
	if e.Op == OpLocal {
		free = append(free, e.Local)
	}
	if e.Def != nil && e.Def.Nested {
		free = addLocals(free, f.def(e.Def), nil)
	}
	// An unused definition still stands in the text, and must not outlive a Local that it mentions.
	for _, d := range e.Defs {
		free = addLocals(free, f.def(d), nil)
	}
	for _, b := range e.Bounds {
		if b.Domain != nil {
			free = addLocals(free, f.node(b.Domain), bound)
		}
		bound = append(bound, b.Locals...)
	}
	for _, arg := range e.Args {
		free = addLocals(free, f.node(arg), bound)
	}
	for _, update := range e.Updates {
		for _, key := range update.Path {
			free = addLocals(free, f.node(key), nil)
		}
		free = addLocals(free, f.node(update.Value), []*Local{update.Old})
	}
	f.nodes[e] = free
	return free
}

func (f *freeLocals) def(d *Def) []*Local {
	if f.open[d] {
		f.cyclic = true
		return f.defs[d]
	}
	f.open[d] = true
	free := addLocals(f.defs[d], f.node(d.Body), d.Params)
	if !d.Recursive {
		delete(f.open, d)
	}
	if len(free) > len(f.defs[d]) {
		f.defs[d], f.grew = free, true
	}
	return free
}

func addLocals(to, locals, except []*Local) []*Local {
	for _, l := range locals {
		if !slices.Contains(to, l) && !slices.Contains(except, l) {
			to = append(to, l)
		}
	}
	return to
}
