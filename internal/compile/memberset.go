package compile

import (
	"slices"

	"github.com/lemmine/lemmine/internal/layout"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A memberSet is a set with a wire per possible member. A small change to a large set is a patch on it,
// so that a step that sends one message does not pay for all the others.
type memberSet struct {
	// members is sorted. In a patch it overrides base, and may hold members that are never in.
	members []Member
	base    *memberSet
	// most limits how many members are in at once, or for a patch how many differ from base. Zero is no limit.
	most int
	// shape is set if members are those of a shape, which finds them faster.
	shape *layout.SetShape

	flat      []Member
	groupings []*grouping
	count     *count
	places    []int
}

// largeSet is the size from which patches, groups and caches pay.
const largeSet = 24

func newSet(members []Member) *memberSet {
	return &memberSet{members: slices.DeleteFunc(members, isAbsent)}
}

func (c *compiler) constantSet(v value.Value) *memberSet {
	if v.Len() >= largeSet {
		if i := c.largeConstants.Find(v); i >= 0 {
			return c.largeSets[i]
		}
	}
	s := &memberSet{members: make([]Member, v.Len())}
	for i, member := range v.Members() {
		s.members[i] = Member{member, always}
	}
	if v.Len() >= largeSet {
		c.largeConstants.Add(v)
		c.largeSets = append(c.largeSets, s)
	}
	return s
}

func (s *memberSet) term() term {
	if s.base != nil || slices.ContainsFunc(s.members, func(m Member) bool { return m.In != always }) {
		return term{form: &form{kinds: sets, parts: &parts{isSet: always, set: s}}}
	}
	return constant(value.SortedSet(valuesOf(s.members)))
}

func valuesOf(members []Member) []value.Value {
	values := make([]value.Value, len(members))
	for i, member := range members {
		values[i] = member.Value
	}
	return values
}

func wiresOf(members []Member) []wire {
	wires := make([]wire, len(members))
	for i, member := range members {
		wires[i] = member.In
	}
	return wires
}

func (s *memberSet) root() *memberSet {
	if s.base != nil {
		return s.base
	}
	return s
}

func (s *memberSet) edits() []Member {
	if s.base != nil {
		return s.members
	}
	return nil
}

// size is at least the number of possible members.
func (s *memberSet) size() int { return len(s.root().members) + len(s.edits()) }

func search(members []Member, v value.Value) (int, bool) {
	return slices.BinarySearchFunc(members, v, func(m Member, v value.Value) int { return value.Compare(m.Value, v) })
}

func (s *memberSet) has(v value.Value) wire {
	if s.shape != nil {
		if i := s.shape.Find(v); i >= 0 {
			return s.members[i].In
		}
		return never
	}
	if i, found := search(s.members, v); found {
		return s.members[i].In
	}
	if s.base != nil {
		return s.base.has(v)
	}
	return never
}

// all lists the possible members. The caller must not change them.
func (s *memberSet) all() []Member {
	if s.base == nil {
		return s.members
	}
	if s.flat == nil {
		s.flat = slices.DeleteFunc(overridden(s.base.members, s.members), isAbsent)
	}
	return s.flat
}

func overridden(members, edits []Member) []Member {
	result := make([]Member, 0, len(members)+len(edits))
	for _, edit := range edits {
		i, found := search(members, edit.Value)
		result = append(append(result, members[:i]...), edit)
		if members = members[i:]; found {
			members = members[1:]
		}
	}
	return append(result, members...)
}

// atOnce is at least the number of members that are in at once.
func (s *memberSet) atOnce() int {
	switch {
	case s.base != nil:
		return min(s.base.atOnce()+s.distance(), s.size())
	case s.most > 0:
		return s.most
	}
	return s.size()
}

// limitedTo notes, of a set that was just made, that no more than most members are in at once.
func (s *memberSet) limitedTo(most int) *memberSet {
	s.most = min(most, len(s.members))
	return s
}

// distance is at least the number of members in which s differs from its root at once.
func (s *memberSet) distance() int { return min(s.most, len(s.edits())) }

// edited returns s with other wires for some members, which are sorted. At most distance differ at once.
func (s *memberSet) edited(edits []Member, distance int) *memberSet {
	switch root := s.root(); {
	case len(edits) == 0:
		return s
	case len(root.members) >= largeSet && len(edits)+len(s.edits()) < 2*len(root.members):
		return &memberSet{base: root, members: overridden(s.edits(), edits), most: s.distance() + distance}
	}
	return newSet(overridden(s.all(), edits)).limitedTo(s.atOnce() + distance)
}

// join visits, in order, the values of two sorted lists with their wires in each.
func join(a, b []Member, visit func(v value.Value, inA, inB wire)) {
	for len(a) > 0 || len(b) > 0 {
		order := len(b) - len(a)
		if len(a) > 0 && len(b) > 0 {
			order = value.Compare(a[0].Value, b[0].Value)
		}
		switch {
		case order < 0:
			visit(a[0].Value, a[0].In, never)
			a = a[1:]
		case order > 0:
			visit(b[0].Value, never, b[0].In)
			b = b[1:]
		default:
			visit(a[0].Value, a[0].In, b[0].In)
			a, b = a[1:], b[1:]
		}
	}
}

// differences is join on two sets, but may skip the members that have one wire in both.
func differences(a, b *memberSet, visit func(v value.Value, inA, inB wire)) {
	if a.root() != b.root() {
		join(a.all(), b.all(), visit)
		return
	}
	join(a.edits(), b.edits(), func(v value.Value, _, _ wire) { visit(v, a.has(v), b.has(v)) })
}

// A grouping sorts the members of a set into groups that agree on some fields.
type grouping struct {
	fields []value.Value
	// groups holds the first member of each group, and the wire that says that the set meets the group.
	groups []Member
	// of gives the group of each member. It is nil if each member is a group.
	of []int32
}

func (g *grouping) groupOf(member int) int {
	if g.of == nil {
		return member
	}
	return int(g.of[member])
}

// grouped groups the members of s for an expression that reads only these fields. Nil stands for all.
func (c *compiler) grouped(s *memberSet, fields []value.Value) grouping {
	members := s.all()
	if fields == nil || len(members) < largeSet {
		return grouping{groups: members}
	}
	for _, g := range s.groupings {
		if sameKeys(g.fields, fields) {
			return *g
		}
	}
	c.spend(len(members))
	g := &grouping{fields: fields, of: make([]int32, len(members))}
	var seen value.Table
	var wires [][]wire
	for i, member := range members {
		group, added := seen.Add(member.Value.Restrict(fields))
		if added {
			g.groups, wires = append(g.groups, member), append(wires, nil)
		}
		g.of[i], wires[group] = int32(group), append(wires[group], member.In)
	}
	for i := range g.groups {
		g.groups[i].In = c.OrAll(wires[i])
	}
	s.groupings = append(s.groupings, g)
	return *g
}
