package pool

import (
	"context"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/ground"
	"github.com/lemmine/lemmine/internal/slicing"
	"github.com/lemmine/lemmine/kernels"
)

// BatchSize is the most targets that are added at once: a word's worth.
const BatchSize = 64

// A Target is a state to exclude, by a lemma over its slice if there is one.
type Target struct {
	State []uint64
	Slice slicing.Set
}

// A Hunt is a growing CTI matrix: the targets so far, and the candidates that exclude any of them.
// Target i of batch b has the number b*BatchSize + i. A pool serves one hunt at a time.
type Hunt struct {
	pool    *Pool
	batches []*batch
	entries []*entry
	// ofSurvivor finds an entry by its table and its place among that table's survivors.
	ofSurvivor [][]*entry
	mined      map[string]*entry
	// spent is the effort of all its aimed searches.
	spent int
}

type batch struct {
	targets []Target
	values  *ground.Values
	// rows holds, by table, the rows to aim at, once they are needed.
	rows []*ground.Lanes
	// wanted marks the targets still to be excluded, and widened those for which any lemma will do.
	wanted, widened uint64
	// within caches, by the variables that a clause reads, the targets whose slices hold them.
	within map[slicing.Set]uint64
}

// An entry is a column of the CTI matrix.
type entry struct {
	table  int
	clause kernels.Clause
	reads  slicing.Set
	// excludes has a word for each batch. Missing words at the end are zero.
	excludes []uint64
	// tested is the number of rows of the table in which it is known to hold.
	tested  int
	refuted bool
	// isMined says that it came from an aimed search, and not from a sweep.
	isMined bool
}

// NewHunt starts a hunt with no targets.
func (p *Pool) NewHunt(ctx context.Context) (*Hunt, error) {
	if err := p.refresh(ctx); err != nil {
		return nil, err
	}
	h := &Hunt{pool: p, mined: map[string]*entry{}}
	for _, t := range p.active {
		h.ofSurvivor = append(h.ofSurvivor, make([]*entry, len(t.survivors)))
	}
	return h, nil
}

// Add adds a batch of one to BatchSize targets, and returns the number of the first.
func (h *Hunt) Add(ctx context.Context, targets []Target) (int, error) {
	states := bitset.New(0, h.pool.evidence.Explored().Columns())
	for _, target := range targets {
		states.AppendRow(target.State)
	}
	values, number := h.pool.Space.Evaluate(states), len(h.batches)
	b := &batch{
		targets: targets, values: values, rows: make([]*ground.Lanes, len(h.pool.active)),
		wanted: 1<<len(targets) - 1, within: map[slicing.Set]uint64{},
	}
	h.batches = append(h.batches, b)
	for index := range h.pool.active {
		if err := h.addSurvivors(ctx, index, number); err != nil {
			return 0, err
		}
	}
	var mined []*entry
	for _, e := range h.entries {
		if e.isMined && !e.refuted {
			mined = append(mined, e)
		}
	}
	return number * BatchSize, h.evaluate(ctx, mined, number)
}

// addSurvivors fills the words that a table's survivors have for the newest batch.
func (h *Hunt) addSurvivors(ctx context.Context, index, number int) error {
	t, entries := h.pool.active[index], h.ofSurvivor[index]
	if err := t.filter(ctx, h.pool.evaluator); err != nil {
		return err
	}
	for at, e := range entries {
		if e != nil {
			e.tested, e.refuted = t.count(), e.refuted || t.survivors[at] == nil
		}
	}
	if len(t.survivors) == 0 {
		return nil
	}
	return falsified(ctx, h.pool.evaluator, t.Lanes(h.batches[number].values).Table(), t.survivors, func(at int, lanes uint64) {
		if clause := t.survivors[at]; entries[at] == nil && t.UsesAll(clause) {
			entries[at] = h.newEntry(index, clause)
		}
		if entries[at] != nil {
			entries[at].set(number, lanes)
		}
	})
}

func (h *Hunt) newEntry(index int, clause kernels.Clause) *entry {
	t := h.pool.active[index]
	e := &entry{table: index, clause: clause, reads: readsOf(t, clause), tested: t.count()}
	h.entries = append(h.entries, e)
	return e
}

func (e *entry) set(batch int, lanes uint64) {
	for len(e.excludes) <= batch {
		e.excludes = append(e.excludes, 0)
	}
	e.excludes[batch] = lanes
}

// evaluate fills the words that some entries have for a batch.
func (h *Hunt) evaluate(ctx context.Context, entries []*entry, number int) error {
	entries = slices.Clone(entries)
	slices.SortStableFunc(entries, func(a, b *entry) int { return a.table - b.table })
	for len(entries) > 0 {
		var clauses []kernels.Clause
		for len(clauses) < len(entries) && entries[len(clauses)].table == entries[0].table {
			clauses = append(clauses, entries[len(clauses)].clause)
		}
		narrow, clauses := h.pool.active[entries[0].table].Narrow(clauses)
		err := falsified(ctx, h.pool.evaluator, narrow.Lanes(h.batches[number].values).Table(), clauses,
			func(at int, lanes uint64) { entries[at].set(number, lanes) })
		if err != nil {
			return err
		}
		entries = entries[len(clauses):]
	}
	return nil
}

// credit returns the wanted targets of a batch that an entry excludes for a reason within their slices.
func (h *Hunt) credit(e *entry, number int) uint64 {
	if number >= len(e.excludes) {
		return 0
	}
	b := h.batches[number]
	lanes := e.excludes[number] & b.wanted
	if lanes&^b.widened == 0 {
		return lanes
	}
	within, known := b.within[e.reads]
	if !known {
		for lane, target := range b.targets {
			if target.Slice.Covers(e.reads) {
				within |= 1 << lane
			}
		}
		b.within[e.reads] = within
	}
	return lanes & (within | b.widened)
}

// confirm returns an entry as a lemma, or nil if some state refutes it.
func (h *Hunt) confirm(e *entry) *Lemma {
	t := h.pool.active[e.table]
	var lemma *Lemma
	if !e.refuted && t.holdsSince(e.clause, e.tested) {
		e.tested, lemma = t.count(), h.pool.confirm(t, e.clause)
	}
	e.refuted = lemma == nil
	return lemma
}
