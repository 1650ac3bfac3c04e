package circuit

import "slices"

// Support returns the inputs that the wires read, in order of creation.
func (c *Circuit) Support(wires ...Wire) []Wire {
	k := c.walk(wires)
	defer k.release()
	var inputs []Wire
	for _, node := range k.nodes[1:] {
		if c.gates[node].isLeaf() {
			inputs = append(inputs, nodeWire(int(node)))
		}
	}
	slices.Sort(inputs)
	return inputs
}

// ConeSize returns the number of gates and inputs that the wires depend on.
func (c *Circuit) ConeSize(wires ...Wire) int {
	k := c.walk(wires)
	defer k.release()
	return len(k.nodes) - 1
}

// Eval returns the values of the wires under one assignment, which is asked once about each input that they read.
func (c *Circuit) Eval(assignment func(input Wire) bool, wires ...Wire) []bool {
	k := c.walk(wires)
	defer k.release()
	values := make([]bool, len(k.nodes))
	value := func(w Wire) bool { return values[k.local(w)>>1] != w.Negated() }
	for i, node := range k.nodes[1:] {
		if g := c.gates[node]; g.isLeaf() {
			values[i+1] = assignment(nodeWire(int(node)))
		} else {
			values[i+1] = value(g.left) && value(g.right)
		}
	}
	results := make([]bool, len(wires))
	for i, w := range wires {
		results[i] = value(w)
	}
	return results
}
