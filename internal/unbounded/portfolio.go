package unbounded

// Z3 decides most obligations at once, and of the rest it is hard to say which style will do. So every
// obligation first gets a short try with a few strategies, and only then longer ones with all.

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
	// induction keeps of each hypothesis that descends over the integers only its least cases.
	induction bool
	// instantiated keeps the quantifiers from Z3, which gets instances of them.
	instantiated bool
	style        smt.Style
	// settings are parameters of Z3, with spaces between.
	settings string
}

// implies reports whether the query of one strategy says all that that of another does.
func (s strategy) implies(other strategy) bool {
	return (s.allClaims || !other.allClaims) && (s.thorough || !other.thorough) && (!s.induction || other.induction)
}

var (
	// fullest is the strategy whose query says the most.
	fullest     = strategy{allClaims: true, thorough: true}
	byInduction = strategy{instantiated: true, induction: true}
)

const (
	// manyModels has Z3 draw several instances of a quantifier from each candidate model.
	manyModels = "smt.mbqi.max_cexs=10"
	// breadthFirst has it put off the instances that are far from the goal.
	breadthFirst = "smt.qi.eager_threshold=5 smt.qi.lazy_threshold=100"
)

var strategies = []strategy{
	{},
	{instantiated: true},
	byInduction,
	{style: smt.Guided},
	{allClaims: true, instantiated: true, induction: true},
	{allClaims: true, instantiated: true},
	{allClaims: true, thorough: true, instantiated: true},
	{style: smt.Broad, settings: breadthFirst},
	{style: smt.Abbreviated, settings: manyModels},
	{allClaims: true},
	{allClaims: true, style: smt.Guided},
	{allClaims: true, style: smt.Broad, settings: breadthFirst},
	fullest,
	{thorough: true, style: smt.Guided},
}

// batchSize is how many obligations one run of the solver skims, and hastyBatchSize after how many a hasty
// proof looks whether to go on. Neither depends on the workers, so that the outcome does not.
const batchSize, hastyBatchSize = 32, 4

// glanced is how many strategies the first round tries, or a hasty proof in any, unless it finds a model.
const glanced = 4

// An effort is Z3's count of its own work, of which it does about two million a second. Unlike a time, it
// gives the same answer on a busy machine. Zero is no limit but the time.
type effort int

const (
	skimming effort = 30_000
	glance   effort = 100_000
	brief    effort = 1_000_000
	steady   effort = 6_000_000
	// evaluations is how many terms are evaluated in the search for instances, in the time of one unit.
	evaluations = 20
)

var rounds = []effort{glance, brief, steady, 0}

// A success is how an obligation was closed.
type success struct {
	strategy
	// facts are the places of the proposals that it used.
	facts  []int
	effort effort
	// script is the query as Z3 got it, if the strategy is instantiated.
	script string
}

// attempt runs one query. A formula that is too large to write is unknown.
func (p *proof) attempt(ctx context.Context, o *obligation, s strategy, facts []int, limit effort) (*success, smt.Answer, error) {
	q := p.query(o, s, facts)
	answer, err := p.options.Memory.recall(q, s, limit, func() (smt.Answer, error) { return p.check(ctx, q, limit, s) })
	if err != nil || answer.Verdict != smt.Unsatisfiable {
		return nil, answer, err
	}
	return newSuccess(s, facts, limit, answer), answer, nil
}

func newSuccess(s strategy, facts []int, limit effort, answer smt.Answer) *success {
	won := &success{strategy: s, effort: limit, script: answer.Script}
	for _, i := range answer.Used {
		won.facts = append(won.facts, facts[i])
	}
	return won
}

// skim closes the easy obligations, many with each run of the solver.
func (p *proof) skim(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(p.options.Workers)
	for batch := range slices.Chunk(slices.DeleteFunc(p.open(), (*obligation).hopeless), batchSize) {
		group.Go(func() error {
			queries := make([]*smt.Query, len(batch))
			for i, o := range batch {
				queries[i] = p.query(o, strategy{}, p.everyFact())
			}
			p.queries.Add(1)
			answers, err := p.solver.Skim(ctx, queries, p.options.Limit, fmt.Sprintf("rlimit=%d", skimming))
			for i, answer := range answers {
				if answer.Verdict == smt.Unsatisfiable {
					batch[i].proof = newSuccess(strategy{}, p.everyFact(), glance, answer)
				}
			}
			return err
		})
	}
	return group.Wait()
}

func (p *proof) open() []*obligation {
	return slices.DeleteFunc(slices.Clone(p.obligations), func(o *obligation) bool { return o.proof != nil })
}

