package pool

import (
	"context"
	"iter"
	"math/bits"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/enumerate"
	"github.com/lemmine/lemmine/internal/ground"
	"github.com/lemmine/lemmine/kernels"
)

const (
	// A table starts with at most seedRows distinct rows, out of seedVisits.
	seedRows   = 1 << 13
	seedVisits = 1 << 16
	// lessonRows is how many rows of each state of a refutation are kept.
	lessonRows = 4
)

// A table is the rows of one template, and its short survivors.
type table struct {
	*ground.Template
	// seeds are the states whose rows are still to be added.
	seeds []*ground.Values
	// rows lie end to end, each once.
	rows        []uint64
	provisional []bool
	seen        *bitset.RowSet
	// columns holds the first rows by literal, if the template has one plane.
	columns     *bitset.Matrix
	projections map[view]*projection

	// survivors are the minimal clauses of up to swept literals that hold in the first filtered rows.
	// One that a later row has falsified is nil.
	survivors []kernels.Clause
	swept     int
	filtered  int
	// stale says that some clauses may have become minimal survivors since the sweep.
	stale bool
}

func newTable(template *ground.Template, seeds []*ground.Values) *table {
	t := &table{Template: template}
	t.clear()
	t.seeds = seeds
	return t
}

// seed gives the table its first rows, unless it has them. Many tables are never used.
func (t *table) seed() {
	visits := 0
	for _, values := range t.seeds {
		for word := 0; word < bitset.WordsFor(values.States) && t.count() < seedRows && visits < seedVisits; word++ {
			t.Rows(values, word, func(_ int, row []uint64) {
				if visits++; t.count() < 2*seedRows {
					t.add(row, false)
				}
			})
		}
	}
	t.seeds = nil
}

func (t *table) clear() {
	*t = table{Template: t.Template, seen: bitset.NewRowSet(64 * t.Format.Words()), projections: map[view]*projection{}}
}

func (t *table) count() int { return len(t.provisional) }

func (t *table) row(index int) []uint64 {
	return t.rows[index*t.Format.Words():][:t.Format.Words()]
}

func (t *table) add(row []uint64, provisional bool) {
	if _, added := t.seen.Add(row); added {
		t.rows, t.provisional = append(t.rows, row...), append(t.provisional, provisional)
	}
}

// withdraw drops the provisional rows.
func (t *table) withdraw() {
	if !slices.Contains(t.provisional, true) {
		return
	}
	before := *t
	t.clear()
	for index, provisional := range before.provisional {
		if !provisional {
			t.add(before.row(index), false)
		}
	}
}

// learn adds rows of the states that refuted a clause.
func (t *table) learn(values *ground.Values, clause kernels.Clause, provisional bool) {
	t.Refuting(values, clause, lessonRows, func(_ int, row []uint64) { t.add(row, provisional) })
}

// lateRows is how many rows may be missing from the columns.
const lateRows = 128

// refuting yields the rows in which a clause is false, the latest first.
func (t *table) refuting(clause kernels.Clause) iter.Seq[int] {
	if t.columns == nil {
		t.columns = bitset.New(0, len(t.Literals))
	}
	if from := t.columns.Rows(); t.count()-from > lateRows && t.Format.Planes() == 1 {
		to := t.count() / 64 * 64
		t.columns.AppendRows(t.rows[from*t.Format.Words():to*t.Format.Words()], to-from)
	}
	return func(yield func(int) bool) {
		for index := t.count() - 1; index >= t.columns.Rows(); index-- {
			if !t.Format.Holds(clause, t.row(index)) && !yield(index) {
				return
			}
		}
		columns, stride := t.columns.Storage()
		for word := t.columns.Rows()/64 - 1; word >= 0; word-- {
			var holds uint64
			for _, literal := range clause {
				holds |= columns[int(literal)*stride+word]
			}
			for ; ^holds != 0; holds |= holds + 1 {
				if !yield(64*word + bits.TrailingZeros64(^holds)) {
					return
				}
			}
		}
	}
}

// holdsSince reports whether a clause holds in the rows from one on.
func (t *table) holdsSince(clause kernels.Clause, from int) bool {
	for index := t.count() - 1; index >= from; index-- {
		if !t.Format.Holds(clause, t.row(index)) {
			return false
		}
	}
	return true
}

// sweep finds the survivors up to a length, unless they are known.
func (t *table) sweep(ctx context.Context, evaluator kernels.Evaluator, length int) error {
	if err := t.filter(ctx, evaluator); err != nil || t.swept == length && !t.stale {
		return err
	}
	t.seed()
	t.survivors, t.swept, t.filtered, t.stale = nil, length, t.count(), false
	return withTable(ctx, evaluator, t.Format.Table(t.rows), func(resident kernels.Resident) error {
		found, err := enumerate.Minimal(ctx, resident, t.Candidates, length)
		t.survivors = found
		return err
	})
}

// filter drops the survivors that new rows falsify.
func (t *table) filter(ctx context.Context, evaluator kernels.Evaluator) error {
	from := t.filtered
	if t.filtered = t.count(); from == t.count() || len(t.survivors) == 0 {
		return nil
	}
	return falsified(ctx, evaluator, t.Format.Table(t.rows[from*t.Format.Words():]), t.survivors, func(index int, _ uint64) {
		t.stale = t.stale || len(t.survivors[index]) < t.swept
		t.survivors[index] = nil
	})
}

func withTable(ctx context.Context, evaluator kernels.Evaluator, table kernels.Table, use func(kernels.Resident) error) error {
	resident, err := evaluator.Load(ctx, table)
	if err != nil {
		return err
	}
	if err = use(resident); err != nil {
		_ = resident.Close() // the first error says more
		return err
	}
	return resident.Close()
}

// matrixWords bounds the memory of one CTI matrix.
const matrixWords = 1 << 17

// falsified calls visit for each clause that is false in some row, with the OR of the words that say in
// which. It skips nil clauses.
func falsified(ctx context.Context, evaluator kernels.Evaluator, table kernels.Table, clauses []kernels.Clause, visit func(index int, lanes uint64)) error {
	words := bitset.WordsFor(table.Bits.Rows())
	if words == 0 || len(clauses) == 0 {
		return nil
	}
	size := min(max(matrixWords/max(words, bitset.BlockWords), 1), len(clauses))
	batch, indices := make([]kernels.Clause, 0, size), make([]int, 0, size)
	return withTable(ctx, evaluator, table, func(resident kernels.Resident) error {
		for next := 0; next < len(clauses); {
			for batch, indices = batch[:0], indices[:0]; next < len(clauses) && len(batch) < size; next++ {
				if clauses[next] != nil {
					batch, indices = append(batch, clauses[next]), append(indices, next)
				}
			}
			matrix, err := resident.Falsified(ctx, batch)
			if err != nil {
				return err
			}
			for column, index := range indices {
				var lanes uint64
				for _, word := range matrix.Column(column)[:words] {
					lanes |= word
				}
				if lanes != 0 {
					visit(index, lanes)
				}
			}
		}
		return nil
	})
}
