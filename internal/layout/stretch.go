package layout

import (
	"math"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A variable that outgrows its integers again and again would cost a compilation for each of them. So from
// the second time on, a range that grew is doubled. It stops early at a number that the spec mentions,
// because a guard that bounds the variable is likely there, and a bound beyond that may not be inductive.

// landmarks lists the integers that the spec's constants and steps mention, in order.
func landmarks(spec *ir.Spec) []int64 {
	var numbers []int64
	ir.WalkDefs(spec.Next, func(e *ir.Expr) bool {
		if e.Op == ir.OpValue && e.Value.IsInt() {
			numbers = append(numbers, e.Value.Int(), -e.Value.Int())
		}
		return true
	})
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

// stops returns the landmarks, and the ends of the ranges of all variables but one: a number that is
// copied from another variable needs the same room.
func (d *derivation) stops(except int) []int64 {
	numbers := landmarks(d.spec)
	for i, hint := range d.hints {
		if hint == nil || i == except {
			continue
		}
		if extent := hint.extent(); extent.low <= extent.high {
			numbers = append(numbers, extent.low, extent.high)
		}
	}
	slices.Sort(numbers)
	return numbers
}

// Outruns reports whether a value holds a number beyond all that the spec mentions and the layout guessed.
func (l *Layout) Outruns(v value.Value) bool {
	switch v.Kind() {
	case value.KindInt:
		stops := append(l.origin.stops(-1), 0)
		return v.Int() < slices.Min(stops) || v.Int() > slices.Max(stops)
	case value.KindSet:
		return slices.ContainsFunc(v.Members(), l.Outruns)
	case value.KindFunction:
		return slices.ContainsFunc(v.Entries(), l.Outruns)
	}
	return false
}

// leastRunaway is the least magnitude at which a growing integer is taken to have no bound.
const leastRunaway = 200

// runsAway reports whether integers have grown so far past all that the spec mentions that nothing is
// likely to stop them. Each further doubling would cost more than all before it.
func runsAway(extent interval, landmarks []int64) bool {
	limit := int64(leastRunaway)
	if len(landmarks) > 0 {
		limit = max(limit, 4*min(landmarks[len(landmarks)-1], math.MaxInt64/4))
	}
	return extent.high > limit || extent.low < -limit
}

// eachInterval returns an exploded type with other ranges. It leaves the keys of functions alone.
func (t *valueType) eachInterval(change func(interval) interval) *valueType {
	result := &valueType{values: t.values}
	for _, r := range t.ranges {
		result.ranges = append(result.ranges, change(r))
	}
	result.ranges = mergeRanges(result.ranges)
	for _, members := range t.sets {
		result.sets = append(result.sets, members.eachInterval(change))
	}
	for _, f := range t.functions {
		g := *f
		g.fields = make([]*valueType, len(f.fields))
		for i, field := range f.fields {
			g.fields[i] = field.eachInterval(change)
		}
		if f.open() {
			g.otherFields = f.otherFields.eachInterval(change)
		}
		result.functions = append(result.functions, &g)
	}
	return result
}

// extent spans the integers anywhere in an exploded type. Its low is above its high if there is none.
func (t *valueType) extent() interval {
	extent := interval{math.MaxInt64, math.MinInt64}
	t.eachInterval(func(r interval) interval {
		extent = interval{min(extent.low, r.low), max(extent.high, r.high)}
		return r
	})
	return extent
}

// stretched extends the ranges of t that reach beyond old.
func stretched(t *valueType, old interval, landmarks []int64) *valueType {
	return t.eachInterval(func(r interval) interval {
		width, wider := r.high-r.low, r
		if r.high > old.high && r.high < math.MaxInt64-widestRange {
			wider.high += width
			if i, _ := slices.BinarySearch(landmarks, r.high); i < len(landmarks) {
				wider.high = min(wider.high, landmarks[i])
			}
		}
		if r.low < old.low && r.low > math.MinInt64+widestRange {
			wider.low -= width
			if i, _ := slices.BinarySearch(landmarks, r.low+1); i > 0 {
				wider.low = max(wider.low, landmarks[i-1])
			}
		}
		if !wider.bounded() {
			return r
		}
		return wider
	})
}
