package workbench

// A checker remembers facts, and no statuses: that an obligation holds given these nodes, and that it
// fails given those. Both stay true whatever is edited, and the status of an obligation is read off them
// afresh. So no edit, and no undo, has anything to invalidate. A change of the spec makes a new checker.

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/compile"
	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
)

// unchecked is the status of an obligation of which the facts say nothing yet. No file holds it.
const unchecked = "unchecked"

// The sample, on which a lemma is tested, is limited in states and in bits.
const (
	sampleSize = 1 << 15
	sampleBits = 1 << 27
)

// A checker decides the obligations of one model.
type checker struct {
	model *model.Model
	in    *instance.Instance
	// typeInvariant is the spec's, or nil if it has none or that is false. The Frame has the bounds too.
	typeInvariant *ir.Formula
	bounds        []string
	// fault is what cut the sample short, if anything did.
	fault error

	claims map[claimKey]*claim
	facts  map[*induct.Obligation]facts
	drawn  drawing
	// overflow is the claim that took the circuit past its limit, after which nothing compiles.
	overflow *claimKey
}

// A claimKey is the text of a formula, or the name of a refinement.
type claimKey struct {
	text       string
	refinement bool
}

// A claim is a formula, compiled and tested on the sample. A refinement is only compiled.
type claim struct {
	node *induct.Node
	err  error
	// refutedAt is the first row of the sample in which it is false, or -1.
	refutedAt int
}

type facts struct {
	holds, fails bool
	given        []*induct.Node
	despite      []*induct.Node
}

// A task is an obligation with the nodes that it may assume. Those listed come first among the usable.
type task struct {
	key
	*induct.Obligation
	listed, usable []*induct.Node
	names          map[*induct.Node]string
}

// settled builds an instance, and explores it. If that stops at a fault of the spec, it returns the
// instance with the error: its obligations can still be decided, on the states that were found.
func settled(ctx context.Context, spec *ir.Spec, goal instance.Goal, options instance.Options) (*instance.Instance, error) {
	in, err := instance.Build(ctx, spec, goal, options)
	for err == nil {
		if err = in.Explore(ctx, min(sampleSize, sampleBits/(len(in.Machine.State)+1))); err == nil {
			return in, nil
		}
		explored := in
		if in, err = in.Revise(ctx, err); err != nil && ctx.Err() == nil && explored.Explorer != nil && explored.Explorer.Len() > 0 {
			return explored, err
		}
	}
	return nil, err
}

// withBounds returns the spec with some bounds as a part of its type invariant, or nil if they do not read.
func withBounds(m *model.Model, bounds []string) *ir.Spec {
	spec, whole := *m.Spec, ir.Formula{Name: "IndType"}
	var parts []*ir.Expr
	if m.Type != nil {
		parts, whole.Name = append(parts, m.Type.Expr), m.Type.Name
	}
	for _, bound := range bounds {
		e, err := m.Expr(source.New("bound", bound))
		if err != nil {
			return nil
		}
		parts = append(parts, e)
	}
	whole.Expr, spec.Type = ir.And(parts...), &whole
	return &spec
}

// newChecker keeps the bounds with which a proof was made, unless a reachable state breaks them. The
// checker is of use for as long as ctx lasts.
func newChecker(ctx context.Context, m *model.Model, bounds []string, options instance.Options) (*checker, error) {
	c := &checker{model: m, claims: map[claimKey]*claim{}, facts: map[*induct.Obligation]facts{}}
	if spec := withBounds(m, bounds); spec != nil && len(bounds) > 0 {
		if in, err := settled(ctx, spec, instance.Goal{}, options); err == nil && in.Type != nil {
			c.in, c.typeInvariant, c.bounds = in, m.Type, union(bounds, in.Machine.Layout.Bounds...)
			return c, nil
		}
	}
	in, err := settled(ctx, m.Spec, instance.Goal{}, options)
	if in == nil {
		return nil, err
	}
	c.in, c.typeInvariant, c.bounds, c.fault = in, in.Type, in.Machine.Layout.Bounds, err
	return c, nil
}

func (c *checker) claimOf(text string) *claim { return c.claimFor(claimKey{text: text}) }

func (c *checker) compile(k claimKey) (*induct.Node, error) {
	if k.refinement {
		refinements, _ := c.model.Refinements()
		at := slices.IndexFunc(refinements, func(r ir.Refinement) bool { return r.Name == k.text })
		if at < 0 {
			return nil, fmt.Errorf("the configuration has no refinement `%s`", k.text)
		}
		return c.in.CompileRefinement(refinements[at])
	}
	e, err := c.model.Expr(source.New(lemmaFile, k.text))
	if err != nil {
		return nil, err
	}
	return c.in.Compile(ir.Formula{Expr: e})
}

