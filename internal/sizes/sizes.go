// Package sizes finds the instances of a spec that are larger than a given one.
//
// A dimension is a sort, which grows by a new member, or a number, which grows by one. A constant that
// the configuration gives as a formula over a dimension follows it by itself. One that is listed follows
// by the rules in follow.go.
package sizes

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// An Instance is a change to the constants of a model.
type Instance struct {
	// Constants are NAME=EXPR, for Model.WithConstants.
	Constants []string
	// Description says what grew and by which rule, as in "Node has 4 members; Quorum is its majorities".
	Description string
	// Skipped is empty, or else says why this is no instance of the spec: it breaks an ASSUME, say.
	Skipped string
}

// Options are what the user said of the constants. The zero value is usable.
type Options struct {
	// Pinned names the constants that the user fixed. They keep their values, unless no dimension would be left.
	Pinned []string
	// Assume holds formulas that an instance must satisfy, beside the spec's ASSUMEs.
	Assume []string
}

// A Dimension is a constant in which an instance can grow.
type Dimension struct {
	Def *ir.Def
	// Size is the number of members of a sort, or else the value.
	Size int
	Sort bool
}

// maxTries is how far a dimension is grown in search of an instance: an ASSUME may want an odd size.
const maxTries = 2

// Larger returns, for each dimension, the next instance in which it alone has grown. Those that break an
// assumption are returned apart.
func Larger(ctx context.Context, m *model.Model, options Options) (larger, skipped []Instance, err error) {
	for _, d := range Dimensions(ctx, m, options.Pinned) {
		for size := d.Size + 1; size <= d.Size+maxTries; size++ {
			instance := Resize(ctx, m, map[*ir.Def]int{d.Def: size}, options)
			if instance.Skipped == "" {
				larger = append(larger, instance)
				break
			}
			skipped = append(skipped, instance)
		}
	}
	return larger, skipped, ctx.Err()
}

// A base is the values that a configuration gives to the names that the spec uses.
type base struct {
	spec *model.Model
	// defs has the constants and the replaced definitions, if they have no parameters.
	defs   []*ir.Def
	values map[*ir.Def]value.Value
	pinned []string
}

func readBase(ctx context.Context, spec *model.Model, pinned []string) *base {
	b := &base{spec: spec, values: map[*ir.Def]value.Value{}}
	roots := []*ir.Expr{spec.Init, spec.Next}
	if spec.Type != nil {
		roots = append(roots, spec.Type.Expr)
	}
	for _, f := range slices.Concat(spec.Safety, spec.Constraints, spec.ActionConstraints) {
		roots = append(roots, f.Expr)
	}
	refinements, _ := spec.Refinements()
	for _, refinement := range refinements {
		roots = append(roots, refinement.Init, refinement.Step)
	}
	var used []*ir.Def
	ir.WalkDefs(ir.New(ir.OpTuple, roots...), func(e *ir.Expr) bool {
		if e.Def != nil && e.Def.Configured && len(e.Def.Params) == 0 {
			used = append(used, e.Def)
		}
		return true
	})
	interpreter := eval.New(ctx, spec.Spec, eval.Options{})
	for _, def := range slices.Concat(spec.Constants, used) {
		if !slices.Contains(used, def) || slices.Contains(b.defs, def) || ir.Level(def.Body) != ir.ConstantLevel {
			continue
		}
		if v, err := interpreter.Eval(ir.Apply(def), nil, nil); err == nil && !v.HasUnlisted() {
			b.defs, b.values[def] = append(b.defs, def), v
		}
	}
	if b.pinned = pinned; len(b.dimensions()) == 0 {
		b.pinned = nil
	}
	return b
}

func (b *base) mayChange(def *ir.Def) bool {
	return !b.isFormula(def) && !slices.Contains(b.pinned, def.Name)
}

// twins reports whether two modules define a name, such as Ballot and V!Ballot, that was given one value.
func (b *base) twins(x, y *ir.Def) bool {
	own := func(def *ir.Def) string { return def.Name[strings.LastIndexByte(def.Name, '!')+1:] }
	return own(x) == own(y) && b.values[x].Equal(b.values[y])
}

// isFormula reports whether the configuration gives def in terms of another set or number.
func (b *base) isFormula(def *ir.Def) bool {
	found := false
	ir.WalkDefs(def.Body, func(e *ir.Expr) bool {
		v := b.values[e.Def]
		found = found || v.IsInt() || v.Kind() == value.KindSet
		return !found
	})
	return found
}

func isScalar(v value.Value) bool {
	return v.Kind() == value.KindModel || v.Kind() == value.KindString || v.IsInt()
}

