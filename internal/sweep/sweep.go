// Package sweep mines a whole space of candidates into a run directory, in pieces that any number of
// processes can share and that outlast any of them.
//
// The first process explores the spec, builds the columns and writes a plan. The plan numbers the
// candidates and cuts them into pieces. A piece depends on no other and is one file, which is
// whole or absent, so there is no other checkpoint: to resume is to do the pieces that are not there.
// The merge joins them in order.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"
	"golang.org/x/sync/errgroup"

	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/sweep/sealed"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/kernels"
)

// A Task is how much of a run one call does.
type Task int

// The tasks.
const (
	// Sweep does the missing pieces of the shard. If that is the whole run, it then merges them.
	Sweep Task = iota
	// DryRun gives the estimate, and writes nothing.
	DryRun
	// Prepare writes the plan and the columns, and gives the estimate, for Shard.Count shards to come.
	Prepare
	// Merge fails if a piece is missing.
	Merge
)

// DefaultMaxMemory limits the columns where Settings do not.
const DefaultMaxMemory = 2 << 30

// Settings are the flags of a sweep.
type Settings struct {
	Extent
	// Limits are those of the compiler. Their seed, workers and meter are not read.
	Limits instance.Options
	Task   Task
	Out    string
	Shard  Shard
	// PieceSize counts only when the plan is made. Zero chooses one.
	PieceSize uint64
	MaxMemory int64
	// Each of Workers does one piece at a time, so Evaluator should use one core for a batch.
	Workers   int
	Evaluator kernels.Evaluator
	Meter     *progress.Meter
}

