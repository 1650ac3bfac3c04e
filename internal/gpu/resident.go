package gpu

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/gpuproto"
	"github.com/lemmine/lemmine/internal/tables"
	"github.com/lemmine/lemmine/kernels"
)

var errMalformed = errors.New("the worker's answer does not fit the batch")

type resident struct {
	*Evaluator
	table kernels.Table
	local kernels.Resident
	// Scores are of the columns as they are, so they need a view of their own if planes are folded.
	clauses, columns *view
	loadOnly         bool
}

// Load sends nothing: a device gets the table with its first batch.
func (e *Evaluator) Load(ctx context.Context, table kernels.Table) (kernels.Resident, error) {
	local, err := e.cpu.Load(ctx, table)
	if err != nil {
		return nil, err
	}
	r := &resident{Evaluator: e, table: table, local: local, clauses: newView(table, len(e.devices))}
	if r.columns = r.clauses; len(table.Shape.Reduced())%2 == 0 {
		r.columns = newView(kernels.Table{Bits: table.Bits}, len(e.devices))
	}
	return r, nil
}

func (r *resident) Close() error {
	r.clauses.close()
	r.columns.close()
	return r.local.Close()
}

// LoadOnly makes the devices read the memory that they would read in a Sweep with no early exit,
// which is the ceiling for its speed. The table must be from an Evaluator of this package, and
// have one plane of ones.
func LoadOnly(ctx context.Context, table kernels.Resident, batch []kernels.Run) error {
	loading := *table.(*resident)
	loading.loadOnly = true
	_, err := loading.Sweep(ctx, batch)
	return err
}

// survivors gathers those of the spans, which finish in any order.
type survivors[Index int | uint64] struct {
	mutex  sync.Mutex
	bySpan map[uint64][]Index
}

func (f *survivors[Index]) add(s span, indices []Index) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.bySpan == nil {
		f.bySpan = map[uint64][]Index{}
	}
	if len(indices) > 0 {
		f.bySpan[s.from] = indices
	}
}

// accept adds a device's positions among the candidates [first, end).
func (f *survivors[Index]) accept(s span, positions []uint64, first, end Index) error {
	indices := make([]Index, len(positions))
	for i, position := range positions {
		if position >= uint64(end-first) || i > 0 && position <= positions[i-1] {
			return errMalformed
		}
		indices[i] = first + Index(position)
	}
	f.add(s, indices)
	return nil
}

func (f *survivors[Index]) inOrder() (indices []Index) {
	for _, from := range slices.Sorted(maps.Keys(f.bySpan)) {
		indices = append(indices, f.bySpan[from]...)
	}
	return indices
}

func (r *resident) Sweep(ctx context.Context, batch []kernels.Run) ([]int, error) {
	candidates, err := r.table.CheckRuns(batch)
	if err != nil {
		return nil, err
	}
	// A run is a start, two bounds and a prefix of about four literals.
	j := &job{view: r.clauses, units: uint64(len(batch)), bytes: 16}
	j.blocks = r.clauses.blocks * (1 + float64(candidates)/float64(max(1, len(batch))))
	if r.staysOnCPU(j) {
		return r.local.Sweep(ctx, batch)
	}
	starts := make([]int, len(batch)+1)
	for i, run := range batch {
		starts[i+1] = starts[i] + int(run.To-run.From)
	}
	var found survivors[int]
	j.onCPU = func(ctx context.Context, s span) error {
		positions, err := r.local.Sweep(ctx, batch[s.from:s.to])
		for i := range positions {
			positions[i] += starts[s.from]
		}
		found.add(s, positions)
		return err
	}
	j.request = func(s span) *gpuproto.Request {
		runs := batch[s.from:s.to]
		return &gpuproto.Request{
			Sweep: gpuproto.PackRuns(len(runs), func(i int) kernels.Run { return runs[i] }), LoadOnly: r.loadOnly,
		}
	}
	j.accept = func(s span, words []uint64) error { return found.accept(s, words, starts[s.from], starts[s.to]) }
	if err := r.share(ctx, j); err != nil {
		return nil, err
	}
	return found.inOrder(), nil
}

