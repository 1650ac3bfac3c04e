// Package workbench is the page on which a person works on a proof, and the server behind it.
//
// One goroutine at a time has the turn, and with it the document and the checker. Checks run in the
// background and give up the turn to any request. Compiling and inference take long, so they work on
// their own and take the turn only to hand in a result. The page sees none of this: it waits for the next
// view, which is a snapshot.
package workbench

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/verify"
)

// Config says what a Bench works on.
type Config struct {
	Model *model.Model
	// Reload reads the Model again.
	Reload func() (*model.Model, error)
	// Path is the proof file, which need not exist.
	Path string
	// Invariant, unless empty, names a definition whose conjuncts join the proof.
	Invariant string
	Options   instance.Options
	Backend   string
	// Stages returns the grammars in which lemmas are sought.
	Stages func(context.Context, *model.Model, *instance.Instance) ([]infer.Stage, error)
}

// A Bench is a proof that is being worked on.
type Bench struct {
	config Config
	ctx    context.Context
	stop   context.CancelFunc
	jobs   sync.WaitGroup
	turn   chan struct{}
	wake   chan struct{}

	// These belong to whoever has the turn.
	model   *model.Model
	actions map[string]string
	doc     *document
	history []*document
	file    proofFile
	// checker is nil while the spec is compiled, and if that failed.
	checker      *checker
	dropChecker  context.CancelFunc
	inference    *inference
	checking     checking
	certificate  certificate
	loadError    error
	checkerError error
	outcome      string
	// held is the obligations that were proved before the spec changed, or that the file calls so.
	held map[key]bool
	// oversized holds the claims that have overflowed a checker of this model, to spare the next.
	oversized map[claimKey]*claim

	mutex sync.Mutex
	// waiting counts those who want the turn, and interrupt makes the background give it up.
	waiting   int
	interrupt context.CancelFunc
	view      *view
	changed   chan struct{}
}

// checking says which obligations are checked unasked.
type checking int

const (
	whileQuick checking = iota
	onDemand
	always
)

// patience is how long one lemma may take before a spec counts as large, and is checked on demand.
const patience = 10 * time.Second

// A certificate is the answer of Certify for the text of a module.
type certificate struct {
	text string
	err  error
}

// Open reads the proof file, if there is one, and starts to check it.
func Open(ctx context.Context, config Config) (*Bench, error) {
	config.Options.Meter = nil
	b := &Bench{
		config: config, model: config.Model, actions: Actions(config.Model), file: proofFile{path: config.Path}, oversized: map[claimKey]*claim{},
		turn: make(chan struct{}, 1), wake: make(chan struct{}, 1), changed: make(chan struct{}), view: &view{},
	}
	stored, err := b.file.readIfChanged()
	if err != nil {
		return nil, err
	}
	if b.doc, b.held = newDocument(b.model, stored), map[key]bool{}; stored != nil {
		b.hold(stored)
	}
	if config.Invariant != "" {
		if err := b.addConjuncts(config.Invariant); err != nil {
			return nil, err
		}
	}
	b.ctx, b.stop = context.WithCancel(ctx)
	b.turn <- struct{}{}
	b.rebuild()
	b.release()
	b.jobs.Go(b.work)
	b.jobs.Go(b.watch)
	return b, nil
}

// Close stops all work. It returns the reason why the last edit is not saved, if it is not.
func (b *Bench) Close() error {
	b.stop()
	b.turn <- struct{}{}
	b.save()
	err := b.file.err
	if !b.file.edited {
		err = nil
	}
	<-b.turn
	b.jobs.Wait()
	return err
}

func (b *Bench) hold(p *proof.Proof) {
	for _, o := range p.Obligations {
		if o.Status == proof.Proved {
			b.held[key{o.Lemma, o.Action}] = true
		}
	}
}

func (b *Bench) addConjuncts(name string) error {
	invariant, err := b.model.Formula(name)
	if err != nil {
		return err
	}
	for _, part := range verify.Conjuncts(invariant) {
		text := textOf(b.model, part.Expr)
		if !slices.ContainsFunc(b.doc.lemmas, func(l proof.Lemma) bool { return l.TLA == text }) {
			free := graph.FreeName(part.Name, func(name string) bool { return b.doc.index(name) >= 0 })
			b.doc.lemmas, b.file.edited = append(b.doc.lemmas, proof.Lemma{Name: free, Role: proof.Given, TLA: text}), true
		}
	}
	return nil
}

// acquire takes the turn, ahead of the background. It fails once ctx has ended or the bench is closed.
func (b *Bench) acquire(ctx context.Context) error {
	b.mutex.Lock()
	if b.waiting++; b.interrupt != nil {
		b.interrupt()
	}
	b.mutex.Unlock()
	b.turn <- struct{}{}
	b.mutex.Lock()
	b.waiting--
	b.mutex.Unlock()
	err := errors.Join(ctx.Err(), b.ctx.Err())
	if err != nil {
		b.release()
	}
	return err
}