// claimFor compiles a claim once.
func (c *checker) claimFor(k claimKey) *claim {
	if known := c.claims[k]; known != nil {
		return known
	}
	made := &claim{refutedAt: -1}
	c.claims[k] = made
	if made.node, made.err = c.compile(k); made.err != nil {
		if c.in.Machine.Circuit.Size() > cmp.Or(c.in.Options.MaxGates, compile.DefaultMaxGates) {
			c.overflow = cmp.Or(c.overflow, &k)
		}
		return made
	}
	machine, states := c.in.Machine, c.in.Explorer.States()
	broken := machine.Circuit.NewProgram(machine.State, []circuit.Wire{made.node.Wire.Not()}).RunMatrix(nil, states, 0, states.Rows())
	for row := range states.Rows() {
		if broken.Get(row, 0) {
			made.refutedAt = row
			break
		}
	}
	return made
}

// lemmaFile is the name under which a formula is read.
const lemmaFile = "lemma"

func (c *checker) claimAt(d *document, index int) *claim {
	if index == 0 {
		return &claim{node: c.in.Frame, refutedAt: -1}
	}
	return c.claimFor(claimKey{d.lemmas[index].TLA, d.lemmas[index].Role == proof.Refinement})
}

// tasks returns the obligations of a lemma, or none if it does not compile.
func (c *checker) tasks(d *document, index int) []task {
	own := c.claimAt(d, index)
	if own.err != nil {
		return nil
	}
	nodes, names := map[string]*induct.Node{}, map[*induct.Node]string{}
	for i, lemma := range d.lemmas {
		if other := c.claimAt(d, i); d.canSupport(i) && i != index && other.err == nil && other.refutedAt < 0 && names[other.node] == "" {
			nodes[lemma.Name], names[other.node] = other.node, lemma.Name
		}
	}
	var tasks []task
	for _, o := range c.in.Obligations(own.node) {
		t := task{key: key{d.lemmas[index].Name, o.Action.Formula.Name}, Obligation: o, names: names}
		for _, name := range d.listed(t.key) {
			if node := nodes[name]; node != nil {
				t.listed = append(t.listed, node)
			}
		}
		t.usable = slices.Clone(t.listed)
		for _, lemma := range d.lemmas {
			if node := nodes[lemma.Name]; node != nil && !slices.Contains(t.listed, node) && !slices.Contains(d.barred[t.key], lemma.Name) {
				t.usable = append(t.usable, node)
			}
		}
		tasks = append(tasks, t)
	}
	return tasks
}

func within(some, all []*induct.Node) bool {
	return !slices.ContainsFunc(some, func(node *induct.Node) bool { return !slices.Contains(all, node) })
}

func (c *checker) status(t task) string {
	switch f := c.facts[t.Obligation]; {
	case f.holds && within(f.given, t.listed):
		return proof.Proved
	case f.fails && within(t.usable, f.despite):
		return proof.Open
	}
	return unchecked
}

// check decides some tasks. Where the listed support does not suffice and other lemmas do, the
// document is given those. What was decided before an error is kept.
func (c *checker) check(ctx context.Context, d *document, tasks []task) error {
	obligations, found := make([]*induct.Obligation, len(tasks)), make([]*facts, len(tasks))
	for i, t := range tasks {
		obligations[i] = t.Obligation
	}
	err := c.in.EachByAction(obligations, func(i int, o *induct.Obligation) error {
		t, f := tasks[i], c.facts[o]
		holds, given, err := c.in.Holds(ctx, o, t.listed)
		if !holds && err == nil && len(t.usable) > len(t.listed) {
			err = c.in.Decide(ctx, o, t.usable)
			holds, given = o.Closed, o.Support
		}
		if err != nil {
			return err
		}
		if found[i] = &f; holds {
			f.holds, f.given = true, given
		} else {
			f.fails, f.despite = true, t.usable
		}
		return nil
	})
	for i, t := range tasks {
		if found[i] == nil {
			continue
		}
		if c.facts[t.Obligation] = *found[i]; c.status(t) == unchecked {
			var support []string
			for _, node := range found[i].given {
				support = append(support, t.names[node])
			}
			d.support[t.key] = support
		}
	}
	return err
}
