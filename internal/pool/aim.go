package pool

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/enumerate"
	"github.com/lemmine/lemmine/internal/slicing"
	"github.com/lemmine/lemmine/kernels"
)

const (
	// widening is what leaving the slice adds to the cost of a clause.
	widening = 4
	// lightCost is the most that an atom costs in the searches that are tried first, and heaviness what
	// allowing any atom adds to the cost of a clause. A short clause of elaborate atoms is often true but
	// cannot be proved, where a long clause of plain ones can.
	lightCost, heaviness = 1, 8
	// minedPerRow limits the clauses that one aimed search returns.
	minedPerRow = 48
	// minedPerShot ends a shot that has found plenty.
	minedPerShot = 512
)

// A shot is one aimed search for each row that a target has in a table.
type shot struct {
	table, length int
	light, wide   bool
	cost          int
}

// shots lists the searches within range, the cheapest clauses first.
func (h *Hunt) shots() []shot {
	var shots []shot
	for index, t := range h.pool.active {
		for length := 1; length <= h.pool.within.Length; length++ {
			least := cost(length, t.Weight)
			shots = append(shots,
				shot{table: index, length: length, light: true, cost: least},
				shot{table: index, length: length, light: true, wide: true, cost: least + widening},
				shot{table: index, length: length, cost: least + heaviness},
				shot{table: index, length: length, wide: true, cost: least + heaviness + widening})
		}
		for more := 1; more <= h.pool.within.Stretch; more++ {
			length := h.pool.within.Length + more
			shots = append(shots, shot{table: index, length: length, light: true, wide: true, cost: cost(length, t.Weight) + widening})
		}
	}
	slices.SortStableFunc(shots, func(a, b shot) int { return a.cost - b.cost })
	return shots
}

// aim mines a lemma that excludes one target: of the cheapest, the one that excludes most of those
// that are left. If there is none, it reports whether that is certain.
func (h *Hunt) aim(ctx context.Context, number, lane int, left []uint64) (best *entry, certain bool, err error) {
	a := aiming{
		Hunt: h, batch: h.batches[number], lane: lane, left: left,
		sights: make([]map[*projection]*sight, len(h.pool.active)), certain: h.pool.complete && h.pool.Veto == nil,
	}
	for shots := h.shots(); len(shots) > 0 && best == nil; {
		level := shots
		if end := slices.IndexFunc(shots, func(s shot) bool { return s.cost > shots[0].cost }); end >= 0 {
			level = shots[:end]
		}
		if best, err = a.search(ctx, level); err != nil {
			return nil, false, err
		}
		shots = shots[len(level):]
	}
	if best != nil && !a.batch.targets[lane].Slice.Covers(best.reads) {
		// The other targets that it excludes are probably of the same kind.
		for number, lanes := range best.excludes {
			h.batches[number].widened |= lanes & left[number]
		}
	}
	return best, a.certain, nil
}

// common counts the targets that are in both of two sets, of which the first may be shorter.
func common(a, b []uint64) (count int) {
	for number, lanes := range a {
		count += bits.OnesCount64(lanes & b[number])
	}
	return count
}

// search fires the shots of one level, and returns the best of what they find, or nil.
func (a *aiming) search(ctx context.Context, level []shot) (*entry, error) {
	// What a shot finds may be refuted by states outside its table. Then it is fired again.
	for len(level) > 0 {
		results := a.volley(ctx, level)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		var found []*entry
		var hits []shot
		for i, s := range level {
			if entries := a.entriesOf(s.table, results[i].Clauses); len(entries) > 0 {
				found, hits = append(found, entries...), append(hits, s)
			} else if s.wide && !s.light && s.length == a.pool.within.Length {
				a.certain = a.certain && results[i].Exhaustive
			}
		}
		if better, err := a.best(ctx, found); better != nil || err != nil {
			return better, err
		}
		level = hits
	}
	return nil, nil
}

// An aiming is the search for one target.
type aiming struct {
	*Hunt
	batch *batch
	lane  int
	// left holds, by batch, the targets that are still to be excluded, this one among them.
	left []uint64
	// certain says that no limit on effort has cut a search short.
	certain bool
	// sights holds, by table, what is known of the target in each projection.
	sights []map[*projection]*sight
}

// A sight is the distinct rows of a target in a projection.
type sight struct {
	rows *bitset.RowSet
	// harmless marks the rows that no clause of any length tells from those of the table.
	harmless []bool
	// fruitless is the length of the longest search that found nothing, and exhaustive says that it finished.
	fruitless  int
	exhaustive bool
}

var miners = sync.Pool{New: func() any { return new(enumerate.Miner) }}