// release publishes what has changed, gives up the turn, and lets the background go on.
func (b *Bench) release() {
	if b.ctx.Err() == nil {
		b.publish()
		if c := b.checker; c != nil && c.overflow != nil {
			b.oversized[*c.overflow] = c.claims[*c.overflow]
			b.rebuild()
			b.publish()
		}
	}
	<-b.turn
	select {
	case b.wake <- struct{}{}:
	default:
	}
}

// meter returns one that shows its status on the page while ctx lasts.
func (b *Bench) meter(ctx context.Context) *progress.Meter {
	return &progress.Meter{OnStatus: func(line string) {
		if ctx.Err() == nil {
			b.amend(func(v *view) { v.Detail = line })
		}
	}}
}

// rebuild starts to make a checker for the model.
func (b *Bench) rebuild() {
	if b.dropChecker != nil {
		b.dropChecker()
	}
	ctx, cancel := context.WithCancel(b.ctx)
	b.checker, b.checkerError, b.dropChecker, b.certificate = nil, nil, cancel, certificate{}
	m, bounds, options := b.model, b.doc.bounds, b.config.Options
	options.Meter = b.meter(ctx)
	b.jobs.Go(func() {
		c, err := newChecker(ctx, m, bounds, options)
		if b.acquire(ctx) != nil {
			return
		}
		defer b.release()
		if b.checker, b.checkerError = c, err; err == nil {
			maps.Copy(c.claims, b.oversized)
			b.doc.follow(m, c.typeInvariant)
		}
	})
}

// replace makes another document the current one. Its bounds may call for another checker.
func (b *Bench) replace(d *document) {
	before := b.doc
	if b.doc = d; !slices.Equal(before.bounds, d.bounds) || b.checker == nil {
		d.follow(b.model, b.model.Type)
		b.rebuild()
		return
	}
	d.follow(b.model, b.checker.typeInvariant)
}

// work checks and certifies in the background, a step at a time.
func (b *Bench) work() {
	for {
		select {
		case <-b.ctx.Done():
			return
		case <-b.wake:
		}
		b.turn <- struct{}{}
		ctx, cancel := context.WithCancel(b.ctx)
		b.mutex.Lock()
		if b.interrupt = cancel; b.waiting > 0 {
			cancel()
		}
		b.mutex.Unlock()
		if ctx.Err() == nil && b.step(ctx) {
			b.release()
		} else {
			<-b.turn
		}
		cancel()
	}
}

// step does one piece of the background's work, and reports whether there was any.
func (b *Bench) step(ctx context.Context) bool {
	if b.checker == nil || b.checkerError != nil {
		return false
	}
	if b.checking != onDemand && b.checkNext(ctx) {
		return true
	}
	if b.inference != nil {
		return false
	}
	p := b.describe()
	if text := b.claimed(p); text != "" && text != b.certificate.text {
		if err := graph.NewModule(b.model, p).Certify(ctx, b.model, b.config.Options, nil); ctx.Err() == nil {
			b.certificate = certificate{text, err}
		}
		return true
	}
	before := b.file.err
	return b.save() || (before == nil) != (b.file.err == nil)
}

// checkNext checks the obligations of the first lemma that has unchecked ones, if there is one.
func (b *Bench) checkNext(ctx context.Context) bool {
	limited, cancel := ctx, context.CancelFunc(func() {})
	if b.checking == whileQuick {
		limited, cancel = context.WithTimeout(ctx, patience)
	}
	defer cancel()
	for i := range b.doc.lemmas {
		// The type invariant comes last: it reads every variable, and is often the slowest.
		tasks := slices.DeleteFunc(b.checker.tasks(b.doc, (i+1)%len(b.doc.lemmas)), func(t task) bool { return b.checker.status(t) != unchecked })
		if len(tasks) == 0 {
			continue
		}
		switch err := b.checker.check(limited, b.doc, tasks); {
		case ctx.Err() != nil:
		case limited.Err() != nil:
			b.checking = onDemand
		case err != nil:
			b.checkerError = err
		}
		return true
	}
	return false
}

// claimed returns the text that must pass Certify for a proof to be complete, or "" if a lemma is not proved.
func (b *Bench) claimed(p *proof.Proof) string {
	if slices.ContainsFunc(p.Lemmas, func(l proof.Lemma) bool { return l.Status != proof.Proved }) {
		return ""
	}
	plain := *p
	plain.Scope = ""
	return graph.NewModule(b.model, &plain).Text
}
