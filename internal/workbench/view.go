package workbench

import (
	"context"
	"errors"
	"slices"

	"github.com/lemmine/lemmine/internal/check"
	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
	"github.com/lemmine/lemmine/internal/trace"
)

// The phases of a view.
const (
	compiling  = "compiling"
	busy       = "checking"
	paused     = "paused"
	inferring  = "inferring"
	certifying = "certifying"
	unfinished = "unfinished"
	complete   = "complete"
)

// A view is all that the page shows but the CTIs. It is not changed once it is published.
type view struct {
	Version int `json:"version"`
	// Generation changes with the model, and so with the meaning of every formula.
	Generation  int               `json:"generation"`
	Spec        string            `json:"spec"`
	Instance    []string          `json:"instance"`
	Constraints []string          `json:"constraints"`
	Bounds      []string          `json:"bounds"`
	Scope       string            `json:"scope"`
	File        string            `json:"file"`
	Phase       string            `json:"phase"`
	Detail      string            `json:"detail"`
	Outcome     string            `json:"outcome"`
	Problems    []string          `json:"problems"`
	CanUndo     bool              `json:"canUndo"`
	Lemmas      []lemmaView       `json:"lemmas"`
	Obligations []obligationView  `json:"obligations"`
	Actions     map[string]string `json:"actions"`
	// SVG is drawn from the proof when the view is sent.
	SVG string `json:"svg"`

	proof *proof.Proof
	model *model.Model
}

type lemmaView struct {
	proof.Lemma
	// Definition is the text in the spec, if the lemma only names a definition.
	Definition string `json:"definition,omitempty"`
	Error      string `json:"error,omitempty"`
	Refuted    bool   `json:"refuted,omitempty"`
}

type obligationView struct {
	key
	Status  string   `json:"status"`
	Support []string `json:"support"`
	Slice   []string `json:"slice"`
	Barred  []string `json:"barred,omitempty"`
	Broke   bool     `json:"broke,omitempty"`
	// CTI is set only in the page that has no server.
	CTI *ctiView `json:"cti,omitempty"`
}

func viewOf(p *proof.Proof, actions map[string]string) *view {
	v := &view{
		Spec: p.Spec, Instance: union(p.Instance), Constraints: union(p.Constraints), Bounds: union(p.Bounds), Scope: p.Scope,
		Phase: unfinished, Problems: []string{}, Lemmas: []lemmaView{}, Obligations: []obligationView{}, Actions: actions, proof: p,
	}
	if p.Status == report.Proved {
		v.Phase = complete
	}
	for _, lemma := range p.Lemmas {
		v.Lemmas = append(v.Lemmas, lemmaView{Lemma: lemma})
	}
	for _, o := range p.Obligations {
		v.Obligations = append(v.Obligations, obligationView{key: key{o.Lemma, o.Action}, Status: o.Status, Support: union(o.Support), Slice: union(o.Slice)})
	}
	return v
}

// describe returns the document as a proof, with the statuses that the checker has established.
func (b *Bench) describe() *proof.Proof {
	m, d, c := b.model, b.doc, b.checker
	p := &proof.Proof{
		Format: proof.Format, Spec: m.Name, Status: report.Unknown, Instance: union(m.Instance()),
		Bounds: d.bounds, ModelValues: d.modelValues, Modules: d.modules, Lemmas: slices.Clone(d.lemmas),
	}
	for _, constraint := range slices.Concat(m.Constraints, m.ActionConstraints) {
		p.Constraints = append(p.Constraints, constraint.Name)
	}
	if c != nil {
		l := c.in.Machine.Layout
		p.Bounds, p.ModelValues, p.Modules = c.bounds, union(d.modelValues, l.ModelValues...), union(d.modules, l.Modules...)
	}
	for i := range d.lemmas {
		p.Obligations = append(p.Obligations, b.obligationsOf(i)...)
		if c != nil && i > 0 && c.claimAt(d, i).err == nil {
			p.ModelValues = union(p.ModelValues, modelValuesIn(c.claimAt(d, i).node.Expr)...)
		}
	}
	p.SetStatuses()
	if b.certificate.text != "" && b.certificate.err == nil && b.loadError == nil && b.certificate.text == b.claimed(p) {
		p.Status, p.Scope = report.Proved, report.Instance
	}
	return p
}

