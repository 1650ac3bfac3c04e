package bitset

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"
)

func randomRows(random *rand.Rand, rows, columns int) [][]uint64 {
	result := make([][]uint64, rows)
	for i := range result {
		result[i] = make([]uint64, WordsFor(columns))
		for word := range result[i] {
			result[i][word] = random.Uint64()
		}
		clearFrom(result[i], columns)
	}
	return result
}

func bitByBit(rows [][]uint64, columns int) *Matrix {
	m := New(len(rows), columns)
	for i, row := range rows {
		for column := range columns {
			m.Set(i, column, true)
			m.Set(i, column, row[column/64]>>(column%64)&1 != 0)
		}
	}
	return m
}

func forSizes(t *testing.T, test func(t *testing.T, random *rand.Rand, rows [][]uint64, columns int)) {
	for _, rows := range []int{0, 1, 63, 64, 65, 511, 512, 513, 4096, 4100} {
		for _, columns := range []int{0, 1, 7, 64, 65, 130} {
			t.Run(fmt.Sprintf("%dx%d", rows, columns), func(t *testing.T) {
				random := rand.New(rand.NewPCG(uint64(rows), uint64(columns)))
				test(t, random, randomRows(random, rows, columns), columns)
			})
		}
	}
}

func TestTransposeBothWays(t *testing.T) {
	forSizes(t, func(t *testing.T, random *rand.Rand, rows [][]uint64, columns int) {
		m := FromRows(slices.Concat(rows...), len(rows), columns)
		if !m.Equal(bitByBit(rows, columns)) {
			t.Fatal("FromRows differs from Set")
		}
		from := random.IntN(len(rows) + 1)
		to := from + random.IntN(len(rows)-from+1)
		if !slices.Equal(m.ReadRows(from, to, []uint64{1, 2, 3}), slices.Concat(rows[from:to]...)) {
			t.Errorf("ReadRows(%d, %d) is wrong", from, to)
		}
		for i, row := range rows {
			if !slices.Equal(m.Row(i, nil), row) || columns > 0 && m.Get(i, 0) != (row[0]&1 != 0) {
				t.Fatalf("row %d is wrong", i)
			}
		}
	})
}

func TestAppendingInPieces(t *testing.T) {
	forSizes(t, func(t *testing.T, random *rand.Rand, rows [][]uint64, columns int) {
		m := New(0, columns)
		for m.Rows() < len(rows) {
			piece := rows[m.Rows():min(len(rows), m.Rows()+1+random.IntN(200))]
			switch random.IntN(3) {
			case 0:
				m.AppendRow(piece[0])
			case 1:
				m.AppendRows(slices.Concat(piece...), len(piece))
			default:
				m.Append(bitByBit(piece, columns))
			}
		}
		m.Append(m)
		if !m.Equal(bitByBit(slices.Concat(rows, rows), columns)) {
			t.Fatal("appended rows are wrong")
		}
		for column := range columns {
			if words := m.Column(column); len(words) > 0 &&
				(len(words)%BlockWords != 0 || uintptr(unsafe.Pointer(&words[0]))%64 != 0) {
				t.Fatalf("column %d is not aligned and padded", column)
			}
		}
	})
}

func TestDeduplicateKeepsFirstOccurrences(t *testing.T) {
	forSizes(t, func(t *testing.T, random *rand.Rand, rows [][]uint64, columns int) {
		var repeated, distinct [][]uint64
		indices := map[string]int{}
		set := NewRowSet(columns)
		for range rows {
			row := rows[random.IntN(len(rows))]
			repeated = append(repeated, row)
			want, seen := indices[fmt.Sprint(row)]
			if index, found := set.Find(row); found != seen || found && index != want {
				t.Fatalf("Find = %d, %v; want %d, %v", index, found, want, seen)
			}
			if !seen {
				want = len(distinct)
				indices[fmt.Sprint(row)] = want
				distinct = append(distinct, row)
			}
			if index, added := set.Add(row); index != want || added == seen || !slices.Equal(set.Row(index), row) {
				t.Fatalf("Add = %d, %v; want %d, %v", index, added, want, !seen)
			}
		}
		if !bitByBit(repeated, columns).Deduplicate().Equal(bitByBit(distinct, columns)) {
			t.Error("Deduplicate is wrong")
		}
	})
}

func TestProjectAndClearPadding(t *testing.T) {
	m := FromRows([]uint64{0b011, 0b110}, 2, 3)
	projected := m.Project([]int{2, 0, 2})
	projected.Column(1)[0] |= 1 << 2
	projected.Column(2)[7] = 1
	projected.ClearPadding()
	if !projected.Equal(FromRows([]uint64{0b010, 0b101}, 2, 3)) {
		t.Errorf("got rows %b", projected.ReadRows(0, 2, nil))
	}
}

func BenchmarkDeduplicate(b *testing.B) {
	rows := randomRows(rand.New(rand.NewPCG(1, 1)), 1<<12, 128)
	m := FromRows(slices.Repeat(slices.Concat(rows...), 64), 1<<18, 128)
	for b.Loop() {
		m.Deduplicate()
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*m.Rows()), "ns/row")
}
