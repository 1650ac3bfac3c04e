package workbench

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/lemmine/lemmine/internal/backend"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

// A request holds the arguments of any call. Its key is the lemma or the obligation in question.
type request struct {
	key
	Name   string `json:"name"`
	Text   string `json:"text"`
	Format string `json:"format"`
	After  int    `json:"after"`
}

// A call is run with the turn.
type call func(b *Bench, ctx context.Context, r request) (any, error)

func callOf(name string) call {
	return map[string]call{
		"ctis": (*Bench).ctis, "try": (*Bench).try, "suggest": (*Bench).suggest, "export": (*Bench).export,
		"check-all": (*Bench).checkAll, "pause": (*Bench).pause,
		"infer": (*Bench).infer, "cancel": (*Bench).cancel, "undo": (*Bench).undo,
		"add": edit((*Bench).add), "rewrite": edit((*Bench).rewrite), "remove": edit((*Bench).remove),
		"link": edit((*Bench).link), "unlink": edit((*Bench).unlink),
	}[name]
}

var (
	errNoChecker = errors.New("the spec is not compiled yet")
	errInferring = errors.New("inference is running: stop it first")
)

// maxHistory is how many edits can be undone.
const maxHistory = 200

func (b *Bench) remember() {
	b.history = append(b.history[max(len(b.history)+1-maxHistory, 0):], b.doc.clone())
}

// beginEdit makes the document one to return to. What is proved now and opens later was not broken by
// the spec.
func (b *Bench) beginEdit() {
	for _, o := range b.describe().Obligations {
		if o.Status == proof.Proved {
			delete(b.held, key{o.Lemma, o.Action})
		}
	}
	b.remember()
	b.file.edited, b.outcome = true, ""
}

// edit makes a call of a change to a copy of the document, which is kept and saved if there is no error.
// The call answers with the name of the lemma that was changed.
func edit(change func(b *Bench, d *document, r request) (string, error)) call {
	return func(b *Bench, _ context.Context, r request) (any, error) {
		if b.takeFile(); b.inference != nil {
			return nil, errInferring
		}
		d := b.doc.clone()
		name, err := change(b, d, r)
		if err != nil {
			return nil, err
		}
		b.beginEdit()
		b.doc = d
		b.save()
		return name, nil
	}
}

func (b *Bench) undo(context.Context, request) (any, error) {
	if b.takeFile(); b.inference != nil {
		return nil, errInferring
	}
	if len(b.history) == 0 {
		return nil, errors.New("there is nothing to undo")
	}
	last := len(b.history) - 1
	b.replace(b.history[last])
	b.history, b.file.edited, b.outcome = b.history[:last], true, ""
	b.save()
	return nil, nil
}

// formula returns typed text as a module can hold it: on one line, with no comment.
func (b *Bench) formula(text string) (string, error) {
	e, err := b.model.Expr(source.New(lemmaFile, text))
	if err != nil {
		return "", err
	}
	text = strings.TrimSpace(text)
	if strings.ContainsFunc(text, unicode.IsControl) || strings.Contains(text, `\*`) || strings.Contains(text, "(*") {
		text = textOf(b.model, e)
	}
	if b.checker != nil {
		err = b.checker.claimOf(text).err
	}
	return text, err
}

// equivalent returns the name of a lemma of the document that compiles to the same as text, or "".
func (b *Bench) equivalent(d *document, text string) string {
	for i, lemma := range d.lemmas {
		if lemma.Role == proof.Refinement {
			continue
		}
		if lemma.TLA == text {
			return lemma.Name
		}
		if c := b.checker; c != nil && c.claimAt(d, i).err == nil && c.claimAt(d, i).node.Wire == c.claimOf(text).node.Wire {
			return lemma.Name
		}
	}
	return ""
}

func freshName(m *model.Model, taken func(string) bool) string {
	for number := 1; ; number++ {
		if name := fmt.Sprint("Lemma", number); !taken(name) && !m.Declares(name) {
			return name
		}
	}
}

// add adds a lemma, as support if the request names an obligation.
func (b *Bench) add(d *document, r request) (string, error) {
	text, err := b.formula(r.Text)
	if err != nil {
		return "", err
	}
	name := b.equivalent(d, text)
	switch {
	case name != "" && r.Action == "":
		return "", fmt.Errorf("the proof has this lemma already, as %s", name)
	case name != "":
	case r.Name == "" && b.model.Declares(text) && d.index(text) < 0:
		name = text
	case r.Name == "":
		name = freshName(b.model, func(name string) bool { return d.index(name) >= 0 })
	case !syntax.IsName(r.Name):
		return "", fmt.Errorf("`%s` cannot be the name of a definition in TLA+", r.Name)
	case d.index(r.Name) >= 0 || b.model.Declares(r.Name) && r.Name != text:
		return "", fmt.Errorf("the name `%s` is taken", r.Name)
	default:
		name = r.Name
	}
	if d.index(name) < 0 {
		d.lemmas = append(d.lemmas, proof.Lemma{Name: name, Role: proof.Given, TLA: text})
	}
	if r.Name = name; r.Action == "" {
		return name, nil
	}
	return b.link(d, r)
}

