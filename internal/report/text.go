package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/trace"
)

// shownObligations limits the open obligations whose CTIs are printed. The proof file has them all.
const shownObligations = 5

type page struct {
	strings.Builder
	marks trace.Marks
}

func (p *page) line(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

// paragraph starts a new one, unless the page is empty.
func (p *page) paragraph(format string, args ...any) {
	if p.Len() > 0 {
		p.line("")
	}
	p.line(format, args...)
}

func (p *page) field(label string, values ...string) {
	for _, value := range values {
		p.line("  %-11s %s", label, value)
		label = ""
	}
}

// Text returns the report for a person to read. Colour marks what a step changed.
func (r *Report) Text(colour bool) string {
	p := &page{marks: trace.CommentMarks}
	if colour {
		p.marks = trace.ColourMarks
	}
	if r.Status == Error && r.cause != nil {
		p.line("%s", r.cause.Render())
	} else if r.Status == Error {
		p.line("lemmine: %s", r.Message)
	}
	if len(r.behaviour) > 0 {
		p.paragraph("%s", strings.TrimSpace(trace.Format(r.spec, r.behaviour, p.marks)))
	}
	if r.Status == Error {
		return p.String()
	}
	r.writeLemmas(p)
	r.writeOpen(p)
	for i, warning := range r.Warnings {
		if i == 0 && p.Len() > 0 {
			p.line("")
		}
		p.line("Warning: %s.", warning)
	}
	r.writeSummary(p)
	return p.String()
}

func (r *Report) writeLemmas(p *page) {
	for i, lemma := range r.Lemmas {
		if i == 0 && p.Len() > 0 {
			p.line("")
		}
		var remarks []string
		if lemma.Origin != "" {
			remarks = append(remarks, "from "+lemma.Origin)
		}
		if lemma.Status != proof.Proved {
			remarks = append(remarks, "not proved")
		}
		text := lemma.Name + " == " + lemma.TLA
		if lemma.Name == lemma.TLA {
			text, remarks = lemma.Name, append(remarks, "defined in the spec")
		}
		if remarks != nil {
			text += `  \* ` + strings.Join(remarks, ", ")
		}
		p.line("%s", text)
	}
}

func (r *Report) writeOpen(p *page) {
	switch {
	case r.CTI != nil && r.CTI.Action == "":
		p.paragraph("This state satisfies the invariant and breaks %s:", r.CTI.Lemma)
		p.state(r.CTI.Before, nil)
	case r.CTI != nil:
		p.paragraph("%s breaks %s:", r.CTI.Action, r.CTI.Lemma)
		p.cti(&r.CTI.CTI)
	}
	if r.Graph == nil {
		return
	}
	var rest []string
	shown := 0
	for _, o := range r.Graph.Obligations {
		switch {
		case o.Status == proof.Proved:
		case o.CTI == nil || shown == shownObligations || r.CTI != nil:
			rest = append(rest, o.Lemma+" under "+o.Action)
		default:
			shown++
			p.paragraph("Open: %s under %s. A lemma that excludes this step must mention some of %s.",
				o.Lemma, o.Action, strings.Join(slices.Sorted(maps.Keys(o.CTI.Before)), ", "))
			p.cti(o.CTI)
		}
	}
	if len(rest) > 4*shownObligations {
		rest = append(rest[:4*shownObligations], fmt.Sprintf("and %d more", len(rest)-4*shownObligations))
	}
	if len(rest) > 0 {
		p.paragraph("Open obligations: %s.", strings.Join(rest, ", "))
	}
}

func (p *page) cti(cti *proof.CTI) {
	if len(cti.Before) > 0 {
		p.line("Before:")
		p.state(cti.Before, nil)
	}
	if cti.Error != "" {
		p.line("The step is an error: %s", cti.Error)
	} else {
		p.line("After:")
		p.state(cti.After, cti.Before)
	}
}

func (p *page) state(state, before map[string]string) {
	for _, name := range slices.Sorted(maps.Keys(state)) {
		if old, known := before[name]; known && old != state[name] {
			p.line(`/\ %s = %s%s%s`, name, p.marks.Before, state[name], p.marks.After)
		} else {
			p.line(`/\ %s = %s`, name, state[name])
		}
	}
}

func (r *Report) writeSummary(p *page) {
	heading := strings.ReplaceAll(r.Status, "_", " ")
	if heading = strings.ToUpper(heading[:1]) + heading[1:]; r.Status == OK {
		heading = "OK"
	}
	p.paragraph("%s: %s.", heading, strings.TrimSuffix(r.Message, "."))
	if r.Hint != "" && r.cause == nil {
		p.field("but", r.Hint)
	}
	if len(r.Instance) > 0 {
		p.field("instance", strings.Join(r.Instance, ", "))
	}
	if len(r.Constraints) > 0 {
		p.field("constraint", strings.Join(r.Constraints, ", "))
	}
	p.field("sizes", r.Sizes...)
	p.field("bounds", r.Bounds...)
	p.field("assuming", r.Assumptions...)
	var broken []string
	for _, o := range r.Broken {
		broken = append(broken, o.Lemma+" under "+o.Action)
	}
	p.field("had broken", broken...)
	if r.States != nil {
		p.field("states", fmt.Sprintf("%d distinct, depth %d", *r.States, r.Depth))
	}
	if w := r.Work; w != nil {
		states := fmt.Sprintf("%d sampled states", w.States)
		if w.AllStates {
			states = fmt.Sprintf("all %d states", w.States)
		}
		p.field("searched", fmt.Sprintf("%s, %d atoms, %d candidates, %d CTIs", states, w.Atoms, w.Candidates, w.CTIs))
		p.field("back end", r.Backend+": "+r.BackendReason)
	}
	var phases []string
	for _, phase := range r.Phases {
		if phase.Seconds >= r.Seconds/50 {
			phases = append(phases, fmt.Sprintf("%s %.0f%%", phase.Name, 100*phase.Seconds/r.Seconds))
		}
	}
	p.field("time", strings.TrimSuffix(fmt.Sprintf("%.2f s: %s", r.Seconds, strings.Join(phases, ", ")), ": "))
	p.field("wrote", r.Written...)
}
