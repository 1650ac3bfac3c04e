package sweep

// The payload of the columns file is the number of tables and then each table, in little-endian order.
// A list is its length and its members. Numbers have 64 bits, and the literals of survivors 16.

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/sweep/sealed"
	"github.com/lemmine/lemmine/kernels"
)

// encodeTables ignores errors: its writers either cannot fail or keep their first error.
func encodeTables(w io.Writer, tables []*table) {
	put := func(data any) { _ = binary.Write(w, binary.LittleEndian, data) }
	number := func(n int) { put(int64(n)) }
	numbers := func(list []int) {
		number(len(list))
		for _, n := range list {
			number(n)
		}
	}
	number(len(tables))
	for _, t := range tables {
		number(t.space.Literals)
		numbers(t.Shape)
		number(len(t.space.Renamings))
		for _, renaming := range t.space.Renamings {
			numbers(renaming)
		}
		number(len(t.needs))
		for _, need := range t.needs {
			put(need)
		}
		number(len(t.short))
		for _, survivors := range t.short {
			number(len(survivors))
			put([]kernels.Literal(survivors))
		}
		number(t.Bits.Rows())
		for column := range t.Bits.Columns() {
			put(t.Bits.Column(column)[:bitset.WordsFor(t.Bits.Rows())])
		}
	}
}

func hashTables(tables []*table) string {
	sum := sha256.New()
	encodeTables(sum, tables)
	return fmt.Sprintf("%x", sum.Sum(nil))
}

func (d directory) writeTables(held *lock, tables []*table) error {
	return held.drafts.Write(d.path(columnsKind), columnsKind, func(w *bufio.Writer) error {
		encodeTables(w, tables)
		return nil
	})
}

// readTables returns the tables that a plan names. Nothing is decoded unless its hash is the plan's.
func (d directory) readTables(p *plan) (tables []*table, err error) {
	path := d.path(columnsKind)
	err = sealed.Read(path, columnsKind, func(payload *io.SectionReader) error {
		sum := sha256.New()
		if _, err := io.Copy(sum, io.NewSectionReader(payload, 0, payload.Size())); err != nil {
			return err
		}
		if fmt.Sprintf("%x", sum.Sum(nil)) != p.Columns {
			return fmt.Errorf("%s %w: it is of another run", path, sealed.ErrDamaged)
		}
		in := &tableDecoder{reader: bufio.NewReaderSize(payload, 1<<16)}
		for range in.number() {
			tables = append(tables, in.table())
		}
		return in.err
	})
	return tables, err
}

// A tableDecoder reads zeros after its first error.
type tableDecoder struct {
	reader io.Reader
	err    error
}

func (in *tableDecoder) get(data any) {
	if in.err == nil {
		in.err = binary.Read(in.reader, binary.LittleEndian, data)
	}
}

func (in *tableDecoder) number() int {
	var n int64
	in.get(&n)
	return int(n)
}

func (in *tableDecoder) numbers() (list []int) {
	for range in.number() {
		list = append(list, in.number())
	}
	return list
}

func (in *tableDecoder) table() *table {
	t := &table{}
	t.space.Literals = in.number()
	t.Shape = in.numbers()
	for range in.number() {
		t.space.Renamings = append(t.space.Renamings, in.numbers())
	}
	for i := range in.number() {
		t.needs = append(t.needs, make([]uint64, bitset.WordsFor(t.space.Literals)))
		in.get(t.needs[i])
	}
	for range in.number() {
		survivors := make([]kernels.Literal, in.number())
		in.get(survivors)
		t.short = append(t.short, survivors)
	}
	t.Bits = bitset.New(in.number(), t.space.Literals*t.Shape.Planes())
	for column := range t.Bits.Columns() {
		in.get(t.Bits.Column(column)[:bitset.WordsFor(t.Bits.Rows())])
	}
	return t
}