func (p *proof) check(ctx context.Context, q *smt.Query, limit effort, s strategy) (smt.Answer, error) {
	if p.queries.Add(1); s.instantiated {
		return p.solver.Instantiate(ctx, q, p.options.Limit, evaluations*int(limit))
	}
	answer, err := p.solver.Check(ctx, q, p.options.Limit, strings.Fields(fmt.Sprintf("rlimit=%d %s", limit, s.settings))...)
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

func anyImplies(all []strategy, s strategy) bool {
	return slices.ContainsFunc(all, func(other strategy) bool { return other.implies(s) })
}

// hopeless reports whether no more time can close an obligation.
func (o *obligation) hopeless() bool { return o.broken == nil || anyImplies(o.refuted, fullest) }

// seemsFalse reports whether an open obligation has a model, or a structure that looks like one.
func (o *obligation) seemsFalse() bool {
	return o.proof == nil && anyImplies(slices.Concat(o.refuted, o.doubted), strategy{allClaims: true})
}

// decideAll reports whether it stopped in haste, where more time might still have given a proof.
func (p *proof) decideAll(ctx context.Context) (hasty bool, err error) {
	if err := p.skim(ctx); err != nil {
		return false, err
	}
	some := func(test func(*obligation) bool) bool { return slices.ContainsFunc(p.open(), test) }
	for _, limit := range rounds {
		// Once the proof has failed, the long rounds would only shorten the list of open obligations.
		if limit != glance && some((*obligation).hopeless) || limit != glance && limit != brief && some((*obligation).seemsFalse) {
			break
		}
		size := len(p.obligations)
		if p.options.Hasty {
			size = hastyBatchSize
		}
		for batch := range slices.Chunk(p.open(), size) {
			if err := p.decideEach(ctx, batch, limit); err != nil {
				return false, err
			}
			hard := limit != glance && slices.ContainsFunc(batch, func(o *obligation) bool { return o.proof == nil })
			if p.options.Hasty && (hard || some((*obligation).seemsFalse)) {
				return !some((*obligation).hopeless), nil
			}
		}
	}
	return false, nil
}

// decideEach leaves off once an obligation has had all the time that it will get.
func (p *proof) decideEach(ctx context.Context, batch []*obligation, limit effort) error {
	var failed atomic.Bool
	return p.each(ctx, batch, func(ctx context.Context, o *obligation) error {
		if o.broken == nil || failed.Load() {
			return nil
		}
		err := p.decide(ctx, o, limit)
		if o.proof == nil && limit == 0 || o.seemsFalse() && limit != glance && !p.options.Hasty {
			failed.Store(true)
		}
		return err
	})
}

func (p *proof) decide(ctx context.Context, o *obligation, limit effort) error {
	whole := len(p.hypotheses(o, false)) == len(p.hypotheses(o, true))
	var tried []strategy
	order := strategies
	if limit != glance {
		// Where a hypothesis descends, the others seldom end before their limit.
		order = append([]strategy{byInduction}, order...)
	}
	for _, s := range order {
		late := slices.Index(strategies, s) >= glanced
		if late && len(o.refuted)+len(o.doubted) == 0 && (limit == glance || p.options.Hasty) {
			break
		}
		s.allClaims = s.allClaims || whole
		// A model of a query is a model of any query that says less. If it is only a structure, Z3 itself may
		// yet find the terms that it lacks, but more claims are the likelier cure.
		doubted := anyImplies(o.doubted, s) && (s.instantiated || !s.allClaims && !o.seemsFalse() || p.options.Hasty && late)
		if slices.Contains(tried, s) || doubted || anyImplies(o.refuted, s) || s.induction && !p.descends(o, s.allClaims) {
			continue
		}
		tried = append(tried, s)
		won, answer, err := p.attempt(ctx, o, s, p.everyFact(), limit)
		if o.proof = won; won != nil || err != nil {
			return err
		}
		if answer.Verdict == smt.Satisfiable {
			o.refuted = append(o.refuted, s)
		} else if answer.Model != nil {
			o.doubted = append(o.doubted, s)
		}
	}
	switch {
	case !o.seemsFalse():
		o.reason = "Z3 found neither a proof nor a counterexample within its limits"
	case !anyImplies(o.refuted, strategy{allClaims: true}):
		o.reason = "Z3 found no proof, and what looks like a counterexample to induction"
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
	answer, err := p.check(ctx, q, steady, strategy{})
	if answer.Verdict == smt.Unsatisfiable {
		return errors.New("the assumptions contradict each other once the configuration's replaced definitions are undone")
	}
	return err
}
