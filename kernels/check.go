package kernels

import (
	"errors"
	"fmt"
	"math"

	"github.com/lemmine/lemmine/bitset"
)

// Planes returns the number of bindings of all the blocks together.
func (s Shape) Planes() int {
	planes := 1
	for _, bindings := range s {
		planes *= bindings
	}
	return planes
}

// Reduced returns the shortest equivalent Shape that is not empty. Only its first block may have
// a single binding.
func (s Shape) Reduced() Shape {
	reduced := Shape{1}
	for block, bindings := range s {
		last := len(reduced) - 1
		if block%2 == last%2 {
			reduced[last] *= bindings
		} else if bindings != 1 {
			reduced = append(reduced, bindings)
		}
	}
	return reduced
}

// Literals returns the number of literals of a table that passes Check.
func (t Table) Literals() int { return t.Bits.Columns() / t.Shape.Planes() }

// Check reports why a table cannot be loaded. Back ends index memory without bounds checks, so
// they call this and the other checks of this file first.
func (t Table) Check() error {
	if t.Bits == nil {
		return errors.New("the table has no bits")
	}
	planes := 1
	for _, bindings := range t.Shape {
		if bindings < 1 || bindings > math.MaxInt32/planes {
			return fmt.Errorf("shape %v needs from 1 to %d planes", t.Shape, math.MaxInt32)
		}
		planes *= bindings
	}
	if t.Bits.Columns()%planes != 0 {
		return fmt.Errorf("%d columns do not divide into the %d planes of shape %v", t.Bits.Columns(), planes, t.Shape)
	}
	return nil
}

// CheckRuns returns the number of candidates in a batch, or why it does not fit the table.
func (t Table) CheckRuns(batch []Run) (candidates int, err error) {
	literals := t.Literals()
	for i := range batch {
		run := &batch[i]
		if run.From > run.To || int(run.To) > literals {
			return 0, fmt.Errorf("run %d adds literals [%d, %d), but the table has %d", i, run.From, run.To, literals)
		}
		for _, literal := range run.Prefix {
			if int(literal) >= literals {
				return 0, fmt.Errorf("run %d has literal %d, but the table has %d", i, literal, literals)
			}
		}
		candidates += int(run.To - run.From)
	}
	return candidates, nil
}

// CheckClauses reports a clause that does not fit the table.
func (t Table) CheckClauses(clauses []Clause) error {
	literals := t.Literals()
	for i, clause := range clauses {
		for _, literal := range clause {
			if int(literal) >= literals {
				return fmt.Errorf("clause %d has literal %d, but the table has %d", i, literal, literals)
			}
		}
	}
	return nil
}

// CheckSubsets reports why a batch is malformed or does not fit the table.
func (t Table) CheckSubsets(batch Subsets) error {
	if most := min(t.Literals(), math.MaxUint16); batch.Literals < 0 || batch.Literals > most {
		return fmt.Errorf("subsets of %d literals were asked for, but the table allows %d", batch.Literals, most)
	}
	if batch.Length < 1 || batch.Length > MaxSubsetLength {
		return fmt.Errorf("subsets have from 1 to %d literals, not %d", MaxSubsetLength, batch.Length)
	}
	count, fits := CountSubsets(batch.Literals, batch.Length)
	if !batch.Sampled && !fits {
		return fmt.Errorf("the subsets of %d among %d literals are too many to rank; sample them", batch.Length, batch.Literals)
	}
	if batch.Sampled && count > 0 {
		count = math.MaxUint64
	}
	if batch.From > batch.To || batch.To > count {
		return fmt.Errorf("subsets [%d, %d) are not among the %d that exist", batch.From, batch.To, count)
	}
	return nil
}

// CheckRows reports an argument of Score that is shorter than the table's rows.
func (t Table) CheckRows(rows []uint64) error {
	if need := bitset.WordsFor(t.Bits.Rows()); len(rows) < need {
		return fmt.Errorf("%d rows need %d words, not %d", t.Bits.Rows(), need, len(rows))
	}
	return nil
}
