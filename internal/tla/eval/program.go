package eval

import (
	"math/rand/v2"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A purpose says what a program does with its expression.
type purpose uint8

const (
	forValue purpose = iota
	forTruth
	forStep
	forInitialTruth
	forInitial
	forSample
	forSuccessors
	forSteps
	purposeCount
)

// maxPrograms bounds the memory of an interpreter that is given new expressions without end.
const maxPrograms = 1 << 13

// A program is a compiled expression with the cells that it reads.
type program struct {
	in        *Interpreter
	run       func() bool
	now, next *store
	free      []freeLocal
	// definitions holds the top-level definitions without parameters, whose values all their uses share.
	definitions map[*ir.Def]*binding
	// size counts the nodes compiled.
	size int

	// runs and assignments are clocks: see binding.
	runs, assignments uint64
	busy              bool
	result            value.Value
	visit             func(action int, state value.State) bool

	// random says that the expression draws random values, from draws.
	random bool
	draws  *rand.Rand
	// sampling says that choices are made in random order. Choices counts down those that are left.
	sampling bool
	choices  int
}

type freeLocal struct {
	local *ir.Local
	cell  *value.Value
}

// A store holds a cell for each state variable.
type store struct {
	cells value.State
	// solved says that a formula gives the cells their values. Missing counts those that have none yet.
	solved  bool
	missing int
	// primed says how an error names a cell.
	primed bool
}

func (in *Interpreter) newStore(solved, primed bool) *store {
	count := len(in.spec.Variables)
	return &store{cells: make(value.State, count), solved: solved, missing: count, primed: primed}
}

func (s *store) fill(state value.State) {
	filled := copy(s.cells, state)
	if s.missing = len(s.cells) - filled; s.missing > 0 {
		clear(s.cells[filled:])
	}
}

func (in *Interpreter) forget() {
	for i := range in.programs {
		in.programs[i] = nil
	}
	in.closures, in.facts, in.levels = map[*closure]*thawed{}, map[*ir.Expr]*facts{}, ir.Levels{}
}

// program returns a program for e that is not running.
func (in *Interpreter) program(purpose purpose, e *ir.Expr) *program {
	if p := in.programs[purpose][e]; p != nil && !p.busy {
		return p
	}
	if len(in.programs[purpose]) >= maxPrograms {
		in.forget()
	}
	if in.programs[purpose] == nil {
		in.programs[purpose] = map[*ir.Expr]*program{}
	}
	p := in.compile(purpose, e)
	in.programs[purpose][e] = p
	return p
}

func (in *Interpreter) newProgram(random bool) *program {
	return &program{in: in, definitions: map[*ir.Def]*binding{}, runs: 1, random: random}
}

func (in *Interpreter) compile(purpose purpose, e *ir.Expr) *program {
	p := in.newProgram(ir.IsRandom(e))
	p.sampling = purpose == forSample
	p.now = in.newStore(purpose == forInitialTruth || purpose == forInitial || purpose == forSample, false)
	if purpose == forStep || purpose == forSuccessors || purpose == forSteps {
		p.next = in.newStore(true, true)
	}
	c := compiler{program: p, now: p.now, next: p.next}
	for _, local := range in.freeLocals(e) {
		var cell *value.Value
		c, cell = c.withCell(local)
		p.free = append(p.free, freeLocal{local, cell})
	}
	switch purpose {
	case forValue:
		result := c.value(e)
		p.run = func() bool { p.result = result.get(); return true }
	case forTruth, forStep, forInitialTruth:
		p.run = c.test(e)
	case forInitial, forSample, forSuccessors:
		p.run = c.solve(e, c.deliver(0, ir.Formula{Expr: e}))
	default:
		actions := make([]func() bool, len(in.spec.Actions))
		for i, action := range in.spec.Actions {
			actions[i] = c.solve(action.Expr, c.deliver(i, action))
			if p.random {
				// An action draws here what it draws alone, so that its steps can be replayed.
				actions[i] = after(p.restartDraws, actions[i])
			}
		}
		p.run = all(actions)
	}
	return p
}

func (p *program) load(state value.State, bindings map[*ir.Local]value.Value) {
	p.now.fill(state)
	if p.next != nil && p.next.missing != len(p.next.cells) {
		p.next.fill(nil)
	}
	for _, free := range p.free {
		*free.cell = bindings[free.local]
	}
	if p.random {
		p.restartDraws()
	}
}

// restartDraws makes the draws depend on the state alone, and so not on the order in which states are met.
func (p *program) restartDraws() {
	p.draws = p.in.generator(p.now.cells.Hash())
	p.runs++
}

// A failure is what a panic carries when evaluation cannot go on.
type failure struct{ err error }

func (p *program) execute() (outcome bool, err error) {
	depth := p.in.depth
	p.busy = true
	p.runs++
	defer func() {
		p.busy = false
		if thrown := recover(); thrown != nil {
			failed, ours := thrown.(failure)
			if !ours {
				panic(thrown)
			}
			p.in.depth, err = depth, failed.err
		}
	}()
	p.in.spend(1)
	return p.run(), nil
}
