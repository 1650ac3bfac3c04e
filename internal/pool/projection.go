package pool

// An aimed search reads every row that it is given, and few rows of a table ever decide anything. So it
// is given only those that have refuted a clause before. A clause that it finds is tested on the whole
// table, and if that refutes it, the refuting row that is nearest to the target joins them.

import (
	"math/bits"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/enumerate"
	"github.com/lemmine/lemmine/internal/ground"
	"github.com/lemmine/lemmine/internal/slicing"
	"github.com/lemmine/lemmine/kernels"
)

// A view is the atoms that read only a slice and cost at most so much.
type view struct {
	slice   slicing.Set
	maxCost int
}

func (v view) has(atom *ground.Atom) bool {
	return v.slice.Covers(atom.Reads) && atom.Cost <= v.maxCost
}

// A projection is a table cut down to a view, and to the rows that have mattered in it.
type projection struct {
	// allowed is the literals of the view, as one plane.
	allowed []uint64
	// usable says that those literals use every quantifier between them.
	usable bool
	// rows begin with the template's usage rows.
	rows []uint64
	seen *bitset.RowSet
}

// project returns the projection of the table on a view. Views with the same atoms share one.
func (t *table) project(v view) *projection {
	if p := t.projections[v]; p != nil {
		return p
	}
	var tight view
	var uses ground.Mask
	for literal := 0; literal < len(t.Literals); literal += 2 {
		if atom := t.Atom(kernels.Literal(literal)); v.has(atom) {
			tight, uses = view{tight.slice | atom.Reads, max(tight.maxCost, atom.Cost)}, uses|atom.Uses
		}
	}
	if t.projections[tight] == nil {
		t.projections[tight] = &projection{
			allowed: t.Select(tight.has), usable: uses == t.Uses, rows: t.UsageRows(), seen: bitset.NewRowSet(64 * t.Format.Words()),
		}
	}
	t.projections[v] = t.projections[tight]
	return t.projections[v]
}

// cut sets into to the part of a row that is in the view, and returns it.
func (p *projection) cut(into, row []uint64) []uint64 {
	for plane := 0; plane < len(row); plane += len(p.allowed) {
		for i, allowed := range p.allowed {
			into[plane+i] = row[plane+i] & allowed
		}
	}
	return into
}

// mine returns clauses of the projection that hold in the whole table and are false in the target.
func (t *table) mine(miner *enumerate.Miner, p *projection, aim enumerate.Aim) enumerate.Mined {
	aim.Allowed = p.allowed
	cut := make([]uint64, t.Format.Words())
	for effort := 0; ; {
		if _, harmless := p.seen.Find(aim.Target); harmless {
			return enumerate.Mined{Exhaustive: true, Hopeless: true, Effort: effort}
		}
		mined, known := miner.Mine(t.Format, p.rows, aim), len(p.rows)
		effort, aim.Effort = effort+mined.Effort, aim.Effort-mined.Effort
		found := len(mined.Clauses)
		mined.Clauses = slices.DeleteFunc(mined.Clauses, func(clause kernels.Clause) bool {
			for at := known; at < len(p.rows); at += len(cut) {
				if !t.Format.Holds(clause, p.rows[at:][:len(cut)]) {
					return true
				}
			}
			row := t.nearestRefuting(clause, aim.Target, p)
			if row != nil {
				p.seen.Add(p.cut(cut, row))
				p.rows = append(p.rows, cut...)
			}
			return row != nil
		})
		// A search that was cut short by clauses that then failed may have missed better ones.
		if len(mined.Clauses) == found || mined.Exhaustive && len(mined.Clauses) > 0 || len(mined.Clauses) > found/4 {
			mined.Effort = effort
			return mined
		}
		if aim.Effort <= 0 {
			mined.Effort, mined.Exhaustive = effort, false
			return mined
		}
	}
}

// refutingConsidered is how many of the rows that refute a clause compete to be the nearest.
const refutingConsidered = 48

// nearestRefuting returns a row in which a clause is false, or nil. Of several it returns one with few
// literals that are false in the target and true in it.
func (t *table) nearestRefuting(clause kernels.Clause, target []uint64, p *projection) []uint64 {
	var nearest []uint64
	fewest, considered := 0, 0
	for index := range t.refuting(clause) {
		row, distance := t.row(index), 0
		for plane := 0; plane < len(row); plane += len(p.allowed) {
			for i, allowed := range p.allowed {
				distance += bits.OnesCount64(row[plane+i] &^ target[plane+i] & allowed)
			}
		}
		if nearest == nil || distance < fewest {
			nearest, fewest = row, distance
		}
		if considered++; considered == refutingConsidered {
			break
		}
	}
	return nearest
}