func allMembers(set value.Value, test func(value.Value) bool) bool {
	return set.Kind() == value.KindSet && set.Len() > 0 && !slices.ContainsFunc(set.Members(), func(v value.Value) bool { return !test(v) })
}

// Dimensions returns the sorts and the numbers that the spec uses. A set of names inside a larger one,
// such as the faulty nodes, is no sort.
func Dimensions(ctx context.Context, m *model.Model, pinned []string) []Dimension {
	return readBase(ctx, m, pinned).dimensions()
}

func (b *base) dimensions() []Dimension {
	var dimensions []Dimension
	for _, def := range b.defs {
		v := b.values[def]
		inside := func(other *ir.Def) bool {
			w := b.values[other]
			return w.Kind() == value.KindSet && w.Len() > v.Len() && value.Subset(v, w) && !v.Members()[0].IsInt() && !b.isFormula(other)
		}
		switch {
		case !b.mayChange(def) || slices.ContainsFunc(dimensions, func(d Dimension) bool { return b.twins(d.Def, def) }):
		case v.IsInt() && v.Int() >= 0 && v.Int() < maxNumber:
			dimensions = append(dimensions, Dimension{def, int(v.Int()), false})
		case allMembers(v, isScalar) && !slices.ContainsFunc(b.defs, inside):
			dimensions = append(dimensions, Dimension{def, v.Len(), true})
		}
	}
	return dimensions
}

// maxNumber keeps a size within an int on every platform.
const maxNumber = 1 << 30

// Resize returns the instance in which some dimensions have grown to the given sizes.
func Resize(ctx context.Context, m *model.Model, sizes map[*ir.Def]int, options Options) Instance {
	b := readBase(ctx, m, options.Pinned)
	instance := b.resize(sizes, true).checked(ctx, m, options.Assume)
	if instance.Skipped != "" {
		if other := b.resize(sizes, false).checked(ctx, m, options.Assume); other.Skipped == "" {
			return other
		}
	}
	return instance
}

// Given returns the instance in which some constants, as NAME=EXPR, have other values.
func Given(ctx context.Context, m *model.Model, constants []string, options Options) Instance {
	return Instance{Constants: constants, Description: strings.Join(constants, ", ")}.checked(ctx, m, options.Assume)
}

// Members returns those of a sort that has grown to a size, the new ones last.
func Members(ctx context.Context, m *model.Model, sort Dimension, size int) []value.Value {
	b := readBase(ctx, m, nil)
	g, members := &growth{base: b, now: b.values}, slices.Clone(b.values[sort.Def].Members())
	for len(members) < size {
		members = append(members, g.newMember(g.now[sort.Def]))
		g.now[sort.Def] = value.Set(members...)
	}
	return members
}

func (b *base) resize(sizes map[*ir.Def]int, majorities bool) Instance {
	g := &growth{base: b, now: maps.Clone(b.values), rules: map[*ir.Def]string{}, majorities: majorities}
	var grown []string
	for _, d := range b.dimensions() {
		for size := d.Size; size < sizes[d.Def]; size++ {
			if !d.Sort || g.now[d.Def].Len() <= size {
				g.grow(d.Def)
			}
		}
		if sizes[d.Def] > d.Size && d.Sort {
			grown = append(grown, fmt.Sprintf("%s has %d members", d.Def.Name, g.now[d.Def].Len()))
		} else if sizes[d.Def] > d.Size {
			grown = append(grown, d.Def.Name+" is "+strconv.Itoa(sizes[d.Def]))
		}
	}
	var instance Instance
	for _, def := range b.defs {
		if !g.now[def].Equal(b.values[def]) {
			instance.Constants = append(instance.Constants, def.Name+"="+g.now[def].String())
			if rule := g.rules[def]; rule != "" {
				grown = append(grown, def.Name+" "+rule)
			}
		}
	}
	instance.Description = strings.Join(grown, "; ")
	return instance
}

func (i Instance) checked(ctx context.Context, m *model.Model, assume []string) Instance {
	if err := check(ctx, m, i.Constants, assume); err != nil {
		i.Skipped = err.Error()
	}
	return i
}

func check(ctx context.Context, m *model.Model, constants, assume []string) error {
	larger, err := m.WithConstants(constants)
	if err != nil {
		return err
	}
	interpreter := eval.New(ctx, larger.Spec, eval.Options{})
	if err := interpreter.CheckAssumptions(); err != nil {
		return err
	}
	for _, text := range assume {
		e, err := larger.Expr(source.New("--assume", text))
		if err != nil {
			return err
		}
		if holds, err := interpreter.Holds(e, nil, nil); err != nil {
			return err
		} else if !holds {
			return fmt.Errorf("the assumption %s is false", text)
		}
	}
	return nil
}
