package unbounded

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync/atomic"

	"github.com/lemmine/lemmine/internal/smt"
	"github.com/lemmine/lemmine/internal/tla/ir"
)

type proof struct {
	options Options
	solver  smt.Z3
	system  *smt.System
	claims  []Claim
	// refinements are read as written, and are never assumed.
	refinements []ir.Refinement
	*premises

	// holds and defined have each claim before a step, or nil if it could not be translated.
	holds, defined []*smt.Term
	// descents follows claims.
	descents [][]smt.Descent
	// given are the assumptions of every query, and proposed follows premises.proposals.
	given, proposed []*smt.Term
	obligations     []*obligation
	queries         atomic.Int64
}

// An obligation says that a step does not break a claim. Where the claim may be undefined after the step,
// that is an obligation of its own.
type obligation struct {
	claim string
	// index is the claim's place, or -1 for DefinedName and a refinement.
	index int
	step  *smt.Step
	// support names the claims to try first for a refinement.
	support []string
	// broken says that the step breaks the claim. It is nil if that could not be translated.
	broken []*smt.Term
	// witnessed is the last of broken with names for its witnesses. least holds, by the place of a claim, the
	// formulas that end its descents at those witnesses.
	witnessed *smt.Term
	least     map[int][]*smt.Term
	// undefined says that broken is about an unspecified value.
	undefined bool

	// proof is nil while the obligation is open, and reason then says why.
	proof  *success
	reason string
	// refuted holds the strategies that gave a model, and doubted those that ran out of instances.
	refuted, doubted []strategy
}

func (p *proof) translate(formulas []*ir.Expr) {
	for _, step := range p.system.Steps {
		if step.Err != nil {
			p.obligations = append(p.obligations, &obligation{claim: DefinedName, index: -1, step: step, reason: step.Err.Error()})
		}
	}
	if len(p.obligations) > 0 {
		return
	}
	refusals := make([]error, len(formulas))
	p.holds, p.defined = make([]*smt.Term, len(formulas)), make([]*smt.Term, len(formulas))
	p.descents = make([][]smt.Descent, len(formulas))
	for i, formula := range formulas {
		var before smt.Reading
		if before, refusals[i] = p.system.Before(formula); refusals[i] == nil {
			p.holds[i], p.defined[i] = before.Truth, p.system.NotAll(before.Undefined)
			p.descents[i] = p.system.Descents(before.Truth)
		}
	}
	p.translateAssumptions()
	for _, step := range p.system.Steps {
		p.add(obligation{claim: DefinedName, index: -1, step: step, undefined: true}, step.Undefined)
		for i, claim := range p.claims {
			o := obligation{claim: claim.Name, index: i, step: step}
			after, err := p.system.After(formulas[i], step)
			if err = cmp.Or(refusals[i], err); err != nil {
				o.reason = err.Error()
				p.obligations = append(p.obligations, &o)
				continue
			}
			p.add(o, step.Taken, p.system.NotAll(after.Truth))
			o.undefined = true
			p.add(o, step.Taken, after.Undefined)
		}
		for _, refinement := range p.refinements {
			p.addRefinement(refinement, step)
		}
	}
	p.stateAtomsApart(p.system.AtomsApart())
}

func (p *proof) addRefinement(refinement ir.Refinement, step *smt.Step) {
	o := obligation{claim: refinement.Name, index: -1, step: step, support: p.options.Refinements[refinement.Name][step.Name]}
	formula, read := refinement.Step, p.system.During
	if step.Initial {
		formula, read = refinement.Init, p.system.After
	}
	reading, err := read(formula, step)
	if err != nil {
		o.reason = err.Error()
		p.obligations = append(p.obligations, &o)
		return
	}
	p.add(o, step.Taken, p.system.NotAll(reading.Truth))
	o.undefined = true
	p.add(o, step.Taken, reading.Undefined)
}

// add records an obligation, closed if it is plainly true. It leaves out one that is only about a claim
// being defined, and is plainly true.
func (p *proof) add(o obligation, broken ...*smt.Term) {
	last := len(broken) - 1
	o.broken = broken[:last]
	simpler, possible := p.system.Given(p.query(&o, strategy{}, nil).Formulas, broken[last])
	if possible {
		broken[last] = simpler
		p.prepareInduction(&o, simpler)
	} else if o.proof = (&success{}); o.undefined && o.index >= 0 {
		return
	}
	o.broken = broken
	p.obligations = append(p.obligations, &o)
}

func (p *proof) prepareInduction(o *obligation, goal *smt.Term) {
	o.least = map[int][]*smt.Term{}
	for i, descents := range p.descents {
		if len(descents) > 0 && o.witnessed == nil {
			o.witnessed = p.system.Witnessed(goal)
		}
		o.least[i] = p.system.Least(descents, o.witnessed)
	}
}