func (r *resident) SweepSubsets(ctx context.Context, batch kernels.Subsets) ([]uint64, error) {
	if err := r.table.CheckSubsets(batch); err != nil {
		return nil, err
	}
	// Only survivors cross the pipe, and they are about one in a thousand.
	j := &job{view: r.clauses, units: batch.To - batch.From, blocks: r.clauses.blocks, bytes: 8.0 / 1024}
	if batch.Sampled {
		j.blocks *= float64(batch.Length)
	}
	if r.staysOnCPU(j) {
		return r.local.SweepSubsets(ctx, batch)
	}
	part := func(s span) *kernels.Subsets {
		part := batch
		part.From, part.To = batch.From+s.from, batch.From+s.to
		return &part
	}
	var found survivors[uint64]
	j.onCPU = func(ctx context.Context, s span) error {
		indices, err := r.local.SweepSubsets(ctx, *part(s))
		found.add(s, indices)
		return err
	}
	j.request = func(s span) *gpuproto.Request { return &gpuproto.Request{Subsets: part(s)} }
	j.accept = func(s span, words []uint64) error { return found.accept(s, words, batch.From+s.from, batch.From+s.to) }
	if err := r.share(ctx, j); err != nil {
		return nil, err
	}
	return found.inOrder(), nil
}

func (r *resident) Falsified(ctx context.Context, clauses []kernels.Clause) (*bitset.Matrix, error) {
	if err := r.table.CheckClauses(clauses); err != nil {
		return nil, err
	}
	// A clause has about four literals.
	width := gpuproto.ColumnWords(r.table.Bits.Rows())
	j := &job{view: r.clauses, units: uint64(len(clauses)), blocks: 4 * r.clauses.blocks, bytes: 16 + 8*float64(width)}
	if r.staysOnCPU(j) {
		return r.local.Falsified(ctx, clauses)
	}
	result := bitset.New(r.table.Bits.Rows(), len(clauses))
	j.onCPU = func(ctx context.Context, s span) error {
		part, err := r.local.Falsified(ctx, clauses[s.from:s.to])
		for i := 0; err == nil && i < part.Columns(); i++ {
			copy(result.Column(int(s.from)+i), part.Column(i))
		}
		return err
	}
	j.request = func(s span) *gpuproto.Request {
		part := clauses[s.from:s.to]
		return &gpuproto.Request{Falsify: gpuproto.PackRuns(len(part), func(i int) kernels.Run { return kernels.Run{Prefix: part[i]} })}
	}
	j.accept = func(s span, words []uint64) error {
		if len(words) != int(s.size())*width {
			return errMalformed
		}
		for i := range int(s.size()) {
			copy(result.Column(int(s.from)+i), words[i*width:][:width])
		}
		return nil
	}
	if err := r.share(ctx, j); err != nil {
		return nil, err
	}
	return result, nil
}

func (r *resident) Score(ctx context.Context, rows []uint64) ([]int, error) {
	if err := r.table.CheckRows(rows); err != nil {
		return nil, err
	}
	bits := r.table.Bits
	// The CPU counts a word in about the time that it sweeps a block.
	j := &job{view: r.columns, units: uint64(bits.Columns()), blocks: float64(bitset.WordsFor(bits.Rows())), bytes: 8}
	if r.staysOnCPU(j) {
		return r.local.Score(ctx, rows)
	}
	mask := make([]uint64, gpuproto.ColumnWords(bits.Rows()))
	copy(mask, rows)
	scores := make([]int, bits.Columns())
	j.onCPU = func(ctx context.Context, s span) error {
		return r.scoreOnCPU(ctx, rows, int(s.from), scores[s.from:s.to])
	}
	j.request = func(s span) *gpuproto.Request {
		return &gpuproto.Request{Score: &gpuproto.Score{From: int(s.from), To: int(s.to), Rows: gpuproto.ArrayOf(mask)}}
	}
	j.accept = func(s span, words []uint64) error {
		if uint64(len(words)) != s.size() {
			return errMalformed
		}
		for i, score := range words {
			scores[int(s.from)+i] = int(score)
		}
		return nil
	}
	if err := r.share(ctx, j); err != nil {
		return nil, err
	}
	return scores, nil
}

// scoreOnCPU scores some of the columns, which a kernels.Resident cannot.
func (r *resident) scoreOnCPU(ctx context.Context, rows []uint64, first int, scores []int) error {
	var cores sync.WaitGroup
	for size := 1 + len(scores)/r.cpu.Workers(); len(scores) > 0; first += size {
		part, from := scores[:min(size, len(scores))], first
		scores = scores[len(part):]
		cores.Go(func() { tables.Score(r.table.Bits, rows, from, part) })
	}
	cores.Wait()
	return ctx.Err()
}
