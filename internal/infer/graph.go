package infer

import (
	"cmp"
	"context"
	"slices"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/pool"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/tla/ir"
)

// A lemma is what the search knows of a node that is not a root.
type lemma struct {
	node  *induct.Node
	claim *pool.Claim
	// Either mined is nil, or known is empty.
	mined *pool.Lemma
	known Known
	// refuted says that the evidence breaks it, and isFalse that a reachable state does.
	refuted, isFalse bool
}

// isRoot reports whether the lemma is to be proved for its own sake.
func (l *lemma) isRoot() bool { return l.known.Pinned || l.known.Kept }

// cost orders lemmas from those to keep to those to do without.
func (l *lemma) cost() int {
	if l.mined == nil {
		return len(l.known.Text) / 16
	}
	return l.mined.Cost()
}

// A search is the state of inference under one layout.
type search struct {
	in         *instance.Instance
	options    Options
	meter      *progress.Meter
	evidence   *pool.Evidence
	statistics Statistics

	stages  []Stage
	stage   int
	grammar *ir.Grammar
	pool    *pool.Pool
	// ranged says that the pool is that of the current stage.
	ranged bool
	// patience is how many more dead ends the stage may have before the next one is tried.
	patience int

	roots []*induct.Node
	// lemmas has one entry for each meaning, and offered those that are Known.
	lemmas  map[circuit.Wire]*lemma
	offered []*lemma
	// supports holds the Supports that are still to be tried, and broken those that failed.
	supports map[[2]string][]string
	broken   [][2]string

	// displaced holds the supports that a provisional state took from their obligations.
	displaced map[*induct.Obligation][]*induct.Node
	// uncertain says that a limit on effort may have caused a dead end of this stage.
	uncertain bool
	stuck     []*induct.CTI
	draws     uint64
	// doubted is the number of CTIs when the sample last grew for their sake.
	doubted int

	// widened counts the times that a CTI has widened each variable, and unbounded is one for which no bound
	// could be proved. extended says that the stages are the BoundStages.
	widened   map[*ir.Variable]int
	unbounded *ir.Variable
	extended  bool
}

// newSearch starts from the lemmas of an earlier search, if there was one.
func newSearch(ctx context.Context, in *instance.Instance, options Options, before *search) (*search, error) {
	defer in.Options.Meter.Enter(progress.Compile)()
	s := &search{
		in: in, options: options, meter: in.Options.Meter,
		evidence:  pool.NewEvidence(in.Machine, in.Explorer.States()),
		roots:     append([]*induct.Node{in.Frame}, in.Properties...),
		lemmas:    map[circuit.Wire]*lemma{},
		displaced: map[*induct.Obligation][]*induct.Node{},
		supports:  options.Supports,
		widened:   map[*ir.Variable]int{},
	}
	known := options.Known
	if before != nil {
		s.statistics, s.stage, s.supports, s.broken = before.statistics, before.stage, nil, before.broken
		s.widened, s.extended, s.doubted = before.widened, before.extended, before.doubted
		for _, l := range before.result(Unfinished).Lemmas {
			known = append(slices.Clip(known), l.Known)
		}
	}
	for _, k := range known {
		node, err := in.Compile(ir.Formula{Name: k.Name, Expr: k.Expr})
		if err != nil {
			return nil, err
		}
		if s.lemmas[node.Wire] == nil && !s.isRoot(node.Wire) {
			l := &lemma{node: node, claim: &pool.Claim{Wire: node.Wire}, known: k}
			s.lemmas[node.Wire], s.offered = l, append(s.offered, l)
		}
	}
	s.testLemmas()
	return s, ctx.Err()
}

func (s *search) isRoot(wire circuit.Wire) bool {
	return slices.ContainsFunc(s.roots, func(root *induct.Node) bool { return root.Wire == wire })
}

// nodeOf returns the node of a candidate, which keeps what was proved of it before.
func (s *search) nodeOf(mined *pool.Lemma) *induct.Node {
	l := s.lemmas[mined.Wire]
	if l == nil {
		l = &lemma{node: &induct.Node{Wire: mined.Wire}, claim: &mined.Claim, mined: mined}
		s.lemmas[mined.Wire] = l
	}
	l.refuted = false
	return l.node
}

// describe returns a node's name or text, for the details of a search.
func (s *search) describe(node *induct.Node) string {
	l := s.lemmas[node.Wire]
	switch {
	case l != nil && l.mined != nil && s.meter.Verbose():
		return l.mined.Template.Text(l.mined.Clause, s.options.Taken)
	case l != nil && node.Name == "":
		return l.known.Text
	}
	return cmp.Or(node.Name, "the type")
}

