package pool

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/enumerate"
	"github.com/lemmine/lemmine/internal/slicing"
)

const (
	// widening is what leaving the slice adds to the cost of a clause.
	widening = 4
	// minedPerRow limits the clauses that one aimed search returns.
	minedPerRow = 64
)

// A shot is one aimed search for each row that a target has in a table.
type shot struct {
	table, length int
	wide          bool
	cost          int
}

// shots lists the searches within range, the cheapest clauses first.
func (h *Hunt) shots() []shot {
	var shots []shot
	for index, t := range h.pool.active {
		for length := 1; length <= h.pool.within.Length; length++ {
			shots = append(shots,
				shot{index, length, false, cost(length, t.Weight)},
				shot{index, length, true, cost(length, t.Weight) + widening})
		}
	}
	slices.SortStableFunc(shots, func(a, b shot) int { return a.cost - b.cost })
	return shots
}

// aim mines a lemma that excludes one target: of the cheapest, the one that excludes most of those
// that are left. If there is none, it reports whether that is certain.
func (h *Hunt) aim(ctx context.Context, number, lane int, left []uint64) (best *entry, certain bool, err error) {
	a := aiming{Hunt: h, batch: h.batches[number], lane: lane, rows: map[*projection]*bitset.RowSet{}}
	certain = h.pool.complete
	for shots := h.shots(); len(shots) > 0; {
		level := shots
		if end := slices.IndexFunc(shots, func(s shot) bool { return s.cost > shots[0].cost }); end >= 0 {
			level = shots[:end]
		}
		shots = shots[len(level):]
		// What a shot finds may be refuted by states outside its table. Then it is fired again.
		for len(level) > 0 {
			var found []*entry
			var hits []shot
			for _, s := range level {
				if err := ctx.Err(); err != nil {
					return nil, false, err
				}
				entries, exhaustive := a.fire(s)
				if len(entries) > 0 {
					found, hits = append(found, entries...), append(hits, s)
				} else if s.wide && s.length == h.pool.within.Length {
					certain = certain && exhaustive
				}
			}
			if best, err = a.best(ctx, found, left); best != nil || err != nil {
				return best, false, err
			}
			level = hits
		}
	}
	return nil, certain, nil
}

// An aiming is the search for one target.
type aiming struct {
	*Hunt
	batch *batch
	lane  int
	// rows caches the distinct rows of the target in a projection.
	rows map[*projection]*bitset.RowSet
}

// fire returns the entries, not known to be refuted, that a shot finds.
func (a *aiming) fire(s shot) (found []*entry, exhaustive bool) {
	t, slice := a.pool.active[s.table], a.batch.targets[a.lane].Slice
	if s.wide {
		slice = slicing.All
	}
	p := t.project(slice)
	if !p.usable {
		return nil, true
	}
	if a.rows[p] == nil {
		rows, cut := bitset.NewRowSet(64*t.Format.Words()), make([]uint64, t.Format.Words())
		a.batch.lanes[s.table].RowsOf(a.lane, func(row []uint64) { rows.Add(p.cut(cut, row)) })
		a.rows[p] = rows
	}
	exhaustive = true
	for index := range a.rows[p].Len() {
		row := a.rows[p].Row(index)
		if _, harmless := p.seen.Find(row); harmless {
			continue
		}
		a.pool.Statistics.Aimed++
		mined := a.miner.Mine(t.Format, p.rows, enumerate.Aim{
			Target: row, Allowed: p.allowed, MaxLength: s.length, MaxClauses: minedPerRow, Effort: a.pool.within.Effort,
		})
		exhaustive = exhaustive && mined.Exhaustive
		for _, clause := range mined.Clauses {
			key := keyOf(t, clause)
			if a.mined[key] == nil {
				a.mined[key] = a.newEntry(s.table, clause)
				a.mined[key].isMined = true
			}
			if e := a.mined[key]; !e.refuted {
				found = append(found, e)
			}
		}
	}
	return found, exhaustive
}

// best returns the entry that holds in all the evidence and excludes the most, or nil.
func (a *aiming) best(ctx context.Context, found []*entry, left []uint64) (*entry, error) {
	fresh := slices.DeleteFunc(slices.Clone(found), func(e *entry) bool { return e.excludes != nil })
	for number := range a.batches {
		if err := a.evaluate(ctx, fresh, number); err != nil {
			return nil, err
		}
	}
	gains := map[*entry]int{}
	for _, e := range found {
		gains[e] = 0
		for number, lanes := range e.excludes {
			gains[e] += bits.OnesCount64(lanes & left[number])
		}
	}
	slices.SortStableFunc(found, func(x, y *entry) int { return cmp.Or(gains[y]-gains[x], a.size(x)-a.size(y)) })
	for _, e := range found {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if a.confirm(e) == nil {
			continue
		}
		if !a.batch.targets[a.lane].Slice.Covers(e.reads) {
			// The other targets that it excludes are probably of the same kind.
			a.batch.widened |= 1 << a.lane
			for number, lanes := range e.excludes {
				a.batches[number].widened |= lanes & left[number]
			}
		}
		return e, nil
	}
	return nil, nil
}
