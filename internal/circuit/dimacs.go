package circuit

import (
	"bufio"
	"fmt"
	"io"
	"slices"
)

// WriteDIMACS writes, as DIMACS CNF, the query that Solve would answer, or SolveWithClause if the clause is not nil.
// It uses the plain Tseitin encoding and none of the solver's state, so another solver's answer is an independent check.
// A comment line "c input NODE VARIABLE" names each input.
func (s *Solver) WriteDIMACS(w io.Writer, clause []Wire, assumptions ...Wire) error {
	clauses := append([][]Wire{{True}}, s.asserted...)
	if clause != nil {
		clauses = append(clauses, clause)
	}
	for i := range assumptions {
		clauses = append(clauses, assumptions[i:i+1])
	}
	k := s.circuit.walk(slices.Concat(clauses...))
	defer k.release()

	out := bufio.NewWriter(w)
	gates := 0
	for i, node := range k.nodes[1:] {
		if s.circuit.gates[node].isLeaf() {
			fmt.Fprintf(out, "c input %d %d\n", node, i+2)
		} else {
			gates++
		}
	}
	fmt.Fprintf(out, "p cnf %d %d\n", len(k.nodes), len(clauses)+3*gates)
	write := func(wires ...Wire) {
		for _, wire := range wires {
			variable := k.local(wire).Node() + 1
			if wire.Negated() {
				variable = -variable
			}
			fmt.Fprint(out, variable, " ")
		}
		fmt.Fprintln(out, 0)
	}
	for _, node := range k.nodes {
		if g, output := s.circuit.gates[node], nodeWire(int(node)); !g.isLeaf() {
			write(output.Not(), g.left)
			write(output.Not(), g.right)
			write(output, g.left.Not(), g.right.Not())
		}
	}
	for _, wires := range clauses {
		write(wires...)
	}
	return out.Flush()
}
