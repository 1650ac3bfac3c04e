package unbounded

import (
	"context"
	"slices"

	"github.com/lemmine/lemmine/internal/sizes"
	"github.com/lemmine/lemmine/internal/smt"
	"github.com/lemmine/lemmine/internal/tla/ir"
)

// margins returns by how much each dimension may exceed the instance's, for a search from small to large.
func margins(dimensions int) (all [][]int) {
	for i := range dimensions {
		all = append(all, make([]int, dimensions))
		all[i][i] = 1
	}
	return append(all, slices.Repeat([]int{2}, dimensions), slices.Repeat([]int{4}, dimensions))
}

// maxSought bounds the open obligations for which one is sought.
const maxSought = 2

// larger asks Z3 for small finite models of the open obligations, and returns their sizes as instances.
func (p *proof) larger(ctx context.Context) ([][]string, error) {
	dimensions := slices.DeleteFunc(sizes.Dimensions(ctx, p.instance, p.options.Pinned), func(d sizes.Dimension) bool {
		c := p.constants[p.constantNamed(d.Def.Name)]
		return c == nil || c.Sort != d.Sort
	})
	if len(dimensions) == 0 {
		return nil, ctx.Err()
	}
	open := slices.DeleteFunc(slices.Clone(p.obligations), func(o *obligation) bool { return o.proof != nil || o.broken == nil })
	var instances [][]string
	for _, o := range open[:min(len(open), maxSought)] {
		for _, margin := range margins(len(dimensions)) {
			found, err := p.finiteModel(ctx, o, dimensions, margin)
			if err != nil {
				return nil, err
			}
			if found == nil {
				continue
			}
			instance := sizes.Resize(ctx, p.instance, found, sizes.Options{Assume: p.options.Assume, Pinned: p.options.Pinned})
			known := slices.ContainsFunc(instances, func(other []string) bool { return slices.Equal(other, instance.Constants) })
			if instance.Skipped == "" && !known {
				instances = append(instances, instance.Constants)
			}
			break
		}
	}
	return instances, nil
}

// constantNamed returns a constant of the spec as written, or nil.
func (p *proof) constantNamed(name string) *ir.Def {
	if at := slices.IndexFunc(p.written.Constants, func(def *ir.Def) bool { return def.Name == name }); at >= 0 {
		return p.written.Constants[at]
	}
	return nil
}

// finiteModel returns the sizes of a model that exceeds the instance by at most margin, or nil.
func (p *proof) finiteModel(ctx context.Context, o *obligation, dimensions []sizes.Dimension, margin []int) (map[*ir.Def]int, error) {
	q := p.query(o, strategy{allClaims: true}, p.everyFact())
	var unchanged []*smt.Term
	for i, d := range dimensions {
		bounded, size, least, err := p.system.Bounded(p.constantNamed(d.Def.Name), d.Size, d.Size+margin[i])
		if err != nil {
			return nil, ctx.Err()
		}
		q.Formulas, q.Values, unchanged = append(q.Formulas, bounded), append(q.Values, size), append(unchanged, least)
	}
	q.Formulas = append(q.Formulas, p.system.NotAll(unchanged...))
	answer, err := p.check(ctx, q, brief, "")
	if err != nil || answer.Values == nil {
		return nil, err
	}
	found := map[*ir.Def]int{}
	for i, d := range dimensions {
		found[d.Def] = int(answer.Values[i])
	}
	return found, nil
}
