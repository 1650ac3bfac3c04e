package workbench

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/slicing"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const (
	// ctiCount is the most CTIs of an obligation that are shown.
	ctiCount = 24
	// ctiPatience is how long the user waits for a smaller CTI, and again for more of them.
	ctiPatience = 300 * time.Millisecond
)

// A drawing is the CTIs of the obligation that was last looked at.
type drawing struct {
	of        task
	ctis      []*induct.CTI
	confirmed []*instance.Counterexample
}

// draw returns some CTIs of a task, the smallest first, each confirmed by the interpreter.
func (c *checker) draw(ctx context.Context, t task) (drawing, error) {
	if last := c.drawn.of; last.Obligation == t.Obligation && within(last.usable, t.usable) && within(t.usable, last.usable) {
		return c.drawn, nil
	}
	states, seed := c.in.Explorer.States(), c.in.Options.Seed
	ctis, err := c.in.Draw(ctx, t.Obligation, t.usable, states, 1, seed)
	if err != nil {
		return drawing{}, err
	}
	// These two only improve on the CTI in hand, so running out of time is no error.
	brief, cancel := context.WithTimeout(ctx, ctiPatience)
	defer cancel()
	if smallest, _ := c.in.Smallest(brief, t.Obligation, t.usable, c.in.Explorer.State(0)); smallest != nil {
		ctis = []*induct.CTI{smallest}
	}
	brief, cancel = context.WithTimeout(ctx, ctiPatience)
	defer cancel()
	more, _ := c.in.Draw(brief, t.Obligation, t.usable, states, ctiCount-1, seed+1)

	made, seen := drawing{of: t}, map[string]bool{}
	for _, cti := range append(ctis, more...) {
		confirmed, err := c.in.Confirm(ctx, cti, append([]*induct.Node{t.Node}, t.usable...))
		if err != nil {
			return drawing{}, err
		}
		if shown := fmt.Sprint(compare(c.in.Spec, confirmed.Before, confirmed.After, confirmed.Slice)); !seen[shown] {
			seen[shown], made.ctis, made.confirmed = true, append(made.ctis, cti), append(made.confirmed, confirmed)
		}
	}
	c.drawn = made
	return made, nil
}

// A ctiView is a CTI for the page. Those of one Group change the same variables in a like way.
type ctiView struct {
	Group int       `json:"group"`
	Rows  []rowView `json:"rows"`
	Note  string    `json:"note,omitempty"`
}

// A rowView is a variable, or one entry of a function, before and after a step.
type rowView struct {
	Name    string  `json:"name"`
	Before  []piece `json:"before"`
	After   []piece `json:"after"`
	Changed bool    `json:"changed"`

	likeness string
}

// A piece of a value is marked if the other state lacks it.
type piece struct {
	Text   string `json:"text"`
	Marked bool   `json:"marked,omitempty"`
}

func (d drawing) views(spec *ir.Spec) []ctiView {
	views, groups := []ctiView{}, map[string]int{}
	for i, c := range d.confirmed {
		view := ctiView{Rows: compare(spec, c.Before, c.After, c.Slice)}
		if c.Err != nil {
			view.Note = "The step cannot be evaluated: " + c.Err.Error()
		} else if d.ctis[i].Fault == induct.Escapes {
			view.Note = "The step leaves the type invariant, or the bounds that were derived for the variables."
		}
		likenesses := []string{fmt.Sprint(c.Slice), view.Note}
		for _, row := range view.Rows {
			likenesses = append(likenesses, row.likeness)
		}
		slices.Sort(likenesses)
		likeness := strings.Join(slices.Compact(likenesses), "\n")
		if _, known := groups[likeness]; !known {
			groups[likeness] = len(groups)
		}
		view.Group = groups[likeness]
		views = append(views, view)
	}
	return views
}

// compare sets two states side by side. Either may be nil.
func compare(spec *ir.Spec, before, after value.State, slice slicing.Set) []rowView {
	rows := []rowView{}
	for i, variable := range spec.Variables {
		if !slice.Has(i) {
			continue
		}
		add := func(suffix string, was, is value.Value) {
			row := rowView{Name: variable.Name + suffix, Before: []piece{}, After: []piece{}, Changed: !was.Equal(is)}
			if before != nil {
				row.Before = pieces(was, is)
			}
			if after != nil {
				row.After = pieces(is, was)
			}
			if row.Changed {
				row.likeness = variable.Name + " " + shapeOf(is)
			}
			rows = append(rows, row)
		}
		was, is := either(before, after)[i], either(after, before)[i]
		if was.Kind() != value.KindFunction || is.Kind() != value.KindFunction || was.IsSequence() || !was.Domain().Equal(is.Domain()) {
			add("", was, is)
			continue
		}
		for at, k := range was.Keys() {
			add("["+k.String()+"]", was.Entries()[at], is.Entries()[at])
		}
	}
	return rows
}

func either(first, second value.State) value.State {
	if first != nil {
		return first
	}
	return second
}

func pieces(v, other value.Value) []piece {
	if v.Kind() != value.KindSet || other.Kind() != value.KindSet || v.Equal(other) {
		return []piece{{v.String(), !v.Equal(other)}}
	}
	all := []piece{{Text: "{"}}
	for i, member := range v.Members() {
		if i > 0 {
			all = append(all, piece{Text: ", "})
		}
		all = append(all, piece{member.String(), !other.Contains(member)})
	}
	return append(all, piece{Text: "}"})
}

// shapeOf is a value without what tells like steps apart: model values, numbers and sizes.
func shapeOf(v value.Value) string {
	switch v.Kind() {
	case value.KindString, value.KindBool:
		return v.String()
	case value.KindFunction:
		if v.IsRecord() {
			var fields []string
			for _, entry := range v.Entries() {
				fields = append(fields, shapeOf(entry))
			}
			return strings.Join(fields, ",")
		}
	}
	return "_"
}

// storedView shows a CTI of which only the text is known.
func storedView(cti *proof.CTI) ctiView {
	view := ctiView{Rows: []rowView{}, Note: cti.Error}
	for _, name := range union(slices.Sorted(maps.Keys(cti.Before)), slices.Sorted(maps.Keys(cti.After))...) {
		was, is := cti.Before[name], cti.After[name]
		changed := was != is && was != "" && is != ""
		view.Rows = append(view.Rows, rowView{Name: name, Before: []piece{{was, changed}}, After: []piece{{is, changed}}, Changed: changed})
	}
	return view
}
