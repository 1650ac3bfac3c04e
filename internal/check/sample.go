package check

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// DefaultSampleStates is the size of a sample where SampleOptions give none.
const DefaultSampleStates = 2000

const (
	// An action offers at most its first maxOffers successors of a state.
	maxOffers = 1 << 12
	// A walk ends after maxWalk steps, or after maxStale steps in a row that meet nothing new.
	maxWalk, maxStale = 200, 8
	// The walks take at most stepsPerState steps for each state wanted.
	stepsPerState = 4
	// The sample ends early once offersPerState successors have been listed for each state wanted.
	offersPerState = 64
	// leastListings keeps a few wide steps from using up all the offers of a small sample.
	leastListings = 32
)

// SampleOptions are the settings of Sample. The zero value is usable.
type SampleOptions struct {
	// States is the most states to return. Zero is the default.
	States int
	Seed   uint64
	// MaxSetSize is the interpreter's limit on a listed set. Zero is its default.
	MaxSetSize int
}

// Sample returns different reachable states that lie inside the constraints: some initial ones, their
// neighbourhood, and then what long random walks meet. One seed gives one sample. It ignores SYMMETRY,
// VIEW and the safety properties.
//
// An error of evaluation only ends the sample, which may then be empty. The only error is that of ctx.
func Sample(ctx context.Context, spec *ir.Spec, options SampleOptions) ([]value.State, error) {
	if spec.Init == nil {
		return nil, nil
	}
	if options.States <= 0 {
		options.States = DefaultSampleStates
	}
	// The interpreter keeps the seed that Run gives it, so that random constants are the same in both.
	in := eval.New(ctx, spec, eval.Options{MaxSetSize: options.MaxSetSize})
	s := &sampler{spec: spec, in: in, constraints: newConjunction(in, spec.Constraints...), draws: rand.New(rand.NewPCG(options.Seed, 0))}
	s.offers = max(offersPerState*options.States, leastListings*maxOffers)
	share := 1 + options.States/8
	s.start(share)
	initial := len(s.states)
	exhausted := s.spread(options.States / 4)
	for s.steps < stepsPerState*options.States && len(s.states) < options.States && !exhausted && s.offers > 0 && s.err == nil {
		// Every other walk starts afresh, and the rest go on from where earlier ones have been.
		starts := s.states
		if s.draws.IntN(2) == 0 {
			starts = starts[:initial]
		}
		s.walk(starts[s.draws.IntN(len(starts))], options.States)
	}
	if initial == share && s.err == nil {
		// The steps may have added little to what Init has to offer.
		s.start(options.States - len(s.states))
	}
	return s.states, ctx.Err()
}

type sampler struct {
	spec        *ir.Spec
	in          *eval.Interpreter
	constraints *conjunction
	draws       *rand.Rand

	states []value.State
	seen   fingerprintSet
	steps  int
	// offers is how many more successors may be listed.
	offers int
	err    error
}

func (s *sampler) isInside(from, state value.State) (inside bool) {
	if s.err == nil {
		inside, s.err = isInside(s.constraints, s.spec.ActionConstraints, from, state)
	}
	return inside
}

// keep adds state, which is reached from from, if it is new and inside the constraints.
func (s *sampler) keep(from, state value.State) bool {
	if s.seen.has(state.Hash()) || !s.isInside(from, state) {
		return false
	}
	s.seen.add(state.Hash())
	s.states = append(s.states, state)
	return true
}

func (s *sampler) start(count int) {
	drawn, err := s.in.RandomStates(s.spec.Init, count)
	for _, state := range drawn {
		s.keep(nil, state)
	}
	if len(s.states) == 0 && err == nil {
		// Initial states that are too rare to draw may still come early in the list.
		offers := 0
		err = s.in.Initial(func(state value.State) bool {
			offers++
			return !s.keep(nil, state) && offers < maxOffers
		})
	}
	if err != nil {
		s.err = err
	}
}

// spread goes breadth first until there are count states, and reports whether it ran out of them.
func (s *sampler) spread(count int) (exhausted bool) {
	for i := 0; i < len(s.states); i++ {
		for _, action := range s.spec.Actions {
			for _, next := range s.successors(action, s.states[i]) {
				if len(s.states) >= count {
					return false
				}
				s.keep(s.states[i], next)
			}
		}
	}
	return true
}

// successors returns them in random order.
func (s *sampler) successors(action ir.Formula, state value.State) (offers []value.State) {
	if s.err == nil && s.offers > 0 {
		s.err = s.in.Successors(action.Expr, state, func(next value.State) bool {
			offers = append(offers, next)
			return len(offers) < maxOffers
		})
	}
	s.offers -= len(offers)
	s.draws.Shuffle(len(offers), func(i, j int) { offers[i], offers[j] = offers[j], offers[i] })
	return offers
}

func (s *sampler) walk(state value.State, count int) {
	for length, stale := 0, 0; state != nil && length < maxWalk && stale < maxStale && len(s.states) < count; length++ {
		known := len(s.states)
		if state, stale = s.step(state), stale+1; len(s.states) > known {
			stale = 0
		}
	}
}

// step returns a new successor of state, or else a known one, or nil. It draws the action first, so
// that one with few successors gets its turn.
func (s *sampler) step(state value.State) (known value.State) {
	s.steps++
	for _, action := range s.draws.Perm(len(s.spec.Actions)) {
		offers := s.successors(s.spec.Actions[action], state)
		for _, next := range offers {
			if s.keep(state, next) {
				return next
			}
		}
		if known != nil {
			continue
		}
		if i := slices.IndexFunc(offers, func(next value.State) bool { return !next.Equal(state) && s.isInside(state, next) }); i >= 0 {
			known = offers[i]
		}
	}
	return known
}
