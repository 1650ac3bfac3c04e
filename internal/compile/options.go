package compile

import (
	"math"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// options lists the values that t may take. The caller must not change them.
func (c *compiler) options(t term) []Member {
	if t.form == nil {
		return []Member{{t.fixed, always}}
	}
	if t.form.options != nil {
		return t.form.options
	}
	c.limitListing(ways(t), "values")
	p := t.form.parts
	options := append([]Member{}, p.scalars...)
	if p.set != nil {
		c.eachSubset(p.set.all(), p.set.atOnce(), p.isSet, nil, &options)
	}
	for _, f := range p.functions {
		c.eachFunction(f.function, 0, f.guard, nil, nil, &options)
	}
	t.form.options = c.collect(options)
	return t.form.options
}

// ways is at least the number of values that t may take.
func ways(t term) float64 {
	if t.form == nil {
		return 1
	}
	if t.form.options != nil {
		return float64(len(t.form.options))
	}
	p := t.form.parts
	total := float64(len(p.scalars))
	if p.set != nil {
		open := 0
		for _, member := range p.set.all() {
			if member.In != always {
				open++
			}
		}
		for size, subsets := 0, 1.0; size <= min(open, p.set.atOnce()) && total < math.MaxFloat32; size++ {
			total, subsets = total+subsets, subsets*float64(open-size)/float64(size+1)
		}
	}
	for _, f := range p.functions {
		product := 1.0
		for i, entry := range f.entries {
			switch entryWays := max(ways(entry), 1); {
			case f.holds(i) == always:
				product *= entryWays
			case f.sequence:
				total, product = total+product, product*entryWays
			default:
				product *= entryWays + 1
			}
		}
		total += product
	}
	return total
}

// eachSubset lists the ways to add at most room of the members to those chosen.
func (c *compiler) eachSubset(members []Member, room int, guard wire, chosen []value.Value, found *[]Member) {
	for ; len(members) > 0 && room > 0 && guard != never; members = members[1:] {
		c.spend(1)
		c.eachSubset(members[1:], room-1, c.And(guard, members[0].In), append(chosen, members[0].Value), found)
		guard = c.And(guard, members[0].In.Not())
	}
	// With no room left, a member that is sure to be in shows that this way is impossible.
	if guard != never && !slices.ContainsFunc(members, func(m Member) bool { return m.In == always }) {
		*found = append(*found, Member{value.SortedSet(chosen), guard})
	}
}

func (c *compiler) eachFunction(f *function, i int, guard wire, keys, entries []value.Value, found *[]Member) {
	if c.spend(1); guard == never {
		return
	}
	if i == len(f.keys) {
		*found = append(*found, Member{value.Function(keys, entries), guard})
		return
	}
	afterGap := i + 1
	if f.sequence {
		afterGap = len(f.keys)
	}
	c.eachFunction(f, afterGap, c.And(guard, f.holds(i).Not()), keys, entries, found)
	guard, keys = c.And(guard, f.holds(i)), append(keys, f.keys[i])
	entries = append(entries, value.Value{})
	for _, option := range c.options(f.entries[i]) {
		entries[len(entries)-1] = option.Value
		c.eachFunction(f, i+1, c.And(guard, option.In), keys, entries, found)
	}
}

// equal says whether two terms have one value. Values of different kinds are unequal.
func (c *compiler) equal(a, b term) wire {
	switch {
	case b.isConstant():
		return c.is(a, b.fixed)
	case a.isConstant():
		return c.is(b, a.fixed)
	case a.form == b.form:
		return always
	case a.kinds()&b.kinds() == 0:
		return never
	case a.kinds() == booleans && b.kinds() == booleans:
		return c.Iff(c.is(a, value.True), c.is(b, value.True))
	case a.isPlain() && b.isPlain():
		return c.meet(a.form.options, b.form.options)
	}
	p, q := c.split(a), c.split(b)
	ways := []wire{c.meet(p.scalars, q.scalars)}
	if p.set != nil && q.set != nil {
		agreements := []wire{p.isSet, q.isSet}
		differences(p.set, q.set, func(_ value.Value, inA, inB wire) { agreements = append(agreements, c.Iff(inA, inB)) })
		c.spend(len(agreements))
		ways = append(ways, c.AndAll(agreements))
	}
	for _, f := range p.functions {
		for _, g := range q.functions {
			if same := c.equalFunctions(f.function, g.function); same != never {
				ways = append(ways, c.And(c.And(f.guard, g.guard), same))
			}
		}
	}
	return c.OrAll(ways)
}

// meet says whether two sorted lists have a value in common.
func (c *compiler) meet(a, b []Member) wire {
	var room [16]wire
	both := room[:0]
	join(a, b, func(_ value.Value, inA, inB wire) { both = append(both, c.And(inA, inB)) })
	return c.OrAll(both)
}

func (c *compiler) equalFunctions(f, g *function) wire {
	if f.has == nil && g.has == nil && !sameKeys(f.keys, g.keys) {
		return never
	}
	var agreements []wire
	left, right := cursor{function: f}, cursor{function: g}
	for _, key := range unitedKeys(f, g) {
		c.spend(1)
		i, j := left.seek(key), right.seek(key)
		agrees := c.Iff(f.holds(i), g.holds(j))
		if i >= 0 && j >= 0 {
			agrees = c.And(agrees, c.Implies(f.holds(i), c.equal(f.entries[i], g.entries[j])))
		}
		if agrees == never {
			return never
		}
		agreements = append(agreements, agrees)
	}
	return c.AndAll(agreements)
}

// is says whether t has the value v.
func (c *compiler) is(t term, v value.Value) wire {
	switch {
	case t.form == nil:
		return bit(t.fixed.Equal(v))
	case t.form.kinds&kindOf(v) == 0:
		return never
	case t.form.plain:
		return wireOf(t.form.options, v)
	}
	p := t.form.parts
	switch v.Kind() {
	case value.KindSet:
		agreements := []wire{p.isSet}
		join(p.set.all(), c.constantSet(v).members, func(_ value.Value, in, wanted wire) {
			agreements = append(agreements, c.Iff(in, wanted))
		})
		c.spend(len(agreements))
		return c.AndAll(agreements)
	case value.KindFunction:
		found := never
		for _, f := range p.functions {
			found = c.Or(found, c.And(f.guard, c.isFunction(f.function, v)))
		}
		return found
	}
	return wireOf(p.scalars, v)
}

func wireOf(members []Member, v value.Value) wire {
	if i, found := search(members, v); found {
		return members[i].In
	}
	return never
}

func (c *compiler) isFunction(f *function, v value.Value) wire {
	keys := v.Keys()
	all := c.hasDomain(f, keys)
	for i := 0; i < len(keys) && all != never; i++ {
		at := i
		if len(keys) != len(f.keys) {
			at = indexOf(f.keys, keys[i])
		}
		all = c.And(all, c.is(f.entries[at], v.Entries()[i]))
	}
	return all
}

// hasDomain says whether the domain of f is just these keys, which are sorted.
func (c *compiler) hasDomain(f *function, keys []value.Value) wire {
	switch n := len(keys); {
	case f.has == nil || n > len(f.keys):
		return bit(sameKeys(f.keys, keys))
	case !f.sequence:
	case !sameKeys(f.keys[:n], keys):
		return never
	case n == 0:
		return f.holds(0).Not()
	default:
		return c.And(f.holds(n-1), f.holds(n).Not())
	}
	agreements := slices.Clone(f.has)
	for i, key := range f.keys {
		if len(keys) > 0 && keys[0].Equal(key) {
			keys = keys[1:]
		} else {
			agreements[i] = agreements[i].Not()
		}
	}
	if len(keys) > 0 {
		return never
	}
	return c.AndAll(agreements)
}

// worthListing says whether to list the values of t rather than compare it with that many constants.
func worthListing(t term, constants int) bool { return t.isPlain() || ways(t) <= float64(constants) }
