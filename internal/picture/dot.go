package picture

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/lemmine/lemmine/internal/proof"
)

var dotLooks = map[string]string{
	proved:    `shape=box, style="rounded,filled", color="#1a7f4b", fillcolor="#e3f5ea"`,
	open:      `shape=hexagon, style=filled, color="#c62f2f", fillcolor="#fde8e6"`,
	waiting:   `shape=box, style=filled, color="#9a6700", fillcolor="#fff4d6"`,
	unchecked: `shape=box, style="dashed,filled", color="#6b7480", fillcolor="#f1f3f5"`,
}

// DOT returns the graph in the language of Graphviz. An arrow leads from support to what it supports.
func DOT(p *proof.Proof) []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "digraph %s {\n  rankdir=RL;\n  node [fontname=Helvetica];\n", quote(p.Spec))
	for i, c := range cardsOf(p) {
		label := strings.TrimSpace(c.Name + "\n" + c.caption())
		// Graphviz reads the escapes of a tooltip twice.
		tooltip := strings.ReplaceAll(c.TLA, `\`, `\\`)
		fmt.Fprintf(&out, "  n%d [label=%s, tooltip=%s, %s];\n", i, quote(label), quote(tooltip), dotLooks[c.look])
		for j, r := range c.rows {
			fmt.Fprintf(&out, "  n%d_%d [label=%s, fontsize=9, height=0.2, %s];\n", i, j, quote(r.action), dotLooks[r.look])
			fmt.Fprintf(&out, "  n%d_%d -> n%d [weight=4];\n", i, j, i)
			for _, other := range r.support {
				fmt.Fprintf(&out, "  n%d -> n%d_%d;\n", other, i, j)
			}
		}
	}
	out.WriteString("}\n")
	return out.Bytes()
}

func quote(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "&", "&amp;").Replace(printable(text)) + `"`
}
