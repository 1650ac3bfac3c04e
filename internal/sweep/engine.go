package sweep

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/lemmine/lemmine/enumerate"
	"github.com/lemmine/lemmine/kernels"
)

// An engine is the tables of a plan on a back end. Many goroutines may search it at once.
type engine struct {
	*plan
	searches []*enumerate.Search
	bytes    uint64
}

func newEngine(ctx context.Context, evaluator kernels.Evaluator, p *plan, tables []*table) (*engine, error) {
	e := &engine{plan: p}
	for _, t := range tables {
		resident, err := evaluator.Load(ctx, t.Table)
		if err != nil {
			e.close()
			return nil, err
		}
		e.searches = append(e.searches, &enumerate.Search{Table: resident, Space: t.space, Sieve: t.sieve(), Needs: t.needs})
		e.bytes += t.bytes()
	}
	return e, nil
}

func (e *engine) close() {
	for _, search := range e.searches {
		_ = search.Table.Close() // what was found is on disk
	}
}

// search visits the survivors among the candidates [from, to) of the whole run.
func (e *engine) search(ctx context.Context, from, to uint64, visit func(section int, survivor kernels.Clause) error) (done tally, err error) {
	for part := range e.stretches(from, to) {
		s := e.Sections[part.section]
		if s.Table >= len(e.searches) {
			return done, fmt.Errorf("the plan names table %d, and the columns have %d", s.Table, len(e.searches))
		}
		count := func(survivor kernels.Clause) error {
			done.Found++
			return visit(part.section, survivor)
		}
		evaluated := part.to - part.from
		if s.Sampled {
			seed := e.Inputs.Seed + uint64(part.section)<<32
			err = e.searches[s.Table].Sample(ctx, s.Length, seed, part.from, part.to, count)
		} else {
			evaluated, err = e.searches[s.Table].Range(ctx, s.Length, part.from, part.to, count)
		}
		if err != nil {
			return done, err
		}
		done.Candidates, done.Evaluated = done.Candidates+part.to-part.from, done.Evaluated+evaluated
	}
	return done, nil
}

// An Estimate is what the pieces that remain should cost. It leaves out the merge.
type Estimate struct {
	Candidates uint64  `json:"candidates"`
	Seconds    float64 `json:"seconds"`
	Memory     uint64  `json:"memory_bytes"`
	// Survivors includes the tautologies, which the merge drops.
	Survivors uint64 `json:"survivors"`
}

const (
	// An estimate times up to trials stretches of the space, for up to trialTime, and reads at most
	// one candidate in trialShare.
	trials     = 1 << 10
	trialSize  = 1 << 17
	trialShare = 64
	trialTime  = time.Second
	// baseBytes and workerBytes are about the memory of the program, and of a worker's batches.
	baseBytes   = 100 << 20
	workerBytes = 16 << 20
)

// estimate times stretches that are spread over the space by the golden ratio, so that any first few are even.
func (e *engine) estimate(ctx context.Context, candidates uint64, workers int) (*Estimate, error) {
	size, started := min(e.Candidates/(trials*trialShare)+1, trialSize), time.Now()
	var tried tally
	for trial := uint64(1); trial <= min(trials, e.Candidates/trialShare+1) && time.Since(started) < trialTime; trial++ {
		_, place := math.Modf(float64(trial) * math.Phi)
		from := uint64(place * float64(e.Candidates))
		done, err := e.search(ctx, from, from+size, func(int, kernels.Clause) error { return nil })
		if err != nil {
			return nil, err
		}
		tried.add(done)
	}
	scale := float64(candidates) / float64(max(tried.Candidates, 1))
	return &Estimate{
		Candidates: candidates,
		Seconds:    time.Since(started).Seconds() * scale / float64(workers),
		Memory:     baseBytes + e.bytes + uint64(workers)*workerBytes,
		Survivors:  uint64(float64(tried.Found) * scale),
	}, nil
}
