package unbounded

// An obligation that stays open may be false on another instance. A small model of it says on which: one
// with a single node, say, or with two quorum systems that differ, or with one more ballot.

import (
	"context"
	"slices"

	"github.com/lemmine/lemmine/internal/sizes"
	"github.com/lemmine/lemmine/internal/smt"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// An Instance is one on which an open obligation seems to be false.
type Instance struct {
	sizes.Instance
	// Grown says that it is the configured one, grown by the rules of package sizes. Any other meets the
	// assumptions, but may not be what the author of the spec had in mind.
	Grown bool
}

const (
	// maxSought bounds the open obligations for which an instance is sought.
	maxSought = 3
	// maxMargin is the most by which a dimension may exceed the instance's.
	maxMargin = 4
	// maxBounded is the largest dimension whose members are listed to the solver.
	maxBounded = 32
)

// margins returns by how much each dimension may exceed the instance's, for a search from small to large.
// The first is nil, which stands for an instance that is no larger.
func margins(dimensions int) [][]int {
	all := [][]int{nil}
	for margin := 1; margin <= maxMargin; margin *= 2 {
		for i := range dimensions {
			all = append(all, make([]int, dimensions))
			all[len(all)-1][i] = margin
		}
		if dimensions > 1 && margin < maxMargin {
			all = append(all, slices.Repeat([]int{margin}, dimensions))
		}
	}
	return all
}

// A search looks for instances.
type search struct {
	*proof
	// dimensions are those that the theorem has as constants, and growing those of them that may grow.
	dimensions, growing []sizes.Dimension
	found               []Instance
}

// otherInstances returns instances that are not among Options.Tried, from small models of open obligations.
func (p *proof) otherInstances(ctx context.Context) ([]Instance, error) {
	usable := func(pinned []string) []sizes.Dimension {
		return slices.DeleteFunc(sizes.Dimensions(ctx, p.instance, pinned), func(d sizes.Dimension) bool {
			return p.constants[p.constantNamed(d.Def.Name)] == nil || d.Sort && d.Size > maxBounded
		})
	}
	s := &search{proof: p, dimensions: usable(nil), growing: usable(p.options.Pinned)}
	open := slices.DeleteFunc(p.open(), func(o *obligation) bool { return o.broken == nil })
	if slices.ContainsFunc(open, (*obligation).seemsFalse) {
		open = slices.DeleteFunc(open, func(o *obligation) bool { return !o.seemsFalse() })
	}
	for _, o := range open[:min(len(open), maxSought)] {
		for _, margin := range margins(len(s.growing)) {
			if done, err := s.try(ctx, o, margin); err != nil {
				return nil, err
			} else if done {
				break
			}
		}
	}
	return s.found, ctx.Err()
}

// constantNamed returns a constant of the spec as written, or nil.
func (p *proof) constantNamed(name string) *ir.Def {
	if at := slices.IndexFunc(p.written.Constants, func(def *ir.Def) bool { return def.Name == name }); at >= 0 {
		return p.written.Constants[at]
	}
	return nil
}

// try reports whether the search is over: a model within a margin gave an instance that was not tried
// before, or the question was too hard to ask of a wider one.
func (s *search) try(ctx context.Context, o *obligation, margin []int) (bool, error) {
	how := strategy{allClaims: true, thorough: true, instantiated: true}
	q := s.query(o, how, s.everyFact())
	var unchanged []*smt.Term
	for _, d := range s.dimensions {
		least, most, first := min(1, d.Size), d.Size, int64(0)
		if at := slices.Index(s.growing, d); margin != nil && at >= 0 {
			least, most = d.Size, d.Size+margin[at]
		} else if margin != nil {
			least = d.Size
		}
		def := s.constantNamed(d.Def.Name)
		if v := s.values[def]; isSet(v) && v.Len() > 0 && v.Members()[0].IsInt() {
			first = v.Members()[0].Int()
		}
		bounded, isLeast, err := s.system.Bounded(def, least, most, first)
		if err != nil {
			return false, ctx.Err()
		}
		q.Formulas, unchanged = append(q.Formulas, bounded), append(unchanged, isLeast)
	}
	if margin != nil {
		q.Formulas = append(q.Formulas, s.system.NotAll(unchanged...))
	}
	answer, err := s.check(ctx, q, brief/2, how)
	if err != nil || answer.Model == nil {
		return answer.Verdict != smt.Unsatisfiable, err
	}
	for _, instance := range s.instancesOf(ctx, answer.Model, margin != nil) {
		isSame := func(constants []string) bool { return slices.Equal(constants, instance.Constants) }
		if instance.Skipped != "" || len(instance.Constants) == 0 || slices.ContainsFunc(s.options.Tried, isSame) {
			continue
		}
		if !slices.ContainsFunc(s.found, func(other Instance) bool { return isSame(other.Constants) }) {
			s.found = append(s.found, instance)
		}
		return true, nil
	}
	return false, nil
}

// instancesOf returns the instance with a model's sizes, if they are larger, and that with its very values.
func (s *search) instancesOf(ctx context.Context, m *smt.Model, larger bool) (instances []Instance) {
	options := sizes.Options{Assume: s.options.Assume, Pinned: s.options.Pinned}
	// The sorts come first, to name their members.
	var defs []*ir.Def
	names := map[*ir.Def][]value.Value{}
	for _, d := range s.dimensions {
		if def := s.constantNamed(d.Def.Name); d.Sort {
			defs, names[def] = append(defs, def), sizes.Members(ctx, s.instance, d, d.Size+maxMargin)
		}
	}
	for _, def := range s.used {
		if v := s.values[def]; !v.IsNone() && !slices.Contains(defs, def) {
			if defs = append(defs, def); isAtom(v) {
				names[def] = []value.Value{v}
			} else if isSet(v) && every(v.Members(), isAtom) {
				names[def] = v.Members()
			}
		}
	}
	values := s.system.Constants(m, defs, func(def *ir.Def, place int) (name value.Value) {
		if place < len(names[def]) {
			name = names[def][place]
		}
		return name
	})
	if larger {
		found := map[*ir.Def]int{}
		for _, d := range s.growing {
			if v := values[s.constantNamed(d.Def.Name)]; isSet(v) {
				found[d.Def] = v.Len()
			} else if v.IsInt() {
				found[d.Def] = int(v.Int())
			}
		}
		instances = append(instances, Instance{sizes.Resize(ctx, s.instance, found, options), true})
	}
	var constants []string
	if slices.ContainsFunc(defs, func(def *ir.Def) bool { return !values[def].IsNone() && !values[def].Equal(s.values[def]) }) {
		// All are given, as the configuration may give one by a formula over another.
		for _, def := range defs {
			if v := values[def]; !v.IsNone() && (!isAtom(v) || !v.Equal(s.values[def])) {
				constants = append(constants, def.Name+"="+v.String())
			}
		}
	}
	options.Assume = slices.Clone(s.stated)
	return append(instances, Instance{Instance: sizes.Given(ctx, s.instance, constants, options)})
}