func (s *search) isRefuted(node *induct.Node) bool {
	l := s.lemmas[node.Wire]
	return l != nil && l.refuted
}

// test brings what is known of a lemma up to date with the evidence.
func (s *search) test(l *lemma) {
	if !l.refuted {
		refutation := s.evidence.Refute(l.claim)
		l.refuted, l.isFalse = refutation != nil, refutation != nil && !refutation.Provisional
	}
}

// testLemmas tests all that may serve as hypotheses. The others are tested when they come back.
func (s *search) testLemmas() {
	for _, l := range s.offered {
		s.test(l)
	}
	s.needed()
}

// needed returns the nodes that the roots lead to, the nearest first. On the way it opens the
// obligations whose support has been refuted.
func (s *search) needed() []*induct.Node {
	nodes := slices.Clone(s.roots)
	for _, l := range s.offered {
		if l.isRoot() && !l.refuted {
			nodes = append(nodes, l.node)
		}
	}
	seen := map[*induct.Node]bool{}
	for _, node := range nodes {
		seen[node] = true
	}
	for next := 0; next < len(nodes); next++ {
		if !nodes[next].Expanded() {
			continue
		}
		for _, o := range s.in.Obligations(nodes[next]) {
			s.openIfRefuted(o)
			for _, node := range o.Support {
				if !seen[node] {
					seen[node], nodes = true, append(nodes, node)
				}
			}
		}
	}
	return nodes
}

func (s *search) openIfRefuted(o *induct.Obligation) {
	for _, node := range o.Support {
		l := s.lemmas[node.Wire]
		if l == nil {
			continue
		}
		if s.test(l); !l.refuted {
			continue
		}
		if _, known := s.displaced[o]; !known && !l.isFalse {
			s.displaced[o] = o.Support
		}
		o.Closed, o.Support = false, nil
		return
	}
}

// withdraw forgets the provisional states, and undoes what they did to the proof.
func (s *search) withdraw() {
	s.evidence.Withdraw()
	for _, l := range s.lemmas {
		l.refuted = l.isFalse
	}
	for o, support := range s.displaced {
		o.Closed, o.Support = true, support
	}
	clear(s.displaced)
	s.testLemmas()
}

// restart opens the obligations that rest on a lemma whose own proof is unfinished, and offers the
// finished lemmas to what comes next.
func (s *search) restart() {
	needed, unfinished := s.needed(), map[*induct.Node]bool{}
	isUnfinished := func(node *induct.Node) bool { return unfinished[node] }
	for changed := true; changed; {
		changed = false
		for _, node := range needed[len(s.roots):] {
			if !unfinished[node] && (!node.Expanded() || slices.ContainsFunc(s.in.Obligations(node), func(o *induct.Obligation) bool {
				return !o.Closed || slices.ContainsFunc(o.Support, isUnfinished)
			})) {
				unfinished[node], changed = true, true
			}
		}
	}
	for _, node := range needed {
		if l := s.lemmas[node.Wire]; l != nil && !unfinished[node] && !slices.Contains(s.offered, l) {
			s.offered = append(s.offered, l)
		}
		for _, o := range s.in.Obligations(node) {
			if slices.ContainsFunc(o.Support, isUnfinished) {
				o.Closed, o.Support = false, nil
			}
		}
	}
}

// hypotheses returns the needed nodes, and after them the offered ones that are not refuted.
func (s *search) hypotheses(needed []*induct.Node) []*induct.Node {
	nodes := slices.Clone(needed[1:])
	for _, l := range s.offered {
		if !l.refuted && !slices.Contains(needed, l.node) {
			nodes = append(nodes, l.node)
		}
	}
	return nodes
}

// result describes the proof so far. It returns nil for the nil search.
func (s *search) result(outcome Outcome) *Result {
	if s == nil {
		return nil
	}
	r := &Result{Outcome: outcome, Instance: s.in, Stuck: s.stuck, Unbounded: s.unbounded, Broken: s.broken, Statistics: s.statistics}
	if s.stages != nil {
		r.Length = s.stages[s.stage].Length
	}
	for _, node := range s.needed()[len(s.roots):] {
		l := s.lemmas[node.Wire]
		known := l.known
		if l.mined != nil {
			known.Expr, known.Text = l.mined.Template.Formula(l.mined.Clause), l.mined.Template.Text(l.mined.Clause, s.options.Taken)
			node.Expr = known.Expr
		}
		r.Lemmas = append(r.Lemmas, Lemma{node, known})
	}
	for _, l := range s.offered {
		switch {
		case l.isFalse && l.known.Name != "":
			r.False = append(r.False, l.known.Name)
		case l.refuted && l.known.Pinned:
			r.Unproved = append(r.Unproved, l.known.Name)
		}
	}
	return r
}