func (b *Bench) obligationsOf(index int) []proof.Obligation {
	var obligations []proof.Obligation
	name, c := b.doc.lemmas[index].Name, b.checker
	add := func(action, status string, slice []string) {
		obligations = append(obligations, proof.Obligation{Lemma: name, Action: action, Status: status, Support: b.doc.listed(key{name, action}), Slice: slice})
	}
	if c == nil || c.claimAt(b.doc, index).err != nil {
		// A lemma that does not compile is open from the start, and keeps its edges for when it does.
		first := unchecked
		if c != nil {
			first = proof.Open
		}
		add(induct.InitName, first, []string{})
		for _, action := range b.model.Actions {
			add(action.Name, unchecked, []string{})
		}
		return obligations
	}
	for _, t := range c.tasks(b.doc, index) {
		slice := []string{}
		for _, variable := range b.model.Variables {
			if t.Slice.Has(variable.Index) {
				slice = append(slice, variable.Name)
			}
		}
		add(t.key.Action, c.status(t), slice)
	}
	return obligations
}

// modelValuesIn returns those that a formula names, and that its module must so declare.
func modelValuesIn(e *ir.Expr) []string {
	var names []string
	if e.Value.Kind() == value.KindModel {
		names = append(names, e.Value.Text())
	}
	for child := range e.Children() {
		names = append(names, modelValuesIn(child)...)
	}
	return names
}

func (b *Bench) publish() {
	p := b.describe()
	v := viewOf(p, b.actions)
	v.model, v.File, v.Outcome, v.CanUndo, v.Problems = b.model, b.file.path, b.outcome, len(b.history) > 0, b.problems(p)
	for i := range v.Lemmas {
		lemma := &v.Lemmas[i]
		if lemma.Name == lemma.TLA {
			lemma.Definition = definitionOf(b.model, lemma.Name)
		}
		if b.checker != nil {
			claim := b.checker.claimAt(b.doc, i)
			if lemma.Refuted = claim.refutedAt >= 0; claim.err != nil {
				lemma.Error = render(claim.err)
			}
		}
	}
	pending := false
	for i := range v.Obligations {
		o := &v.Obligations[i]
		o.Barred, o.Broke = b.doc.barred[o.key], b.held[o.key] && o.Status == proof.Open
		pending = pending || o.Status == unchecked && v.Lemmas[b.doc.index(o.Lemma)].Error == ""
	}
	switch text := b.claimed(p); {
	case b.inference != nil:
		v.Phase = inferring
	case b.checkerError != nil:
	case b.checker == nil:
		v.Phase = compiling
	case pending && b.checking == onDemand:
		v.Phase = paused
	case pending:
		v.Phase = busy
	case text != "" && text != b.certificate.text:
		v.Phase = certifying
	}
	b.amend(func(shown *view) {
		if v.Version, v.Generation = shown.Version, shown.Generation; shown.model != v.model {
			v.Generation++
		}
		if v.Phase == shown.Phase && (v.Phase == compiling || v.Phase == inferring) {
			v.Detail = shown.Detail
		}
		*shown = *v
	})
}

func (b *Bench) problems(p *proof.Proof) []string {
	problems := []string{}
	add := func(lead string, err error) {
		if err == nil {
			return
		}
		text := lead + "\n" + render(err)
		if violation, ok := errors.AsType[*instance.Violation](err); ok {
			text += "\n" + trace.Format(b.model.Spec, violation.Trace, trace.CommentMarks)
		} else if failure, ok := errors.AsType[*check.Failure](err); ok {
			text += "\n" + trace.Format(b.model.Spec, failure.Trace, trace.CommentMarks)
		}
		problems = append(problems, text)
	}
	add("The spec on disk does not load. Nothing is lost: this page shows the last version that did.", b.loadError)
	add("The spec cannot be checked.", b.checkerError)
	add("The proof cannot be saved.", b.file.err)
	if b.certificate.err != nil && b.certificate.text == b.claimed(p) {
		add("Every obligation holds, but the proof is not complete.", b.certificate.err)
	}
	if b.checker != nil {
		add("Exploring the reachable states stopped early. Obligations can still be checked.", b.checker.fault)
		problems = append(problems, b.checker.in.Warnings...)
	}
	return problems
}

func render(err error) string {
	if located, ok := errors.AsType[*source.Error](err); ok {
		return located.Render()
	}
	return err.Error()
}

// amend publishes a changed copy of the view. It does not need the turn.
func (b *Bench) amend(change func(*view)) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	next := *b.view
	change(&next)
	next.Version++
	close(b.changed)
	b.view, b.changed = &next, make(chan struct{})
}

// viewAfter returns the first view that is newer than a version, or the current one once ctx has ended.
func (b *Bench) viewAfter(ctx context.Context, version int) *view {
	for {
		b.mutex.Lock()
		v, changed := b.view, b.changed
		b.mutex.Unlock()
		if v.Version > version || ctx.Err() != nil {
			return v
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
}
