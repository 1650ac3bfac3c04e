package sweep

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/dustin/go-humanize"
	"golang.org/x/sync/errgroup"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/enumerate"
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/ground"
	"github.com/lemmine/lemmine/kernels"
)

// A table is all that a shard needs to know of one template.
type table struct {
	kernels.Table
	space enumerate.Space
	needs [][]uint64
	// short has, for each length from 1, the minimal survivors end to end, renamings too.
	short []kernels.Clause
}

// sieveCandidates limits the work of finding a table's short survivors, which shards cannot share out.
const sieveCandidates = 1 << 29

// buildTables makes a table for each template.
func (r *run) buildTables(ctx context.Context, v *vocabulary) ([]*table, error) {
	tables := make([]*table, len(v.templates))
	var taken atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(r.Workers)
	// The heaviest come last, and take longest.
	for index, template := range slices.Backward(v.templates) {
		r.Meter.Status("building the columns of table %d of %d", len(tables)-index, len(tables))
		group.Go(func() error {
			rows, err := r.distinctRows(ctx, v, template, &taken)
			if err != nil {
				return err
			}
			t := &table{Table: shuffledColumns(template.Format, rows), space: template.Candidates}
			taken.Add(-(buildingCopies - 1) * int64(8*rows.Len()*template.Format.Words()))
			for row := range slices.Chunk(template.UsageRows(), template.Format.Words()) {
				t.needs = append(t.needs, row[:bitset.WordsFor(t.space.Literals)])
			}
			tables[index] = t
			return t.findShort(ctx, r.Evaluator, min(r.MaxLiterals-1, enumerate.MaxSieveLength))
		})
	}
	return tables, group.Wait()
}

// buildingCopies is how many times its final size a table takes while it is built.
const buildingCopies = 3

// distinctRows returns the rows of every explored state. Taken counts the bytes of all the tables.
func (r *run) distinctRows(ctx context.Context, v *vocabulary, template *ground.Template, taken *atomic.Int64) (*bitset.RowSet, error) {
	states, rows := v.in.Explorer.States(), bitset.NewRowSet(64*template.Format.Words())
	var buffer []uint64
	full := false
	add := func(_ int, row []uint64) {
		if full {
			return
		}
		if _, added := rows.Add(row); added {
			full = taken.Add(int64(buildingCopies*8*len(row))) > r.MaxMemory
		}
	}
	for from := 0; from < states.Rows(); from += circuit.BlockRows {
		count := min(circuit.BlockRows, states.Rows()-from)
		buffer = states.ReadRows(from, from+count, buffer)
		values := v.space.Evaluate(bitset.FromRows(buffer, count, states.Columns()))
		for word := range bitset.WordsFor(count) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if template.Rows(values, word, add); full {
				return nil, fmt.Errorf("the columns need more than %s: lower --states or --max-weight, or raise --max-memory",
					humanize.IBytes(uint64(r.MaxMemory)))
			}
		}
	}
	return rows, nil
}

// shuffledColumns transposes rows in a fixed random order. The first states of an exploration are
// much alike, and a candidate is read only as far as the first row that refutes it.
func shuffledColumns(format enumerate.RowFormat, rows *bitset.RowSet) kernels.Table {
	columns := bitset.New(rows.Len(), format.Literals*format.Planes())
	var words []uint64
	start := 0
	for block := range slices.Chunk(rand.New(rand.NewPCG(1, 1)).Perm(rows.Len()), circuit.BlockRows) {
		words = words[:0]
		for _, index := range block {
			words = append(words, rows.Row(index)...)
		}
		part := format.Table(words).Bits
		for column := range columns.Columns() {
			copy(columns.Column(column)[start:], part.Column(column))
		}
		start += bitset.BlockWords
	}
	return kernels.Table{Shape: format.Shape, Bits: columns}
}

// findShort fills short, as far as maxLength and sieveCandidates allow.
func (t *table) findShort(ctx context.Context, evaluator kernels.Evaluator, maxLength int) error {
	resident, err := evaluator.Load(ctx, t.Table)
	if err != nil {
		return err
	}
	defer func() { _ = resident.Close() }() // the answers are in
	for length := 1; length <= maxLength; length++ {
		count, _ := kernels.CountSubsets(t.space.Literals, length)
		if count > sieveCandidates {
			break
		}
		search := enumerate.Search{Table: resident, Space: enumerate.Space{Literals: t.space.Literals}, Sieve: t.sieve()}
		var found kernels.Clause
		_, err := search.Range(ctx, length, 0, count, func(survivor kernels.Clause) error {
			found = append(found, survivor...)
			return nil
		})
		if err != nil {
			return err
		}
		t.short = append(t.short, found)
	}
	return nil
}

func (t *table) sieve() enumerate.Sieve {
	sieve := enumerate.Sieve{Length: len(t.short)}
	for i, survivors := range t.short {
		for survivor := range slices.Chunk(survivors, i+1) {
			sieve.Add(survivor)
		}
	}
	return sieve
}

// bytes is about the memory of a table in use.
func (t *table) bytes() uint64 {
	words, _ := t.Bits.Storage()
	size := 8 * len(words)
	for _, survivors := range t.short {
		size += 4 * len(survivors)
	}
	return uint64(size)
}
