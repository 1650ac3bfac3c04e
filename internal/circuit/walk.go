package circuit

import "sync"

// A walk lists the nodes of a cone, each after its operands. Walks are pooled and cleared node by node, so that
// visiting a small cone of a large circuit costs only the cone.
type walk struct {
	nodes    []uint32 // the constant first
	position []uint32 // by node: its index in nodes plus one, or 0
	stack    []uint32
}

var walks = sync.Pool{New: func() any { return new(walk) }}

// walk visits the cone of the roots depth first, which keeps a gate near the gates that read it. The caller must
// release the result.
func (c *Circuit) walk(roots []Wire) *walk {
	k := walks.Get().(*walk)
	if len(k.position) < len(c.gates) {
		k.position = make([]uint32, cap(c.gates))
	}
	k.nodes, k.position[0] = append(k.nodes[:0], 0), 1
	stack := k.stack
	for _, root := range roots {
		if !k.has(root) {
			stack = append(stack, uint32(root>>1))
		}
		for len(stack) > 0 {
			node := stack[len(stack)-1]
			switch g := c.gates[node]; {
			case !k.has(g.right):
				stack = append(stack, uint32(g.right>>1))
			case !k.has(g.left):
				stack = append(stack, uint32(g.left>>1))
			default:
				stack = stack[:len(stack)-1]
				k.nodes = append(k.nodes, node)
				k.position[node] = uint32(len(k.nodes))
			}
		}
	}
	k.stack = stack
	return k
}

func (k *walk) has(w Wire) bool { return k.position[w>>1] != 0 }

// local renumbers a wire of the cone by its place in nodes.
func (k *walk) local(w Wire) Wire { return Wire(k.position[w>>1]-1)<<1 | w&1 }

func (k *walk) localGate(g gate) gate { return gate{k.local(g.left), k.local(g.right)} }

func (k *walk) release() {
	for _, node := range k.nodes {
		k.position[node] = 0
	}
	walks.Put(k)
}
