// Package unbounded proves with Z3 that an invariant is inductive for all values of a spec's constants.
//
// The theorem is about the spec as written: no state constraint and no replaced definition applies. Its
// conditions are the spec's ASSUMEs and Result.Assumptions.
package unbounded

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"
	"time"

	"github.com/lemmine/lemmine/internal/smt"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
)

// DefaultLimit is the time that one query may take.
const DefaultLimit = 10 * time.Second

// DefinedName is the claim, part of every proof, that a step uses no value that TLA+ leaves unspecified.
const DefinedName = "(defined)"

// A Claim is a conjunct of the invariant.
type Claim struct {
	Name string
	Expr *ir.Expr
	// Type marks the type invariant. It is proved like the others, and supports every obligation.
	Type bool
	// Support gives, by action name, the other claims that sufficed on the instance. It is only a hint.
	Support map[string][]string
	// Descents is set by a proof. It gives, by action name, the claims of whose premises it took a least case.
	Descents map[string][]string
}

// Options are the settings of a proof. The zero value is usable.
type Options struct {
	// Z3 is the solver's path. Empty means the one on PATH.
	Z3 string
	// Limit is the time that one query may take.
	Limit   time.Duration
	Workers int
	// Assume holds the user's further assumptions, as TLA+ over the constants.
	Assume []string
	// Pinned names the constants that the user fixed, as in sizes.Options. It affects only Result.Instances.
	Pinned []string
	// Tried holds the Constants of the instances that Result.Instances is to leave out.
	Tried [][]string
	// Hasty stops a proof as soon as an obligation seems false or hard, for a caller who can change the claims.
	Hasty bool
	// Memory, if set, spares a proof the queries that an earlier one has run.
	Memory *Memory
	// Invariant names the formula of which the claims are the verify.Conjuncts, if there is one.
	Invariant string
	// KeepDir, if set, is a folder that gets an SMT-LIB file for each obligation.
	KeepDir string
	// Refinements names those of the model's that the claims must imply, each with a Support as in a Claim.
	Refinements map[string]map[string][]string
}

// An Obligation is one that stayed open.
type Obligation struct {
	// Claim is the name of a claim or a refinement, or DefinedName. Action is that of an action, or "Init".
	Claim, Action string
	Reason        string
}

// A Result says how far a proof got.
type Result struct {
	// Proved says that every claim holds in every reachable state, under the assumptions.
	Proved bool
	Open   []Obligation
	// Assumptions are the conditions beyond the spec's ASSUMEs, as TLA+ that a module extending it can ASSUME.
	// They may use Integers and FiniteSets.
	Assumptions []string
	// Instances are some on which an open obligation seems to be false. Only a hasty proof seeks them.
	Instances []Instance
	// Hasty says that the proof stopped early, and might succeed without Options.Hasty.
	Hasty bool
	// Claims are the given ones, with all others as the Support where the given one did not suffice.
	Claims []Claim
	// Obligations counts them all, and Queries the runs of the solver.
	Obligations, Queries int
}

// Prove decides whether the claims together are inductive at every size. An obligation that cannot be
// translated or decided is open. An error is a missing or broken solver, a bad assumption, or that of ctx.
func Prove(ctx context.Context, m *model.Model, claims []Claim, options Options) (*Result, error) {
	p, err := newProof(ctx, m, claims, options)
	if err != nil {
		return nil, err
	}
	if err := p.checkConsistent(ctx); err != nil {
		return nil, err
	}
	hasty, err := p.decideAll(ctx)
	if err != nil {
		return nil, err
	}
	result := &Result{Obligations: len(p.obligations), Claims: p.supported(), Hasty: hasty}
	// Those that seem false come first, as the others may only have had no time.
	for _, seemsFalse := range []bool{true, false} {
		for _, o := range p.obligations {
			if o.proof == nil && (o.seemsFalse() || o.broken == nil) == seemsFalse {
				result.Open = append(result.Open, Obligation{o.claim, o.step.Name, cmp.Or(o.reason, "not tried, as another failed")})
			}
		}
	}
	if result.Proved = len(result.Open) == 0; result.Proved {
		err = p.dropNeedlessFacts(ctx)
	} else if options.Hasty {
		result.Instances, err = p.otherInstances(ctx)
	}
	if err != nil {
		return nil, err
	}
	result.Assumptions, result.Queries = p.assumptions(), int(p.queries.Load())
	return result, p.keep()
}

