package infer

import (
	"context"
	"slices"

	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/progress"
)

// minimise drops lemmas, the costliest first, while what is left stays inductive.
func (s *search) minimise(ctx context.Context) error {
	defer s.meter.Enter(progress.Minimise)()
	s.meter.Status("minimising")
	order := slices.Clone(s.needed()[len(s.roots):])
	slices.Reverse(order)
	slices.SortStableFunc(order, func(a, b *induct.Node) int { return s.lemmas[b.Wire].cost() - s.lemmas[a.Wire].cost() })
	// essential holds the nodes without which the roots are not inductive. Dropping others keeps them so.
	essential := map[*induct.Node]bool{}
	for _, node := range s.needed() {
		l := s.lemmas[node.Wire]
		essential[node] = l == nil || l.isRoot()
	}
	for _, node := range order {
		needed := s.needed()
		if essential[node] || !slices.Contains(needed, node) {
			continue
		}
		dropped, err := s.drop(ctx, node, needed, essential)
		if err != nil {
			return err
		}
		essential[node] = !dropped
	}
	return nil
}

// drop tries to do without a node, and without those that then cannot be proved, as Houdini does. It
// changes nothing unless the essential nodes stay.
func (s *search) drop(ctx context.Context, node *induct.Node, nodes []*induct.Node, essential map[*induct.Node]bool) (bool, error) {
	gone := map[*induct.Node]bool{node: true}
	isGone := func(n *induct.Node) bool { return gone[n] }
	supports := map[*induct.Obligation][]*induct.Node{}
	for {
		nodes = slices.DeleteFunc(nodes, isGone)
		var shaken *induct.Obligation
		for _, n := range nodes {
			for _, o := range s.in.Obligations(n) {
				support, changed := supports[o]
				if !changed {
					support = o.Support
				}
				if slices.ContainsFunc(support, isGone) && (shaken == nil || essential[n] && !essential[shaken.Node]) {
					shaken = o
				}
			}
		}
		if shaken == nil {
			break
		}
		holds, support, err := s.in.Holds(ctx, shaken, nodes[1:])
		switch {
		case err != nil || !holds && essential[shaken.Node]:
			return false, err
		case holds:
			supports[shaken] = support
		default:
			gone[shaken.Node] = true
		}
	}
	for _, n := range nodes {
		for _, o := range s.in.Obligations(n) {
			if support, changed := supports[o]; changed {
				if err := s.in.Decide(ctx, o, support); err != nil {
					return false, err
				}
			}
		}
	}
	return true, nil
}
