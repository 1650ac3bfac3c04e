package unbounded

// Z3 decides most obligations at once, and of the rest it is hard to say which style will do. So every
// obligation first gets a short try with each strategy, and only then longer ones.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/lemmine/lemmine/internal/smt"
)

// A strategy is one way to put an obligation to the solver.
type strategy struct {
	allClaims, thorough bool
	style               smt.Style
	// settings are parameters of Z3, with spaces between.
	settings string
}

const (
	// manyModels has Z3 draw several instances of a quantifier from each candidate model.
	manyModels = "smt.mbqi.max_cexs=10"
	// breadthFirst has it put off the instances that are far from the goal.
	breadthFirst = "smt.qi.eager_threshold=5 smt.qi.lazy_threshold=100"
)

var strategies = []strategy{
	{},
	{style: smt.Guided},
	{style: smt.Broad, settings: breadthFirst},
	{style: smt.Abbreviated, settings: manyModels},
	{allClaims: true},
	{allClaims: true, style: smt.Guided},
	{allClaims: true, style: smt.Broad, settings: breadthFirst},
	{allClaims: true, thorough: true},
	{thorough: true, style: smt.Guided},
}

// glanced is how many strategies the first round tries, unless it finds a model.
const glanced = 2

// An effort is Z3's count of its own work, of which it does about two million a second. Unlike a time, it
// gives the same answer on a busy machine. Zero is no limit but the time.
type effort int

const (
	glance effort = 100_000
	brief  effort = 1_000_000
	steady effort = 6_000_000
)

var rounds = []effort{glance, brief, steady, 0}

// A success is how an obligation was closed.
type success struct {
	strategy
	// facts are the places of the proposals that it used.
	facts  []int
	effort effort
}

// attempt runs one query. A formula that is too large to write is unknown.
func (p *proof) attempt(ctx context.Context, o *obligation, s strategy, facts []int, limit effort) (*success, smt.Verdict, error) {
	answer, err := p.check(ctx, p.query(o, s, facts), limit, s.settings)
	if err != nil || answer.Verdict != smt.Unsatisfiable {
		return nil, answer.Verdict, err
	}
	won := &success{strategy: s, effort: limit}
	for _, i := range answer.Used {
		won.facts = append(won.facts, facts[i])
	}
	return won, answer.Verdict, nil
}

func (p *proof) check(ctx context.Context, q *smt.Query, limit effort, settings string) (smt.Answer, error) {
	p.queries.Add(1)
	answer, err := p.solver.Check(ctx, q, p.options.Limit, strings.Fields(fmt.Sprintf("rlimit=%d %s", limit, settings))...)
	if errors.Is(err, smt.ErrTooLarge) {
		return smt.Answer{Verdict: smt.Unknown}, nil
	}
	return answer, err
}

func (p *proof) each(ctx context.Context, obligations []*obligation, work func(context.Context, *obligation) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(p.options.Workers)
	for _, o := range obligations {
		group.Go(func() error { return work(ctx, o) })
	}
	return group.Wait()
}

// hopeless reports whether no more time can close an obligation.
func (o *obligation) hopeless() bool {
	return o.broken == nil || slices.ContainsFunc(o.refuted, func(s strategy) bool { return s.allClaims && s.thorough })
}

func (p *proof) decideAll(ctx context.Context) error {
	for round, limit := range rounds {
		open := slices.DeleteFunc(slices.Clone(p.obligations), func(o *obligation) bool { return o.proof != nil })
		// Once the proof has failed, the long rounds would only shorten the list of open obligations.
		if round > 1 && slices.ContainsFunc(open, (*obligation).hopeless) {
			break
		}
		var failed atomic.Bool
		err := p.each(ctx, open, func(ctx context.Context, o *obligation) error {
			if o.broken == nil || failed.Load() {
				return nil
			}
			err := p.decide(ctx, o, limit)
			if o.proof == nil && limit == 0 {
				failed.Store(true)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *proof) decide(ctx context.Context, o *obligation, limit effort) error {
	whole := len(p.hypotheses(o, false)) == len(p.hypotheses(o, true))
	var tried []strategy
	for i, s := range strategies {
		if limit == glance && i >= glanced && len(o.refuted) == 0 {
			break
		}
		s.allClaims = s.allClaims || whole
		// A model of a query is a model of any query that says less.
		weaker := func(r strategy) bool { return (r.allClaims || !s.allClaims) && (r.thorough || !s.thorough) }
		if slices.Contains(tried, s) || slices.ContainsFunc(o.refuted, weaker) {
			continue
		}
		tried = append(tried, s)
		won, verdict, err := p.attempt(ctx, o, s, p.everyFact(), limit)
		if o.proof = won; won != nil || err != nil {
			return err
		}
		if verdict == smt.Satisfiable {
			o.refuted = append(o.refuted, s)
		}
	}
	switch {
	case !slices.ContainsFunc(o.refuted, func(s strategy) bool { return s.allClaims }):
		o.reason = "Z3 found neither a proof nor a counterexample within its limits"
	case o.undefined:
		o.reason = "Z3 found a state in which this may use an unspecified value, such as a function outside its domain"
	default:
		o.reason = "Z3 found a counterexample to induction, which may be unreachable"
	}
	return nil
}

// dropNeedlessFacts tries to do without each proposal in turn, since Z3 may use more than it must.
func (p *proof) dropNeedlessFacts(ctx context.Context) error {
	for _, fact := range slices.Backward(p.usedFacts()) {
		others := slices.DeleteFunc(p.usedFacts(), func(i int) bool { return i == fact })
		var needed atomic.Bool
		err := p.each(ctx, p.restingOn(fact), func(ctx context.Context, o *obligation) error {
			if needed.Load() {
				return nil
			}
			won, _, err := p.attempt(ctx, o, o.proof.strategy, others, 2*cmp.Or(o.proof.effort, steady))
			if won != nil {
				o.proof = won
			} else {
				needed.Store(true)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// checkConsistent guards against assumptions that the instance satisfies only thanks to a replaced definition.
func (p *proof) checkConsistent(ctx context.Context) error {
	if !p.doubtful {
		return nil
	}
	q := &smt.Query{Formulas: slices.Concat(p.given, p.proposed)}
	answer, err := p.check(ctx, q, steady, "")
	if answer.Verdict == smt.Unsatisfiable {
		return errors.New("the assumptions contradict each other once the configuration's replaced definitions are undone")
	}
	return err
}
