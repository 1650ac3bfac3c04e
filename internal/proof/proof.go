// Package proof is the stored form of a proof: its lemmas as text, and the graph of their obligations.
//
// A stored proof is a record, and never evidence. Whatever reads one checks it again.
package proof

import "slices"

// Format is the version of the proof file. Every version must stay readable.
const Format = 1

// A Proof is complete if every lemma is Proved.
type Proof struct {
	Format int    `json:"format"`
	Spec   string `json:"spec"`
	// Inputs is a hash of the files and settings from which it was made.
	Inputs string `json:"inputs,omitempty"`
	// Status is that of the run, or "running" in a checkpoint.
	Status string `json:"status"`
	Scope  string `json:"scope,omitempty"`
	// Instance gives each constant as "NAME = value".
	Instance    []string `json:"instance"`
	Constraints []string `json:"constraints,omitempty"`
	Assumptions []string `json:"assumptions,omitempty"`
	// Bounds are the conjuncts of the derived layout. They need the ModelValues and the Modules.
	Bounds      []string `json:"bounds,omitempty"`
	ModelValues []string `json:"model_values,omitempty"`
	Modules     []string `json:"modules,omitempty"`
	// Lemmas begins with the one of role Type.
	Lemmas      []Lemma      `json:"lemmas"`
	Obligations []Obligation `json:"obligations"`
}

// The roles of a Lemma.
const (
	Type     = "type"     // the type invariant and the Bounds, which every obligation assumes
	Property = "property" // a safety property
	Given    = "given"    // a lemma that the user named or wrote
	Mined    = "mined"    // a lemma that was inferred

	// A Refinement is a temporal property, which its TLA names. It is no conjunct of the invariant: its
	// obligations say that Init and each action simulate those of the abstract spec.
	Refinement = "refinement"
)

// The statuses of a Lemma or an Obligation.
const (
	Proved = "proved" // a lemma is proved if its obligations are, and all the lemmas that they lead to
	Open   = "open"
)

// A Lemma is a node of the graph.
type Lemma struct {
	Name string `json:"name"`
	Role string `json:"role"`
	// TLA is the formula. For a definition of the spec it is the same as Name.
	TLA string `json:"tla"`
	// Origin names the abstract spec from which the lemma came, if any.
	Origin string `json:"origin,omitempty"`
	Status string `json:"status"`
}

// Implied stands for the action where a property follows from its support in one state.
const Implied = "(implied)"

// An Obligation says that an action keeps a lemma true, or that Init makes it so.
type Obligation struct {
	Lemma  string `json:"lemma"`
	Action string `json:"action"`
	Status string `json:"status"`
	// Support is the lemmas that suffice for it, besides the lemma itself and the one of role Type.
	Support []string `json:"support"`
	// Slice is the variables that matter. It is empty if the action cannot change the lemma.
	Slice []string `json:"slice"`
	CTI   *CTI     `json:"cti,omitempty"`
}

// A CTI is a step that breaks an open obligation. Its states hold the variables of its slice, as TLA+.
type CTI struct {
	Before map[string]string `json:"before,omitempty"`
	After  map[string]string `json:"after,omitempty"`
	// Error is set in place of After if the step cannot be evaluated.
	Error string `json:"error,omitempty"`
}

// Lemma returns the lemma of that name, or nil.
func (p *Proof) Lemma(name string) *Lemma {
	if at := slices.IndexFunc(p.Lemmas, func(l Lemma) bool { return l.Name == name }); at >= 0 {
		return &p.Lemmas[at]
	}
	return nil
}

// Refinements returns the temporal properties that the proof has a node for.
func (p *Proof) Refinements() []string {
	var names []string
	for _, lemma := range p.Lemmas {
		if lemma.Role == Refinement {
			names = append(names, lemma.TLA)
		}
	}
	return names
}

// SetStatuses derives the status of each lemma from the obligations. One that has none is Open.
func (p *Proof) SetStatuses() {
	proved := map[string]bool{}
	for _, o := range p.Obligations {
		proved[o.Lemma] = true
	}
	for changed := true; changed; {
		changed = false
		for _, o := range p.Obligations {
			unproved := slices.ContainsFunc(o.Support, func(name string) bool { return !proved[name] })
			if proved[o.Lemma] && (o.Status != Proved || unproved || !proved[p.Lemmas[0].Name]) {
				proved[o.Lemma], changed = false, true
			}
		}
	}
	for i := range p.Lemmas {
		if p.Lemmas[i].Status = Open; proved[p.Lemmas[i].Name] {
			p.Lemmas[i].Status = Proved
		}
	}
}

// Supports returns, for each lemma, the lemmas that support any of its obligations.
func (p *Proof) Supports() map[string][]string {
	supports := map[string][]string{}
	for _, o := range p.Obligations {
		for _, name := range o.Support {
			if !slices.Contains(supports[o.Lemma], name) {
				supports[o.Lemma] = append(supports[o.Lemma], name)
			}
		}
	}
	return supports
}