func newProof(ctx context.Context, m *model.Model, claims []Claim, options Options) (*proof, error) {
	solver, err := smt.FindZ3(options.Z3)
	if err != nil {
		return nil, err
	}
	if m.Init == nil || len(claims) == 0 {
		return nil, errors.New("a proof needs an initial predicate, a next-state relation and a claim")
	}
	options.Limit, options.Workers = cmp.Or(max(options.Limit, 0), DefaultLimit), cmp.Or(max(options.Workers, 0), runtime.GOMAXPROCS(0))
	written, err := m.AsWritten()
	if err != nil {
		return nil, err
	}
	formulas, err := restate(claims, m, written)
	if err != nil {
		return nil, err
	}
	mentioned := slices.Clone(formulas)
	refinements, _ := written.Refinements()
	refinements = slices.DeleteFunc(refinements, func(r ir.Refinement) bool { _, asked := options.Refinements[r.Name]; return !asked })
	if len(refinements) != len(options.Refinements) {
		return nil, errors.New("without the replaced definitions, a property is no longer a refinement")
	}
	for _, refinement := range refinements {
		mentioned = append(mentioned, refinement.Init, refinement.Step)
	}
	known, err := newPremises(ctx, m, written, mentioned, options.Assume)
	if err != nil {
		return nil, err
	}
	var typeInvariant []*ir.Expr
	for i, claim := range claims {
		if claim.Type {
			typeInvariant = append(typeInvariant, formulas[i])
		}
	}
	p := &proof{options: options, solver: solver, claims: claims, refinements: refinements, premises: known}
	p.system = smt.NewSystem(ctx, withoutConfiguredActions(written.Spec), known.constants, ir.And(typeInvariant...))
	p.translate(formulas)
	names, err := configuredOnly(m, written, options.Invariant)
	for _, name := range names {
		p.obligations = append(p.obligations, &obligation{
			claim: name, index: -1, step: p.system.Steps[0], reason: "its conjuncts come from the configuration, and not from the spec as written",
		})
	}
	return p, cmp.Or(err, ctx.Err())
}

// restate returns the claims, which were resolved in m, as formulas of the spec as written.
func restate(claims []Claim, m, written *model.Model) (formulas []*ir.Expr, err error) {
	for _, claim := range claims {
		e := claim.Expr
		if written != m {
			if e, err = written.Expr(source.New(claim.Name, ir.Printer{Taken: m.Declares}.Print(e))); err != nil {
				return nil, err
			}
		}
		formulas = append(formulas, e)
	}
	return formulas, nil
}

// supported returns the claims with the supports that their proofs used.
func (p *proof) supported() []Claim {
	claims := slices.Clone(p.claims)
	for i := range claims {
		claims[i].Support, claims[i].Descents = map[string][]string{}, map[string][]string{}
	}
	for _, o := range p.obligations {
		if o.index < 0 || o.step.Initial {
			continue
		}
		// A claim may have two obligations for a step: to be true, and to be defined.
		record := func(names map[string][]string, k int) {
			if !slices.Contains(names[o.step.Name], claims[k].Name) {
				names[o.step.Name] = append(names[o.step.Name], claims[k].Name)
			}
		}
		for _, k := range p.hypotheses(o, o.proof == nil || o.proof.allClaims) {
			if k != o.index {
				record(claims[o.index].Support, k)
			}
			if o.proof != nil && o.proof.induction && len(o.least[k]) > 0 {
				record(claims[o.index].Descents, k)
			}
		}
	}
	return claims
}
