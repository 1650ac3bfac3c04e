package eval

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const (
	// An attempt of RandomStates may make at least minChoices choices before it starts again.
	minChoices = 32
	// RandomStates gives up after baseChoices choices, and choicesPerState more for each state wanted.
	baseChoices, choicesPerState = 1 << 17, 1 << 9
	// drawsPerChoice is how many members of an unlisted set are tried before an earlier choice is changed.
	drawsPerChoice = 8
	// maxRejections is how often a draw is repeated because it missed its set or gave nothing new.
	maxRejections = 64
)

// RandomStates returns up to count different states that satisfy predicate, which gives the variables
// their values as Init does. It lists no large set, and from Nat, Int and Seq(S) it draws small members.
// Its effort is bounded, so it returns fewer states if solutions are few or rare. The result depends on
// the seed and on the earlier calls.
func (in *Interpreter) RandomStates(predicate *ir.Expr, count int) ([]value.State, error) {
	p := in.program(forSample, predicate)
	var states []value.State
	var seen value.Table
	repeats := 0
	p.visit = func(_ int, state value.State) bool {
		if repeats++; isNew(&seen, value.Tuple(state...)) {
			states, repeats = append(states, slices.Clone(state)), 0
		}
		return false
	}
	budget := baseChoices + choicesPerState*count
	for attempt := 1; len(states) < count && budget > 0 && repeats < maxRejections+4*len(states); attempt++ {
		// Most attempts are short, as a bad early choice is mended only by starting again. A few are long.
		allowed := min(budget, (minChoices+2*len(in.spec.Variables))*(attempt&-attempt))
		in.samples++
		p.load(nil, nil)
		p.draws, p.choices = in.generator(in.samples), allowed
		if _, err := p.execute(); err != nil {
			return states, err
		}
		budget -= 1 + allowed - p.choices
	}
	return states, nil
}

func isNew(seen *value.Table, v value.Value) bool {
	_, added := seen.Add(v)
	return added
}

// shuffled visits the numbers below count, from a random one and with a random stride.
func (p *program) shuffled(count int, visit func(int) bool) bool {
	if count == 0 {
		return true
	}
	i, stride := p.draws.IntN(count), 1+p.draws.IntN(count)
	for greatestCommonDivisor(stride, count) != 1 {
		stride++
	}
	for range count {
		if p.choices--; p.choices < 0 || !visit(i) {
			return false
		}
		i = (i + stride) % count
	}
	return true
}

