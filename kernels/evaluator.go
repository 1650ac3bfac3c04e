// Package kernels defines how a batch of candidates is evaluated on bit columns, by a CPU or a GPU.
package kernels

import (
	"context"

	"github.com/lemmine/lemmine/bitset"
)

// A Literal is the index of a literal in a Table.
type Literal = uint16

// A Clause is a disjunction of one or more literals, in ascending order.
type Clause []Literal

// A Shape is the quantifiers that remain inside a row, as the number of bindings of each block,
// outermost first. Blocks alternate, and the first is universal: {1, 4, 2} is "for one of 4, for
// both of 2". The empty Shape has one plane and no quantifier.
type Shape []int

// A Table holds the truth of every literal in every row, with one plane for each binding of Shape.
// Planes are numbered with the innermost block varying fastest. A clause holds in a row if the
// disjunction of its literals, reduced over the planes as Shape says, is true there.
type Table struct {
	Shape Shape
	// Bits has column literal*planes + plane.
	Bits *bitset.Matrix
}

// A Run is the candidates that add one literal of [From, To) to Prefix, which may be empty.
type Run struct {
	Prefix   Clause
	From, To Literal
}

// An Evaluator is a back end. All give the same results, bit for bit.
type Evaluator interface {
	// Name is the back end as the command line spells it.
	Name() string
	// Load makes a table resident. The table must not change until the result is closed.
	Load(ctx context.Context, table Table) (Resident, error)
}

// A Resident is a table that is ready for batches. Its methods may be called concurrently.
type Resident interface {
	// Sweep returns the candidates that hold in every row, as ascending positions in the batch.
	Sweep(ctx context.Context, batch []Run) ([]int, error)
	// SweepSubsets returns the ascending indices of the candidates that hold in every row.
	SweepSubsets(ctx context.Context, batch Subsets) ([]uint64, error)
	// Falsified returns a column for each clause, with a bit set for each row in which it is false.
	// With a row for each CTI, that is the CTI matrix.
	Falsified(ctx context.Context, clauses []Clause) (*bitset.Matrix, error)
	// Score returns, for each column of the table, how many of the given rows have their bit set.
	// rows is laid out as a column is. With a CTI matrix as the table, those are the gains of set cover.
	Score(ctx context.Context, rows []uint64) ([]int, error)
	// Close releases the table. No other call may be under way or follow.
	Close() error
}
