// Package graph turns the nodes and obligations of an instance into a proof that can be stored and shown.
package graph

import (
	"context"
	"fmt"
	"slices"

	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/slicing"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A Node is a node other than the Frame, with what a proof says of it.
type Node struct {
	*induct.Node
	Role, Origin string
	// Text is its formula. If it is empty, the node is printed.
	Text string
}

// explained limits the open obligations for which a CTI is sought.
const explained = 16

// Describe returns the proof that some nodes make. Open obligations get a CTI while ctx lasts: the
// given one, if there is one. A node with no name is given one that the spec does not use.
func Describe(ctx context.Context, m *model.Model, in *instance.Instance, nodes []Node, ctis []*induct.CTI) *proof.Proof {
	l := in.Machine.Layout
	p := &proof.Proof{
		Format: proof.Format, Spec: m.Name, Instance: append([]string{}, m.Instance()...),
		Bounds: l.Bounds, ModelValues: l.ModelValues, Modules: l.Modules,
	}
	for _, constraint := range slices.Concat(m.Constraints, m.ActionConstraints) {
		p.Constraints = append(p.Constraints, constraint.Name)
	}
	// A property that is the type invariant stands once.
	nodes = slices.DeleteFunc(slices.Clone(nodes), func(n Node) bool { return n.Name != "" && n.Name == in.Frame.Name })
	nodes = slices.Insert(nodes, 0, Node{Node: in.Frame, Role: proof.Type})
	names := nameAll(m, nodes)
	var hypotheses []*induct.Node
	for _, node := range nodes {
		text := node.Text
		if text == "" {
			text = ir.Printer{Taken: m.Declares}.Print(node.Expr)
		}
		p.Lemmas = append(p.Lemmas, proof.Lemma{Name: names[node.Node], Role: node.Role, TLA: text, Origin: node.Origin})
		hypotheses = append(hypotheses, node.Node)
	}
	sought := 0
	for _, node := range nodes {
		for _, o := range in.Obligations(node.Node) {
			described := describe(in.Spec, o, names)
			var c *instance.Counterexample
			// A CTI that cannot be found or confirmed in time is left out: the obligation is open either way.
			if at := slices.IndexFunc(ctis, func(cti *induct.CTI) bool { return cti.Obligation == o }); at >= 0 && !o.Closed {
				c, _ = in.Shrink(ctx, ctis[at], hypotheses[1:])
			} else if !o.Closed && sought < explained && ctx.Err() == nil {
				sought++
				c, _ = in.Explain(ctx, o, hypotheses[1:])
			}
			if c != nil {
				described.CTI = Show(in.Spec, c, c.Slice)
			}
			p.Obligations = append(p.Obligations, described)
		}
	}
	p.SetStatuses()
	return p
}

// FreeName returns name, with a number after it if that is taken.
func FreeName(name string, taken func(string) bool) string {
	for free, number := name, 2; ; free, number = fmt.Sprintf("%s_%d", name, number), number+1 {
		if !taken(free) {
			return free
		}
	}
}

func nameAll(m *model.Model, nodes []Node) map[*induct.Node]string {
	names, used := map[*induct.Node]string{}, map[string]bool{}
	for _, node := range nodes {
		if !used[node.Name] {
			names[node.Node], used[node.Name] = node.Name, true
		}
	}
	taken := func(name string) bool { return used[name] || m.Declares(name) }
	number := 1
	for _, node := range nodes {
		switch {
		case names[node.Node] != "":
		case node.Role == proof.Type:
			names[node.Node] = FreeName("IndType", taken)
		default:
			for taken(fmt.Sprint("Lemma", number)) {
				number++
			}
			names[node.Node] = fmt.Sprint("Lemma", number)
		}
		used[names[node.Node]] = true
	}
	return names
}

func describe(spec *ir.Spec, o *induct.Obligation, names map[*induct.Node]string) proof.Obligation {
	described := proof.Obligation{
		Lemma: names[o.Node], Action: o.Action.Formula.Name, Status: proof.Open, Support: []string{}, Slice: variablesOf(spec, o.Slice),
	}
	if o.Closed {
		described.Status = proof.Proved
	}
	for _, node := range o.Support {
		if name, listed := names[node]; listed {
			described.Support = append(described.Support, name)
		}
	}
	return described
}

func variablesOf(spec *ir.Spec, slice slicing.Set) []string {
	names := []string{}
	for _, variable := range spec.Variables {
		if slice.Has(variable.Index) {
			names = append(names, variable.Name)
		}
	}
	return names
}

// AddImplied adds a property that is no conjunct of the invariant. The first of supports, if there is
// one, is the conjuncts that imply it.
func AddImplied(p *proof.Proof, in *instance.Instance, property *induct.Node, supports [][]*induct.Node) {
	if p.Lemma(property.Name) != nil {
		return
	}
	o := proof.Obligation{Lemma: property.Name, Action: proof.Implied, Status: proof.Open, Support: []string{}, Slice: variablesOf(in.Spec, in.Reads(property))}
	if len(supports) > 0 {
		o.Status = proof.Proved
		for _, node := range supports[0] {
			o.Support = append(o.Support, node.Name)
		}
	}
	p.Lemmas = append(p.Lemmas, proof.Lemma{Name: property.Name, Role: proof.Property, TLA: ir.Print(property.Expr)})
	p.Obligations = append(p.Obligations, o)
	p.SetStatuses()
}

// Show returns the part of a counterexample that is in a slice, as TLA+.
func Show(spec *ir.Spec, c *instance.Counterexample, slice slicing.Set) *proof.CTI {
	show := func(state value.State) map[string]string {
		texts := map[string]string{}
		for i, v := range state {
			if slice.Has(i) {
				texts[spec.Variables[i].Name] = v.String()
			}
		}
		return texts
	}
	shown := &proof.CTI{Before: show(c.Before), After: show(c.After)}
	if c.Err != nil {
		shown.Error = c.Err.Error()
	}
	return shown
}
