package sweep

import (
	"context"
	"errors"
	"fmt"

	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/sweep/sealed"
)

// The phases that only a sweep has.
const (
	columnsPhase = "columns"
	mergePhase   = "merge"
)

// open finds the plan of the run, or makes it.
func (r *run) open(ctx context.Context) error {
	err := r.adoptPlan()
	switch {
	case err != nil && !sealed.Lost(err):
		return err
	case err != nil && r.Task == Merge:
		return noPlan(r.dir, err)
	case err != nil && r.Task == DryRun:
		return r.makePlan(ctx)
	case r.Task == DryRun:
		return nil
	}
	if err := r.dir.create(); err != nil || r.store != nil {
		return err
	}
	held, err := r.dir.lock(ctx, sharedFiles, r.Meter)
	if err != nil {
		return err
	}
	defer held.release()
	// Whoever held the lock may have made it.
	if err = r.adoptPlan(); !sealed.Lost(err) {
		return err
	}
	if errors.Is(err, sealed.ErrDamaged) {
		r.Meter.Note("%v, and is made again", err)
	}
	if err := r.makePlan(ctx); err != nil {
		return err
	}
	if err := r.dir.writeTables(held, r.tables); err != nil {
		return err
	}
	return r.dir.writeJSON(held, planKind, r.store.plan)
}

func noPlan(d directory, cause error) error {
	if errors.Is(cause, sealed.ErrDamaged) {
		return fmt.Errorf("%w; run the sweep's command again to repair it", cause)
	}
	return fmt.Errorf("%s holds no sweep: %s is missing", d, d.path(planKind))
}

func (r *run) adoptPlan() error {
	p, err := r.dir.readPlan()
	if err != nil {
		return err
	}
	if differences := p.Inputs.differences(inputsOf(r.model, r.Extent)); differences != "" {
		return fmt.Errorf("%s holds a sweep with %s: choose another --out, or remove it", r.dir, differences)
	}
	r.store = newStore(r.dir, p)
	return nil
}

// makePlan sets the store and the tables, and writes nothing.
func (r *run) makePlan(ctx context.Context) error {
	v, err := newVocabulary(ctx, r.model, r.Extent, r.Limits)
	if err != nil {
		return err
	}
	p := &plan{Inputs: inputsOf(r.model, r.Extent), Vocabulary: v.hash, Warnings: v.warnings}
	p.Facts = Facts{Spec: r.model.Name, States: v.in.Explorer.Len(), AllStates: v.in.Explorer.Complete(), Atoms: len(v.space.Atoms)}
	for _, variable := range r.model.Variables {
		p.Variables = append(p.Variables, variable.Name)
	}
	var literals []int
	for _, template := range v.templates {
		literals = append(literals, len(template.Literals))
	}
	if p.Sections, p.Candidates, err = sectionsOf(literals, p.Inputs.Extent); err != nil {
		return err
	}
	p.PieceSize = pieceSizeFor(p.Candidates, r.PieceSize)
	r.Meter.Note("%s candidates over %d atoms, on %s", Count(p.Candidates), p.Atoms, p.Evidence())

	defer r.Meter.Enter(columnsPhase)()
	if r.tables, err = r.buildTables(ctx, v); err != nil {
		return err
	}
	for _, t := range r.tables {
		p.Rows += t.Bits.Rows()
	}
	p.Columns = hashTables(r.tables)
	r.vocabulary, r.store = v, newStore(r.dir, p)
	return nil
}

// Evidence says on which states the survivors hold.
func (f Facts) Evidence() string {
	if f.AllStates {
		return fmt.Sprintf("all %s reachable states", Count(uint64(f.States)))
	}
	return fmt.Sprintf("a sample of %s reachable states", Count(uint64(f.States)))
}

// remakeVocabulary makes the vocabulary of a plan that is already made. Calls may be concurrent.
func (r *run) remakeVocabulary(ctx context.Context, options instance.Options) (*vocabulary, error) {
	v, err := newVocabulary(ctx, r.model, r.Extent, options)
	if err == nil && v.hash != r.store.Vocabulary {
		return nil, fmt.Errorf("%s %w", r.dir, errOtherVersion)
	}
	return v, err
}

func (r *run) loadVocabulary(ctx context.Context) (err error) {
	if r.vocabulary == nil {
		r.vocabulary, err = r.remakeVocabulary(ctx, r.Limits)
	}
	return err
}

// loadTables reads the columns, and builds them again if they are lost.
func (r *run) loadTables(ctx context.Context) (err error) {
	if r.tables != nil {
		return nil
	}
	defer r.Meter.Enter(progress.Load)()
	if r.tables, err = r.dir.readTables(r.store.plan); !sealed.Lost(err) {
		return err
	}
	if r.Task == DryRun {
		return r.rebuildTables(ctx, err)
	}
	held, err := r.dir.lock(ctx, sharedFiles, r.Meter)
	if err != nil {
		return err
	}
	defer held.release()
	if r.tables, err = r.dir.readTables(r.store.plan); !sealed.Lost(err) {
		return err
	}
	if err := r.rebuildTables(ctx, err); err != nil {
		return err
	}
	return r.dir.writeTables(held, r.tables)
}

func (r *run) rebuildTables(ctx context.Context, cause error) (err error) {
	r.Meter.Note("the columns are built again: %v", cause)
	if err := r.loadVocabulary(ctx); err != nil {
		return err
	}
	defer r.Meter.Enter(columnsPhase)()
	if r.tables, err = r.buildTables(ctx, r.vocabulary); err == nil && hashTables(r.tables) != r.store.Columns {
		return fmt.Errorf("%s %w", r.dir, errOtherVersion)
	}
	return err
}