// descends reports whether an obligation can end a descent of some hypothesis.
func (p *proof) descends(o *obligation, allClaims bool) bool {
	return slices.ContainsFunc(p.hypotheses(o, allClaims), func(i int) bool { return len(o.least[i]) > 0 })
}

func (p *proof) translateAssumptions() {
	// To leave out an assumption that cannot be translated only makes a proof harder.
	for _, e := range p.granted {
		if formula, err := p.system.Assumed(e); err == nil {
			p.given = append(p.given, formula)
		}
	}
	p.proposals = slices.DeleteFunc(p.proposals, func(f fact) bool {
		formula, err := p.system.Assumed(f.expr)
		if err == nil {
			p.proposed = append(p.proposed, formula)
		}
		return err != nil
	})
}

// hypotheses returns the places of the claims that an obligation may assume.
func (p *proof) hypotheses(o *obligation, allClaims bool) []int {
	if o.step.Initial || o.broken == nil {
		return nil
	}
	var places []int
	for i, claim := range p.claims {
		supports := slices.Contains(o.support, claim.Name) || o.index >= 0 && slices.Contains(p.claims[o.index].Support[o.step.Name], claim.Name)
		if p.holds[i] != nil && (allClaims || claim.Type || i == o.index || supports) {
			places = append(places, i)
		}
	}
	return places
}

// query returns an obligation as a query, which may use the proposals at the given places.
func (p *proof) query(o *obligation, s strategy, facts []int) *smt.Query {
	q := &smt.Query{Thorough: s.thorough, Style: s.style}
	q.Comments = []string{fmt.Sprintf("unsat means: %s is %s after %s", o.claim, map[bool]string{false: "true", true: "defined"}[o.undefined], o.step.Name)}
	if o.claim == DefinedName {
		q.Comments[0] = "unsat means: " + o.step.Name + " uses no unspecified value"
	}
	if s.settings != "" {
		q.Comments = append(q.Comments, "Z3 ran with "+s.settings)
	}
	q.Formulas = slices.Clone(p.given)
	for _, i := range p.hypotheses(o, s.allClaims) {
		switch {
		case s.induction && len(o.least[i]) > 0:
			q.Formulas = append(q.Formulas, o.least[i]...)
		case !s.induction || i != o.index:
			// An induction proves the claim afresh, and its old cases would only distract the solver.
			q.Formulas = append(q.Formulas, p.holds[i])
		}
		if s.thorough || o.undefined {
			q.Formulas = append(q.Formulas, p.defined[i])
		}
	}
	q.Formulas = append(q.Formulas, o.broken...)
	if s.induction {
		q.Comments = append(q.Comments, "by induction: `least` is the least integer, from a bound up, that meets a lemma's premise, and the lemma is used there")
		q.Formulas[len(q.Formulas)-1] = o.witnessed
	}
	for _, i := range facts {
		q.Optional = append(q.Optional, p.proposed[i])
	}
	return q
}

func (p *proof) everyFact() []int {
	places := make([]int, len(p.proposed))
	for i := range places {
		places[i] = i
	}
	return places
}

// usedFacts returns the places of the proposals on which some obligation rests, in order.
func (p *proof) usedFacts() []int {
	return slices.DeleteFunc(p.everyFact(), func(i int) bool { return len(p.restingOn(i)) == 0 })
}

func (p *proof) restingOn(fact int) []*obligation {
	return slices.DeleteFunc(slices.Clone(p.obligations), func(o *obligation) bool {
		return o.proof == nil || !slices.Contains(o.proof.facts, fact)
	})
}

func (p *proof) assumptions() []string {
	texts := slices.Clone(p.stated)
	for _, i := range p.usedFacts() {
		texts = append(texts, p.proposals[i].text)
	}
	return texts
}

// certificate returns the query that closed an obligation, or the fullest one if none did.
func (p *proof) certificate(o *obligation) (string, error) {
	switch {
	case o.proof == nil:
		return p.query(o, fullest, p.everyFact()).Script()
	case o.proof.instantiated:
		return o.proof.script, nil
	}
	return p.query(o, o.proof.strategy, o.proof.facts).Script()
}

var unsafeInFileName = regexp.MustCompile(`[^A-Za-z0-9_]+`)

// keep writes the certificates.
func (p *proof) keep() error {
	if p.options.KeepDir == "" {
		return nil
	}
	if err := os.MkdirAll(p.options.KeepDir, 0o755); err != nil {
		return err
	}
	for i, o := range p.obligations {
		if o.broken == nil {
			continue
		}
		text, err := p.certificate(o)
		if err != nil {
			continue
		}
		plain := func(name string) string { return unsafeInFileName.ReplaceAllString(name, "") }
		name := fmt.Sprintf("%03d-%.60s-%.60s.smt2", i+1, plain(o.step.Name), plain(o.claim))
		if err := os.WriteFile(filepath.Join(p.options.KeepDir, name), []byte(text), 0o644); err != nil {
			return err
		}
	}
	return nil
}
