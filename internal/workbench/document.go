package workbench

import (
	"maps"
	"slices"

	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// A key names an obligation.
type key struct {
	Lemma  string `json:"lemma"`
	Action string `json:"action"`
}

// A document is what the user edits. It holds no status. The lists in its maps are replaced and never
// changed, so that copies can share them.
type document struct {
	// lemmas begins with the one of role Type.
	lemmas []proof.Lemma
	// support is tried first, and the barred lemmas, which the user took away, are never tried.
	support, barred map[key][]string
	// bounds are those of a layout that had to be guessed. They need the modelValues and the modules.
	bounds, modelValues, modules []string
}

// newDocument takes the lemmas and the support of a stored proof, which may be nil.
func newDocument(m *model.Model, stored *proof.Proof) *document {
	d := &document{lemmas: []proof.Lemma{{Role: proof.Type}}, support: map[key][]string{}, barred: map[key][]string{}}
	if stored != nil {
		d.lemmas, d.bounds, d.modelValues, d.modules = slices.Clone(stored.Lemmas), stored.Bounds, stored.ModelValues, stored.Modules
		for _, o := range stored.Obligations {
			if len(o.Support) > 0 && o.Action != proof.Implied {
				d.support[key{o.Lemma, o.Action}] = o.Support
			}
		}
	}
	d.follow(m, m.Type)
	return d
}

func (d *document) clone() *document {
	c := *d
	c.lemmas, c.support, c.barred = slices.Clone(d.lemmas), maps.Clone(d.support), maps.Clone(d.barred)
	return &c
}

func (d *document) index(name string) int {
	return slices.IndexFunc(d.lemmas, func(l proof.Lemma) bool { return l.Name == name })
}

// canSupport reports whether there is a lemma at an index that an obligation can list. The type invariant
// is always assumed, and a refinement never.
func (d *document) canSupport(index int) bool {
	return index > 0 && d.lemmas[index].Role != proof.Refinement
}

func textOf(m *model.Model, e *ir.Expr) string { return ir.Printer{Taken: m.Declares}.Print(e) }

// follow takes the type invariant, the properties and the refinements from the spec, whatever a file said of them.
func (d *document) follow(m *model.Model, typeInvariant *ir.Formula) {
	first := proof.Lemma{Name: graph.FreeName("IndType", m.Declares), Role: proof.Type, TLA: "TRUE"}
	if typeInvariant != nil {
		first.Name, first.TLA = typeInvariant.Name, textOf(m, typeInvariant.Expr)
	}
	for k, support := range maps.Clone(d.support) {
		if k.Lemma == d.lemmas[0].Name {
			d.support[key{first.Name, k.Action}] = support
		}
	}
	others := d.lemmas[1:]
	d.lemmas = []proof.Lemma{first}
	for _, property := range m.Safety {
		if d.index(property.Name) < 0 {
			d.lemmas = append(d.lemmas, proof.Lemma{Name: property.Name, Role: proof.Property, TLA: textOf(m, property.Expr)})
		}
	}
	refinements, _ := m.Refinements()
	for _, refinement := range refinements {
		// Its own name is taken if the property also has a part that is a safety property.
		name := refinement.Name
		if at := slices.IndexFunc(others, func(l proof.Lemma) bool { return l.Role == proof.Refinement && l.TLA == refinement.Name }); at >= 0 {
			name = others[at].Name
		}
		name = graph.FreeName(name, func(name string) bool { return d.index(name) >= 0 })
		d.lemmas = append(d.lemmas, proof.Lemma{Name: name, Role: proof.Refinement, TLA: refinement.Name})
	}
	for _, lemma := range others {
		if lemma.Role == proof.Property || lemma.Role == proof.Type {
			lemma.Role = proof.Given
		}
		if d.index(lemma.Name) < 0 && lemma.Role != proof.Refinement {
			d.lemmas = append(d.lemmas, lemma)
		}
	}
}

// remove takes a lemma out, with its edges.
func (d *document) remove(name string) {
	d.lemmas = slices.DeleteFunc(d.lemmas, func(l proof.Lemma) bool { return l.Name == name })
	for _, edges := range []map[key][]string{d.support, d.barred} {
		for k, names := range edges {
			if edges[k] = without(names, name); k.Lemma == name {
				delete(edges, k)
			}
		}
	}
}

func (d *document) link(k key, name string) {
	d.support[k], d.barred[k] = union(d.support[k], name), without(d.barred[k], name)
}

func (d *document) unlink(k key, name string) {
	d.support[k], d.barred[k] = without(d.support[k], name), union(d.barred[k], name)
}

// listed returns the support of an obligation that names other lemmas of the document.
func (d *document) listed(k key) []string {
	return slices.DeleteFunc(union(d.support[k]), func(name string) bool { return !d.canSupport(d.index(name)) || name == k.Lemma })
}

func without(names []string, name string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(other string) bool { return other == name })
}

// union returns a new list, which is never nil and has no name twice.
func union(names []string, more ...string) []string {
	all := []string{}
	for _, name := range slices.Concat(names, more) {
		if !slices.Contains(all, name) {
			all = append(all, name)
		}
	}
	return all
}
