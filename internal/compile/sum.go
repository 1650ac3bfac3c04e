package compile

// Listing the values of a + b takes a gate for each pair of their values, and a solver then meets each pair
// in turn. But a + b > k says that a has some value v and that b > k - v, which takes a gate for each v.
// So a large sum stays a count until its values are needed: that of b in unary, shifted by a.

const (
	// leastLooseSum is the fewest pairs of values for which a sum stays a count.
	leastLooseSum = 64
	// greatestAddend keeps the sums, and their distance from any limit inside their extent, from overflowing.
	greatestAddend = 1 << 30
	// sparsest is how many numbers in the extent of b may come to one of its values.
	sparsest = 4
)

// isLargeSum reports whether the sum or difference of two settled integers should stay a count.
func (c *compiler) isLargeSum(a, b term) bool {
	if a.isConstant() || b.isConstant() || a.form == b.form || len(a.form.options)*len(b.form.options) < leastLooseSum {
		return false
	}
	lowA, highA := c.extent(a)
	lowB, highB := c.extent(b)
	return min(lowA, lowB) > -greatestAddend && max(highA, highB) < greatestAddend && highB-lowB < sparsest*int64(len(b.form.options))
}

func (c *compiler) largeSum(a, b term) term {
	low, high := c.extent(b)
	above, rest := make([]wire, high-low), b.form.options
	for i, greater := len(above)-1, never; i >= 0; i-- {
		if top := rest[len(rest)-1]; top.Value.Int() > low+int64(i) {
			greater, rest = c.Or(greater, top.In), rest[:len(rest)-1]
		}
		above[i] = greater
	}
	c.spend(len(above))
	base := &count{sure: int(low), wires: above, reached: above}
	return (&count{base: base, shifts: a.form.options, addends: []term{a, b}}).term()
}
