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
func (e *engine) search(ctx context.Context, by *scribe, from, to uint64, visit func(section int, found record) error) (done tally, err error) {
	for part := range e.stretches(from, to) {
		s := e.Sections[part.section]
		if s.Table >= len(e.searches) {
			return done, fmt.Errorf("the plan names table %d, and the columns have %d", s.Table, len(e.searches))
		}
		keep := func(survivor kernels.Clause) error {
			line, err := by.write(ctx, s.Table, survivor, &done)
			if line == nil || err != nil {
				return err
			}
			return visit(part.section, record{survivor, line})
		}
		evaluated := part.to - part.from
		if s.Sampled {
			seed := e.Inputs.Seed + uint64(part.section)<<32
			err = e.searches[s.Table].Sample(ctx, s.Length, seed, part.from, part.to, keep)
		} else {
			evaluated, err = e.searches[s.Table].Range(ctx, s.Length, part.from, part.to, keep)
		}
		if err != nil {
			return done, err
		}
		done.Candidates, done.Evaluated = done.Candidates+part.to-part.from, done.Evaluated+evaluated
	}
	return done, nil
}

// An Estimate is what the pieces that remain should cost.
type Estimate struct {
	Candidates uint64  `json:"candidates"`
	Seconds    float64 `json:"seconds"`
	Memory     uint64  `json:"memory_bytes"`
	Survivors  uint64  `json:"survivors"`
	Disk       uint64  `json:"disk_bytes"`
}

const (
	// An estimate times up to trials stretches of the space, and reads at most one candidate in
	// trialShare. It goes on beyond trialTime only while it takes less than that share of the sweep.
	trials       = 1 << 10
	trialSize    = 1 << 17
	trialShare   = 128
	trialTime    = time.Second / 2
	longestTrial = 5 * time.Second
	// baseBytes and workerBytes are about the memory of the program, and of a worker's batches and circuit.
	baseBytes   = 100 << 20
	workerBytes = 128 << 20
)

// estimate times stretches that are spread over the space by the golden ratio, so that any first few are even.
func (e *engine) estimate(ctx context.Context, by *scribe, candidates uint64, workers int) (*Estimate, error) {
	size, started := min(e.Candidates/(trials*trialShare)+1, trialSize), time.Now()
	var tried tally
	written := 0
	for trial := uint64(1); trial <= min(trials, e.Candidates/trialShare+1); trial++ {
		if spent := time.Since(started); spent > longestTrial || spent > trialTime && tried.Candidates > candidates/uint64(workers)/trialShare {
			break
		}
		_, place := math.Modf(float64(trial) * math.Phi)
		from := uint64(place * float64(e.Candidates))
		done, err := e.search(ctx, by, from, from+size, func(_ int, found record) error {
			written += 2 * len(found.line) // in its piece, and in the result
			return nil
		})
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
		Disk:       e.bytes + uint64(min(float64(written)*scale, maxCandidates)),
	}, nil
}
