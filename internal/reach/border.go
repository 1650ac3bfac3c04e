package reach

import "slices"

// mostExits limits the exits that are kept of one action, as the interpreter must take each.
const mostExits = 64

// noteExits keeps the rows from which a firing leaves both the constraints and the layout.
func (x *Explorer) noteExits(b *batch, f *firing) {
	rows := &x.exits[f.step.action]
	for lane := range f.beyond.all() {
		if len(*rows) == mostExits {
			return
		}
		if row := int(b.rows[lane]); !slices.Contains(*rows, row) {
			*rows = append(*rows, row)
		}
	}
}

// Exits returns the first rows from which an action was seen to step outside the constraints, to a state
// that does not fit the layout. Such a state has no bits, so it is the caller who can test it for Bad.
func (x *Explorer) Exits(action int) []int { return x.exits[action] }
