package reach

import (
	"context"
	"slices"
	"sync"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/compile"
)

// A system is the steps of a spec as programs, shared by its explorers. It has a circuit of its own that
// never grows once it is built, so programs and solvers can be made from it when they are first needed.
type system struct {
	machine *compile.Machine
	circuit *circuit.Circuit
	// inputs are the state's bits, and then the choices of the sampled steps.
	inputs                 []circuit.Wire
	bits, actions, workers int

	// initial are the steps of Init. One of initialFaults is true where Init fails, escapes or gives a bad state.
	initial       []*step
	initialFaults []fault
	groups        []*group
	sampled       []*step
	// bad is nil if no state is bad.
	bad *circuit.Program
	// size is the number of instructions that a batch needs at least.
	size    int
	batches sync.Pool
}

// A step is a compile.Step in the system's circuit. An action's Fails is a step too, with no source.
type step struct {
	source                   *compile.Step
	action                   int
	enabled, inside, escapes circuit.Wire
	changes                  []compile.Change
	// fixed gives a value to each choice of the source, unless the step is sampled.
	fixed []bool
	// choices stand for those of the source, in a step that is sampled. No other step reads them.
	// They are the inputs from firstChoice.
	choices     []circuit.Wire
	firstChoice int
	// taken says, of a sampled step, that it is enabled and inside.
	taken circuit.Wire
}

// wires lists what a step computes: enabled, inside, escapes and the changes.
func (s *step) wires() []circuit.Wire {
	wires := append(make([]circuit.Wire, 0, 3+len(s.changes)), s.enabled, s.inside, s.escapes)
	for _, change := range s.changes {
		wires = append(wires, change.Wire)
	}
	return wires
}

// withWires is the step that computes other wires, listed as by the method wires.
func (s *step) withWires(wires []circuit.Wire) *step {
	other := *s
	other.enabled, other.inside, other.escapes = wires[0], wires[1], wires[2]
	other.changes = slices.Clone(s.changes)
	for i := range other.changes {
		other.changes[i].Wire = wires[3+i]
	}
	return &other
}

// A group is some steps of one action. Their effects are computed only for a batch that enables one.
type group struct {
	steps []*step
	// guards gives each step's enabled.
	guards  *circuit.Program
	effects func() *effects
}

// effects gives the wires of the steps of a group, each distinct wire once.
type effects struct {
	program *circuit.Program
	outputs int
	// places gives, by step, the outputs that hold inside, escapes and the changes.
	places [][]int32
}

// groupSteps trades the gates that steps share against the effects that need not be computed.
const groupSteps = 64

func newSystem(ctx context.Context, m *compile.Machine, init *compile.Action, actions []*compile.Action, options Options) (*system, error) {
	s := &system{machine: m, circuit: circuit.New(), bits: len(m.State), actions: len(actions), workers: max(options.Workers, 1)}
	copier := copier{from: m.Circuit, to: s.circuit, copies: make([]circuit.Wire, m.Circuit.Size())}
	s.inputs = copier.all(m.State)
	bad := copier.wire(options.Bad)
	if bad != circuit.False {
		s.bad = s.circuit.NewProgram(s.inputs, []circuit.Wire{bad})
	}
	s.addInit(&copier, init, bad)
	grounder := grounder{circuit: s.circuit, effort: groundingEffort}
	for index, action := range actions {
		var steps []*step
		for template, choices := range copier.steps(action, index) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			ground, few := grounder.ground(template, choices)
			if !few {
				sampled := s.withOwnChoices(template, choices)
				sampled.firstChoice, s.inputs = len(s.inputs), append(s.inputs, sampled.choices...)
				ground, s.sampled = []*step{sampled}, append(s.sampled, sampled)
			}
			steps = append(steps, ground...)
		}
		for part := range slices.Chunk(steps, groupSteps) {
			s.groups = append(s.groups, &group{steps: part})
		}
	}
	compiler := s.circuit.NewCompiler(s.inputs)
	for _, g := range s.groups {
		g.compile(compiler)
		s.size += g.guards.Size()
	}
	return s, ctx.Err()
}

func (g *group) compile(compiler *circuit.Compiler) {
	guards := make([]circuit.Wire, len(g.steps))
	for i, s := range g.steps {
		guards[i] = s.enabled
	}
	g.guards = compiler.Compile(guards)
	g.effects = sync.OnceValue(func() *effects {
		e := &effects{places: make([][]int32, len(g.steps))}
		var outputs []circuit.Wire
		placeOf := map[circuit.Wire]int32{}
		for i, s := range g.steps {
			for _, w := range s.wires()[1:] {
				place, known := placeOf[w]
				if !known {
					place, outputs = int32(len(outputs)), append(outputs, w)
					placeOf[w] = place
				}
				e.places[i] = append(e.places[i], place)
			}
		}
		e.program, e.outputs = compiler.Compile(outputs), len(outputs)
		return e
	})
}

// withOwnChoices gives a step new inputs for its choices, so that drawing them disturbs no other step.
func (s *system) withOwnChoices(template *step, choices []circuit.Wire) *step {
	changes, own := make([]circuit.Change, len(choices)), make([]circuit.Wire, len(choices))
	for i, choice := range choices {
		own[i] = s.circuit.Input()
		changes[i] = circuit.Change{Input: choice, With: own[i]}
	}
	result := template
	if len(choices) > 0 {
		result = template.withWires(s.circuit.Substitute(changes, template.wires()...))
	}
	result.choices, result.taken = own, s.circuit.And(result.enabled, result.inside)
	return result
}
