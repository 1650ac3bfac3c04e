package value

// A Table numbers distinct values from 0 in the order they are added. It serves where a map keyed by
// Value would. The zero Table is empty. Any number of goroutines may read it while none adds.
type Table struct {
	values []Value
	// slots is open-addressed and holds numbers, each plus one.
	slots []int32
}

// Len returns the number of values in the table.
func (t *Table) Len() int { return len(t.values) }

// At returns the value with that number.
func (t *Table) At(number int) Value { return t.values[number] }

// Find returns the number of v, or -1.
func (t *Table) Find(v Value) int {
	if len(t.slots) == 0 {
		return -1
	}
	return int(*t.slot(v)) - 1
}

// Add returns the number of v, and whether v is new.
func (t *Table) Add(v Value) (number int, added bool) {
	if 2*len(t.values) >= len(t.slots) {
		t.slots = make([]int32, max(16, 2*len(t.slots)))
		for i, old := range t.values {
			*t.slot(old) = int32(i + 1)
		}
	}
	slot := t.slot(v)
	if added = *slot == 0; added {
		t.values = append(t.values, v)
		*slot = int32(len(t.values))
	}
	return int(*slot) - 1, added
}

// Clear empties the table, in time proportional to what it held.
func (t *Table) Clear() {
	if len(t.slots) > 64+8*len(t.values) {
		*t = Table{}
		return
	}
	clear(t.values)
	clear(t.slots)
	t.values = t.values[:0]
}

func (t *Table) slot(v Value) *int32 {
	mask := uint64(len(t.slots) - 1)
	for i := v.Hash() & mask; ; i = (i + 1) & mask {
		if slot := &t.slots[i]; *slot == 0 || t.values[*slot-1].Equal(v) {
			return slot
		}
	}
}
