package circuit

import (
	"math/bits"
	"slices"
)

// A Change puts a wire in the place of an input.
type Change struct {
	Input Wire // as returned by Circuit.Input
	With  Wire
}

// A ChangedRoot is a root that a substitution turned into another wire.
type ChangedRoot struct {
	Index int // among the roots of the Cone
	Wire  Wire
}

// A Cone is the part of a circuit below some roots, prepared for many substitutions that each change few inputs.
// Substituting adds gates to the circuit, so it is for one goroutine.
type Cone struct {
	circuit *Circuit
	roots   []Wire
	inputs  map[Wire]uint32 // to local node

	// By local node, in topological order.
	gates    []gate // over local wires
	original []Wire
	current  []Wire // equals original between calls
	// readers[firstReader[n]:firstReader[n+1]] are the gates that read n, and, from len(gates) up, the roots that are n.
	firstReader []uint32
	readers     []uint32

	localRoots []Wire
	pending    []uint64 // a bit per reader
	touched    []uint32
}

// NewCone prepares the cone of the roots, in time and space linear in its size.
func (c *Circuit) NewCone(roots ...Wire) *Cone {
	k := c.walk(roots)
	defer k.release()
	size := len(k.nodes)
	cone := &Cone{
		circuit:     c,
		roots:       slices.Clone(roots),
		inputs:      map[Wire]uint32{},
		gates:       make([]gate, size),
		original:    make([]Wire, size),
		firstReader: make([]uint32, size+1),
		localRoots:  make([]Wire, len(roots)),
		pending:     make([]uint64, (size+len(roots)+63)/64),
	}
	for i := 1; i < size; i++ {
		cone.original[i] = nodeWire(int(k.nodes[i]))
		if g := c.gates[k.nodes[i]]; g.isLeaf() {
			cone.inputs[cone.original[i]] = uint32(i)
		} else {
			cone.gates[i] = k.localGate(g)
		}
	}
	for i, root := range roots {
		cone.localRoots[i] = k.local(root)
	}
	cone.current = slices.Clone(cone.original)

	// A counting sort: the ends of the lists first, then each is filled backwards.
	cone.eachEdge(func(operand Wire, _ int) { cone.firstReader[operand>>1]++ })
	for i := range size {
		cone.firstReader[i+1] += cone.firstReader[i]
	}
	cone.readers = make([]uint32, cone.firstReader[size])
	cone.eachEdge(func(operand Wire, reader int) {
		cone.firstReader[operand>>1]--
		cone.readers[cone.firstReader[operand>>1]] = uint32(reader)
	})
	return cone
}

func (cone *Cone) eachEdge(visit func(operand Wire, reader int)) {
	for i, g := range cone.gates {
		if !g.isLeaf() {
			visit(g.left, i)
			visit(g.right, i)
		}
	}
	for i, root := range cone.localRoots {
		visit(root, len(cone.gates)+i)
	}
}

// Roots returns the roots as they were given. The caller must not change the slice.
func (cone *Cone) Roots() []Wire { return cone.roots }

// Reads reports whether the input is part of the cone.
func (cone *Cone) Reads(input Wire) bool {
	_, ok := cone.inputs[input]
	return ok
}

// Substitute makes all the changes at once and returns the roots that became other wires, by ascending index. It
// ignores inputs outside the cone, visits only the gates that change, and leaves the Cone as it was.
func (cone *Cone) Substitute(changes []Change) []ChangedRoot {
	for _, change := range changes {
		if node, ok := cone.inputs[change.Input]; ok {
			cone.replace(node, change.With)
		}
	}
	if len(cone.touched) == 0 {
		return nil
	}
	var changed []ChangedRoot
	for word := range cone.pending {
		for cone.pending[word] != 0 {
			reader := word*64 + bits.TrailingZeros64(cone.pending[word])
			cone.pending[word] &= cone.pending[word] - 1
			if root := reader - len(cone.gates); root >= 0 {
				changed = append(changed, ChangedRoot{root, cone.wire(cone.localRoots[root])})
				continue
			}
			g := cone.gates[reader]
			cone.replace(uint32(reader), cone.circuit.And(cone.wire(g.left), cone.wire(g.right)))
		}
	}
	for _, node := range cone.touched {
		cone.current[node] = cone.original[node]
	}
	cone.touched = cone.touched[:0]
	return changed
}

func (cone *Cone) wire(local Wire) Wire { return cone.current[local>>1] ^ local&1 }

func (cone *Cone) replace(node uint32, with Wire) {
	if cone.current[node] == with {
		return
	}
	cone.current[node] = with
	cone.touched = append(cone.touched, node)
	for _, reader := range cone.readers[cone.firstReader[node]:cone.firstReader[node+1]] {
		cone.pending[reader/64] |= 1 << (reader % 64)
	}
}

// Substitute makes all the changes at once in each of the wires and returns the results in their order. To substitute
// in the same wires many times, use a Cone.
func (c *Circuit) Substitute(changes []Change, wires ...Wire) []Wire {
	results := slices.Clone(wires)
	for _, root := range c.NewCone(wires...).Substitute(changes) {
		results[root.Index] = root.Wire
	}
	return results
}