// own returns the index of a lemma that does not come from the configuration.
func (d *document) own(name string) (int, error) {
	switch at := d.index(name); {
	case at < 0:
		return 0, fmt.Errorf("the proof has no lemma `%s`", name)
	case d.lemmas[at].Role != proof.Given && d.lemmas[at].Role != proof.Mined:
		return 0, fmt.Errorf("%s is what the spec claims, and can be changed only there", name)
	default:
		return at, nil
	}
}

func (b *Bench) rewrite(d *document, r request) (string, error) {
	at, err := d.own(r.Lemma)
	if err != nil {
		return "", err
	}
	text, err := b.formula(r.Text)
	d.lemmas[at] = proof.Lemma{Name: r.Lemma, Role: proof.Given, TLA: text}
	return r.Lemma, err
}

func (b *Bench) remove(d *document, r request) (string, error) {
	_, err := d.own(r.Lemma)
	d.remove(r.Lemma)
	return r.Lemma, err
}

func (b *Bench) checkEdge(d *document, r request) error {
	isAction := false
	for _, action := range b.model.Actions {
		isAction = isAction || action.Name == r.Action
	}
	switch {
	case d.index(r.Lemma) < 0 || !isAction:
		return fmt.Errorf("`%s` has no obligation `%s` that can have support", r.Lemma, r.Action)
	case d.index(r.Name) < 0:
		return fmt.Errorf("the proof has no lemma `%s`", r.Name)
	case d.index(r.Name) == 0 || r.Name == r.Lemma:
		return fmt.Errorf("this obligation assumes %s already", r.Name)
	case !d.canSupport(d.index(r.Name)):
		return fmt.Errorf("%s is a refinement, which cannot be assumed", r.Name)
	}
	return nil
}

func (b *Bench) link(d *document, r request) (string, error) {
	d.link(r.key, r.Name)
	return r.Name, b.checkEdge(d, r)
}

func (b *Bench) unlink(d *document, r request) (string, error) {
	d.unlink(r.key, r.Name)
	return r.Name, b.checkEdge(d, r)
}

func (b *Bench) checkAll(context.Context, request) (any, error) {
	b.checking = always
	return nil, nil
}

func (b *Bench) pause(context.Context, request) (any, error) {
	b.checking = onDemand
	return nil, nil
}

func (b *Bench) taskOf(k key) (task, error) {
	if b.checker == nil {
		return task{}, errNoChecker
	}
	if index := b.doc.index(k.Lemma); index >= 0 {
		tasks := b.checker.tasks(b.doc, index)
		if at := slices.IndexFunc(tasks, func(t task) bool { return t.key == k }); at >= 0 {
			return tasks[at], nil
		}
	}
	return task{}, fmt.Errorf("`%s` has no obligation `%s` that can be checked", k.Lemma, k.Action)
}

// examine checks an obligation if it has not been, and returns its CTIs if it is open.
func (b *Bench) examine(ctx context.Context, k key) (drawing, error) {
	t, err := b.taskOf(k)
	if err == nil && b.checker.status(t) == unchecked {
		err = b.checker.check(ctx, b.doc, []task{t})
	}
	if err != nil || b.checker.status(t) != proof.Open {
		return drawing{}, err
	}
	return b.checker.draw(ctx, t)
}

func (b *Bench) ctis(ctx context.Context, r request) (any, error) {
	d, err := b.examine(ctx, r.key)
	return d.views(b.model.Spec), err
}

func (b *Bench) try(ctx context.Context, r request) (any, error) {
	if b.checker == nil {
		return nil, errNoChecker
	}
	var d drawing
	if r.Action != "" {
		var err error
		if d, err = b.examine(ctx, r.key); err != nil {
			return nil, err
		}
	}
	return b.checker.try(ctx, r.Text, d)
}

func (b *Bench) suggest(ctx context.Context, r request) (any, error) {
	d, err := b.examine(ctx, r.key)
	if err != nil || len(d.ctis) == 0 || d.of.Obligation.Action.Initial {
		return []*trial{}, err
	}
	stages, err := b.config.Stages(ctx, b.model, b.checker.in)
	if err != nil {
		return nil, err
	}
	evaluator, err := backend.Open(ctx, b.config.Backend, b.config.Options.Workers, nil)
	if err != nil {
		return nil, err
	}
	trials, err := b.checker.suggest(ctx, d, stages, evaluator)
	return trials, errors.Join(err, evaluator.Close())
}