// volley fires some shots. Those at one table go in order, and tables share nothing that changes.
func (a *aiming) volley(ctx context.Context, shots []shot) []enumerate.Mined {
	results := make([]enumerate.Mined, len(shots))
	var group errgroup.Group
	group.SetLimit(a.pool.workers)
	for first, s := range shots {
		if slices.ContainsFunc(shots[:first], func(other shot) bool { return other.table == s.table }) {
			continue
		}
		group.Go(func() error {
			miner := miners.Get().(*enumerate.Miner)
			defer miners.Put(miner)
			for i, other := range shots {
				if other.table == s.table {
					results[i] = a.fire(ctx, miner, other, a.pool.within.Effort/min(max(len(shots), fewestShares), mostShares))
				}
			}
			return nil
		})
	}
	_ = group.Wait() // no shot fails
	for _, result := range results {
		a.spent += result.Effort
	}
	return results
}

// The effort of a volley is shared among its shots, but most of them need next to none.
const fewestShares, mostShares = 4, 32

// fire returns the clauses that a shot finds with some effort.
func (a *aiming) fire(ctx context.Context, miner *enumerate.Miner, s shot, effort int) enumerate.Mined {
	t, v := a.pool.active[s.table], view{a.batch.targets[a.lane].Slice, math.MaxInt}
	if s.wide {
		v.slice = slicing.All
	}
	if s.light {
		v.maxCost = lightCost
	}
	p, all := t.project(v), enumerate.Mined{Exhaustive: true}
	if !p.usable {
		return all
	}
	sight := a.sightOf(s.table, p)
	if sight.fruitless >= s.length {
		return enumerate.Mined{Exhaustive: sight.exhaustive}
	}
	for index := 0; index < sight.rows.Len() && ctx.Err() == nil; index++ {
		if sight.harmless[index] {
			continue
		}
		if all.Effort >= effort || len(all.Clauses) >= minedPerShot {
			all.Exhaustive = false
			break
		}
		// One hard row may not use up the effort of all the rest.
		share := (effort - all.Effort) / min(sight.rows.Len()-index, 4)
		mined := t.mine(miner, p, enumerate.Aim{Target: sight.rows.Row(index), MaxLength: s.length, MaxClauses: minedPerRow, Effort: share})
		all.Effort, sight.harmless[index] = all.Effort+mined.Effort, mined.Hopeless
		all.Clauses, all.Exhaustive = append(all.Clauses, mined.Clauses...), all.Exhaustive && mined.Exhaustive
	}
	if len(all.Clauses) == 0 {
		sight.fruitless, sight.exhaustive = s.length, all.Exhaustive
	}
	return all
}

func (a *aiming) sightOf(index int, p *projection) *sight {
	t := a.pool.active[index]
	if a.sights[index] == nil {
		a.sights[index] = map[*projection]*sight{}
		t.seed()
	}
	if a.batch.rows[index] == nil {
		a.batch.rows[index] = t.Targets(a.batch.values)
	}
	if a.sights[index][p] == nil {
		rows, cut := bitset.NewRowSet(64*t.Format.Words()), make([]uint64, t.Format.Words())
		a.batch.rows[index].RowsOf(a.lane, func(row []uint64) { rows.Add(p.cut(cut, row)) })
		a.sights[index][p] = &sight{rows: rows, harmless: make([]bool, rows.Len())}
	}
	return a.sights[index][p]
}

// entriesOf returns the entries of some clauses of a table, but for those known to be refuted.
func (a *aiming) entriesOf(index int, clauses []kernels.Clause) (entries []*entry) {
	for _, clause := range clauses {
		key := keyOf(a.pool.active[index], clause)
		if a.mined[key] == nil {
			a.mined[key] = a.newEntry(index, clause)
			a.mined[key].isMined = true
		}
		if e := a.mined[key]; !e.refuted {
			entries = append(entries, e)
		}
	}
	return entries
}

// best returns the entry that holds in all the evidence and excludes the most, or nil.
func (a *aiming) best(ctx context.Context, found []*entry) (*entry, error) {
	fresh := slices.DeleteFunc(slices.Clone(found), func(e *entry) bool { return e.excludes != nil })
	for number := range a.batches {
		if err := a.evaluate(ctx, fresh, number); err != nil {
			return nil, err
		}
	}
	type ranked struct {
		*entry
		merit float64
		size  int
	}
	ranking := make([]ranked, len(found))
	for i, e := range found {
		ranking[i] = ranked{e, float64(common(e.excludes, a.left)) / a.weight(e), a.size(e)}
	}
	slices.SortStableFunc(ranking, func(x, y ranked) int { return cmp.Or(cmp.Compare(y.merit, x.merit), x.size-y.size) })
	for _, candidate := range ranking {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if a.confirm(candidate.entry) != nil {
			return candidate.entry, nil
		}
	}
	return nil, nil
}