func greatestCommonDivisor(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func (p *program) randomChoice(at site, domain operand, member *value.Value, then func() bool) func() bool {
	return func() bool {
		set := at.listUpTo(at.set(domain.get()), smallSet)
		if set.Kind() == value.KindSet {
			return p.shuffled(set.Len(), func(i int) bool {
				*member = set.Members()[i]
				return then()
			})
		}
		return p.shuffled(drawsPerChoice, func(int) bool {
			*member = at.pick(set, p.draws)
			return member.IsNone() || then()
		})
	}
}

// pick returns a random member of set, or no value if it finds none.
func (at site) pick(set value.Value, draws *rand.Rand) value.Value {
	at.in.spend(1)
	if at.set(set); set.Kind() == value.KindSet {
		if set.Len() == 0 {
			return value.Value{}
		}
		return set.Members()[draws.IntN(set.Len())]
	}
	small := func() int64 { return int64(2 * draws.ExpFloat64()) }
	switch s := asLazySet(set); s.op {
	case ir.OpNat:
		return value.Int(small())
	case ir.OpInt:
		return value.Int(small() * (1 - 2*draws.Int64N(2)))
	case ir.OpStrings:
		return value.String(value.Int(small()).String())
	case ir.OpRange:
		return value.Int(s.low + int64(draws.Uint64N(max(1, uint64(s.high-s.low)+1))))
	case ir.OpSeq:
		return value.Tuple(at.picks(s.parts[0], int(small()), draws)...)
	case ir.OpPowerSet:
		if base := at.listUpTo(s.parts[0], loopedSet); base.Kind() == value.KindSet {
			return randomPart(base, 0.5, draws)
		}
		return value.Set(at.picks(s.parts[0], int(small()), draws)...)
	case ir.OpUnion:
		first := draws.IntN(len(s.parts))
		for i := range s.parts {
			if x := at.pick(s.parts[(first+i)%len(s.parts)], draws); !x.IsNone() {
				return x
			}
		}
	case ir.OpIntersect, ir.OpDifference, ir.OpFilter:
		for range maxRejections {
			if x := at.pick(s.parts[0], draws); !x.IsNone() && at.keeps(s, x) {
				return x
			}
		}
	default:
		keys := at.list(s.keys)
		entries := make([]value.Value, keys.Len())
		for i := range entries {
			if entries[i] = at.pick(s.part(i), draws); entries[i].IsNone() {
				return value.Value{}
			}
		}
		return value.FunctionOn(keys, entries)
	}
	return value.Value{}
}

// picks returns up to count members of set, which may repeat.
func (at site) picks(set value.Value, count int, draws *rand.Rand) []value.Value {
	members := make([]value.Value, count)
	for i := range members {
		members[i] = at.pick(set, draws)
	}
	return slices.DeleteFunc(members, value.Value.IsNone)
}

func randomPart(set value.Value, chance float64, draws *rand.Rand) value.Value {
	return value.SortedSet(slices.DeleteFunc(slices.Clone(set.Members()), func(value.Value) bool { return draws.Float64() >= chance }))
}

// drawOnce computes a random constant from its name and the seed alone, so that all programs agree.
func (p *program) drawOnce(def *ir.Def, compute func() value.Value) value.Value {
	defer func(draws *rand.Rand) { p.draws = draws }(p.draws)
	p.draws = p.in.generator(xxh3.HashString(def.Name))
	return compute()
}

func (c compiler) draw(e *ir.Expr) func() value.Value {
	last := len(e.Args) - 1
	at, numbers, domain := c.at(e), c.values(e.Args[:last]), c.domain(e.Args[last])
	number := func(i int) int {
		n := at.integer(numbers[i].get())
		if n < 0 {
			panic(c.at(e.Args[i]).expected("a natural number", value.Int(n)))
		}
		return int(min(n, math.MaxInt32))
	}
	return func() value.Value {
		set := at.set(domain.get())
		switch e.Op {
		case ir.OpRandomSubset:
			return at.randomSubset(set, number(0), c.draws)
		case ir.OpRandomSetOfSubsets:
			return at.randomSubsets(set, number(0), number(1), c.draws)
		}
		x := at.pick(set, c.draws)
		if x.IsNone() {
			x = at.pick(at.list(set), c.draws)
		}
		if x.IsNone() {
			panic(at.failure("the empty set has no random element"))
		}
		return x
	}
}

func (at site) randomSubset(set value.Value, count int, draws *rand.Rand) value.Value {
	if sizeOf(set) <= 2*float64(count) {
		members := slices.Clone(at.list(set).Members())
		draws.Shuffle(len(members), func(i, j int) { members[i], members[j] = members[j], members[i] })
		return value.Set(members[:min(count, len(members))]...)
	}
	at.limit(count)
	var seen value.Table
	var members []value.Value
	for misses := 0; len(members) < count && misses < maxRejections; misses++ {
		if x := at.pick(set, draws); !x.IsNone() && isNew(&seen, x) {
			members, misses = append(members, x), 0
		}
	}
	return value.Set(members...)
}

func (at site) randomSubsets(set value.Value, count, meanSize int, draws *rand.Rand) value.Value {
	at.limit(max(count, meanSize))
	set = at.listUpTo(set, smallSet)
	subsets := make([]value.Value, count)
	for i := range subsets {
		if at.in.spend(smallSet); set.Kind() == value.KindSet && set.Len() <= smallSet {
			subsets[i] = randomPart(set, float64(meanSize)/float64(set.Len()), draws)
		} else {
			subsets[i] = value.Set(at.picks(set, draws.IntN(2*meanSize+1), draws)...)
		}
	}
	return value.Set(subsets...)
}