// An Outcome is what a call knows of its run when it ends.
type Outcome struct {
	Facts
	// Totals is nil unless the run is merged.
	*Totals
	Estimate *Estimate `json:"estimate,omitempty"`
	// Pieces counts those of the shard, and Done those of them that are on disk.
	Pieces int `json:"pieces"`
	Done   int `json:"pieces_done"`
	// Missing are the shards that have work left, after Prepare.
	Missing  []int    `json:"missing_shards,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

// A run is one call of Run.
type run struct {
	Settings
	model   *model.Model
	dir     directory
	store   *store
	outcome Outcome
	// vocabulary and tables are nil until they are needed.
	vocabulary *vocabulary
	tables     []*table
	// scribe serves the estimate, and then the first worker.
	scribe *scribe
	// These keep memory from growing with the survivors. They are fields so that a test can reach them.
	scribeGates, sortLimit int
}

// Run does a task. The outcome says how far it got, even with an error.
func Run(ctx context.Context, m *model.Model, settings Settings) (Outcome, error) {
	r := newRun(m, settings)
	err := r.do(ctx)
	return r.outcome, err
}

func newRun(m *model.Model, settings Settings) *run {
	settings.Workers = cmp.Or(settings.Workers, runtime.GOMAXPROCS(0))
	settings.MaxMemory = cmp.Or(settings.MaxMemory, DefaultMaxMemory)
	settings.Limits.Seed, settings.Limits.Workers, settings.Limits.Meter = settings.Seed, settings.Workers, settings.Meter
	return &run{Settings: settings, model: m, dir: directory(settings.Out), scribeGates: usualScribeGates, sortLimit: usualSortLimit}
}

func (r *run) do(ctx context.Context) error {
	if err := r.Check(); err != nil {
		return err
	}
	if err := r.open(ctx); err != nil {
		return err
	}
	r.outcome.Facts, r.outcome.Warnings = r.store.Facts, r.store.Warnings
	if r.Task != DryRun && r.Shard.Count > 0 {
		if err := r.recordShards(ctx); err != nil {
			return err
		}
	}
	switch r.Task {
	case Merge:
		return r.merge(ctx)
	case Prepare:
		return r.forecast(ctx, Shard{})
	case DryRun:
		return r.forecast(ctx, r.Shard)
	}
	if err := r.sweep(ctx); err != nil || r.Shard.Count > 0 {
		return err
	}
	return r.merge(ctx)
}

func (r *run) recordShards(ctx context.Context) error {
	if r.dir.shardCount() == r.Shard.Count {
		return nil
	}
	held, err := r.dir.lock(ctx, sharedFiles, r.Meter)
	if err != nil {
		return err
	}
	defer held.release()
	return r.dir.writeJSON(held, shardsKind, r.Shard.Count)
}

// survey finds which pieces of a shard are left, and puts that in the outcome.
func (r *run) survey(ctx context.Context, shard Shard) (survey, error) {
	r.Meter.Status("checking the pieces on disk")
	found, err := r.store.survey(ctx, shard)
	r.outcome.Pieces = 0
	for piece := range r.store.pieces() {
		if shard.owns(piece) {
			r.outcome.Pieces++
		}
	}
	if err == nil {
		r.outcome.Done = r.outcome.Pieces - len(found.missing)
	}
	return found, err
}

func (r *run) forecast(ctx context.Context, shard Shard) error {
	found, err := r.survey(ctx, shard)
	if err != nil || len(found.missing) == 0 {
		return err
	}
	if r.Task == Prepare {
		r.outcome.Missing = shardsOf(found.missing, r.Shard.Count)
	}
	e, err := r.start(ctx, found.missing)
	if err == nil {
		e.close()
	}
	return err
}

// start returns the engine for some pieces, and says what they should cost.
func (r *run) start(ctx context.Context, pieces []int) (*engine, error) {
	if err := r.loadTables(ctx); err != nil {
		return nil, err
	}
	if err := r.loadVocabulary(ctx); err != nil {
		return nil, err
	}
	defer r.Meter.Enter(progress.Sweep)()
	r.scribe = newScribe(r)
	r.scribe.adopt(r.vocabulary)
	r.vocabulary = nil
	e, err := newEngine(ctx, r.Evaluator, r.store.plan, r.tables)
	if r.tables = nil; err != nil {
		return nil, err
	}
	var candidates uint64
	for _, piece := range pieces {
		from, to := r.store.bounds(piece)
		candidates += to - from
	}
	workers := min(r.Workers, len(pieces))
	estimate, err := e.estimate(ctx, r.scribe, candidates, workers)
	if err != nil {
		e.close()
		return nil, err
	}
	r.outcome.Estimate = estimate
	r.Meter.Note("%s candidates to sweep: about %s with --workers %d, %s of memory and %s of disk",
		Count(candidates), Duration(estimate.Seconds), workers, humanize.IBytes(estimate.Memory), humanize.IBytes(estimate.Disk))
	return e, nil
}

func (r *run) sweep(ctx context.Context) error {
	held, err := r.dir.lock(ctx, r.Shard.lockName(), r.Meter)
	if err != nil {
		return err
	}
	defer held.release()
	found, err := r.survey(ctx, r.Shard)
	if err != nil || len(found.missing) == 0 {
		return err
	}
	if len(found.damaged) > 0 {
		r.Meter.Note("damaged pieces are done again: %s", Ranges(found.damaged))
	}
	if r.outcome.Done > 0 {
		r.Meter.Note("resuming: %d of %d pieces are done", r.outcome.Done, r.outcome.Pieces)
	}
	e, err := r.start(ctx, found.missing)
	if err != nil {
		return err
	}
	defer e.close()
	defer r.Meter.Enter(progress.Sweep)()

	var next atomic.Int64
	finished := make(chan tally, r.Workers)
	group, ctx := errgroup.WithContext(ctx)
	for range min(r.Workers, len(found.missing)) {
		by := r.scribe
		r.scribe = newScribe(r)
		group.Go(func() error {
			for at := int(next.Add(1) - 1); at < len(found.missing); at = int(next.Add(1) - 1) {
				// A process with another count of shards may have done it meanwhile.
				done, err := r.store.readPiece(found.missing[at], 0, nil)
				if sealed.Lost(err) {
					done, err = r.store.writePiece(ctx, held, e, by, found.missing[at])
				}
				if err != nil {
					return err
				}
				finished <- done
			}
			return nil
		})
	}
	go func() {
		err = group.Wait()
		close(finished)
	}()
	r.showProgress(finished, found.done.Found)
	return err
}

// showProgress counts pieces until the channel is closed.
func (r *run) showProgress(finished <-chan tally, foundBefore uint64) {
	var sum tally
	started := time.Now()
	for done := range finished {
		sum.add(done)
		r.outcome.Done++
		seconds := max(time.Since(started).Seconds(), 1e-9)
		rate := float64(sum.Candidates) / seconds
		r.Meter.Status("%d of %d pieces, %.2g candidates/s (%.2g evaluated), %s survivors, %s left",
			r.outcome.Done, r.outcome.Pieces, rate, float64(sum.Evaluated)/seconds, Count(foundBefore+sum.Found),
			Duration(float64(r.outcome.Estimate.Candidates-sum.Candidates)/rate))
	}
}

// Count writes a number with commas.
func Count(n uint64) string { return humanize.Comma(int64(n)) }

// Duration writes a number of seconds roughly.
func Duration(seconds float64) string {
	for _, unit := range []struct {
		seconds float64
		name    string
	}{{365 * 86400, "years"}, {86400, "days"}, {3600, "h"}, {60, "min"}} {
		if seconds >= 2*unit.seconds {
			return fmt.Sprintf("%.1f %s", seconds/unit.seconds, unit.name)
		}
	}
	return fmt.Sprintf("%.0f s", max(seconds, 1))
}

// errOtherVersion is for a run whose inputs are the same, but not what this program makes of them.
var errOtherVersion = errors.New("was begun by a version of lemmine that makes other columns of this spec: finish it with that version, or choose another --out")
