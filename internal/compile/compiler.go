package compile

// The compiler evaluates an expression on all states at once.
//
// Where the interpreter would stop with an error, the compiler adds to the wire `fails` and goes on. What
// is evaluated only under a condition runs between enter and leave, which confine its failures to that
// condition. Results do not depend on the conditions, and so can be cached. The exception is a recursion,
// which ends where the conditions contradict each other, and then marks its result as pruned.

import (
	"context"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/sat"
	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const (
	// mostListed is the most members or values that are listed for one expression, unless the user allows more.
	mostListed = 1 << 20
	// proofConflicts limits the effort to show that a wire is never true.
	proofConflicts = 300
	// mostSimplified is the largest cone of a failure that is worth a query. That falls after each query
	// that takes wastedTicks and has no answer.
	mostSimplified, wastedTicks = 1 << 16, 1 << 22
)

type compiler struct {
	*circuit.Circuit
	ctx                 context.Context
	maxGates, maxListed int
	// work counts the effort so far. The limits are checked again at nextCheck, and the solver is next
	// asked about a recursion at nextQuery, so that it takes no more than its share.
	work, nextCheck, nextQuery int
	queriedSize                int
	// at is the place to blame for a refusal.
	at      *ir.Expr
	callers ir.Callers

	// now holds the unprimed variables. Next is nil where nothing may be primed.
	now, next *frame
	state     *frame
	fails     wire
	path      []condition
	serial    uint64
	uses      dependence

	// recursions, attempts and tabulation are those under way. Plans holds the last that worked, by definition.
	recursions []recursion
	attempts   []*attempt
	tabulation *tabulation
	plans      map[*ir.Def]plan
	calls      map[callKey][]*tabulatedCall
	idleParams map[*ir.Def][]bool
	// mayCut says that an action is being compiled, and cutShort is a recursion that was cut in one.
	mayCut   bool
	cutShort *ir.Expr

	levels         ir.Levels
	facts          map[*ir.Expr]*facts
	definitions    map[*ir.Def]*binding
	constants      memo
	largeConstants value.Table
	largeSets      []*memberSet
	tallies        map[uint64]knownTally
	counting       []value.Value
	arranger       value.Arranger
	openChoices    []source.Span

	interpreter  *eval.Interpreter
	valid        wire
	solver       *circuit.Solver
	refuted      map[wire]bool
	witnesses    witnesses
	largestQuery int
}

// A frame gives the variables their values. It is never changed: an assignment makes another.
type frame struct {
	values []term
	// solved says that the variables are unknowns, of which some may be missing.
	solved  bool
	missing int
	memo    memo
}

// A condition is one level of the path to what is being evaluated.
type condition struct {
	guard wire
	// outerFails is what had failed at the level above.
	outerFails wire
	serial     uint64
}

// A refusal unwinds a compilation, by a panic that never leaves this package.
type refusal struct{ err error }

func bit(b bool) wire { return circuit.Constant(b) }

func (c *compiler) fail(where wire) {
	if where != never {
		c.fails = c.Or(c.fails, where)
	}
}

func (c *compiler) failed() term {
	c.fails = always
	return nothing
}

func (c *compiler) enter(guard wire) {
	c.serial++
	c.path = append(c.path, condition{guard, c.fails, c.serial})
	c.fails = never
}

func (c *compiler) leave() {
	guard := c.path[len(c.path)-1].guard
	if fails := c.withdraw(); fails != never {
		c.fail(c.And(guard, fails))
	}
}

// withdraw is leave, but hands the failures since enter to the caller.
func (c *compiler) withdraw() wire {
	fails, last := c.fails, len(c.path)-1
	c.fails, c.path = c.path[last].outerFails, c.path[:last]
	return fails
}

// run calls work on the state, and turns a refusal into an error.
func (c *compiler) run(e *ir.Expr, work func()) (err error) {
	defer func() {
		if r := recover(); r != nil {
			refused, ok := r.(refusal)
			if !ok {
				panic(r)
			}
			err = refused.err
		}
	}()
	c.at, c.now, c.next, c.fails, c.path, c.recursions = e, c.state, nil, never, c.path[:0], c.recursions[:0]
	c.attempts, c.tabulation, c.mayCut = nil, nil, false
	c.checkLimits()
	work()
	c.checkLimits()
	return nil
}

func (c *compiler) refuse(hint, format string, args ...any) {
	var span source.Span
	if c.at != nil {
		span = c.callers.Blame(c.at.Span)
	}
	panic(refusal{source.Errorf(span, format, args...).WithHint(hint)})
}

func (c *compiler) spend(work int) {
	if c.work += work; c.work > c.nextCheck {
		c.checkLimits()
	}
}

func (c *compiler) checkLimits() {
	c.nextCheck = c.work + 1<<12
	if err := c.ctx.Err(); err != nil {
		panic(refusal{err})
	}
	if c.Size() > c.maxGates {
		c.refuse("use a smaller instance, or raise --max-gates", "the circuit needs more than %d gates (--max-gates)", c.maxGates)
	}
}

func (c *compiler) limitListing(count float64, what string) {
	if count > float64(c.maxListed) {
		c.refuse("use a smaller instance or a tighter type, or raise --max-set-size",
			"this needs a list of up to %.3g possible %s, and the limit is %d (--max-set-size)", count, what, c.maxListed)
	}
}

// query seeks a valid state that makes all the wires true. Most queries have one, and the same few states
// serve, so it first tries those that it found before.
func (c *compiler) query(wires ...wire) (answer sat.Result, ticks int) {
	if c.witnesses.makeTrue(c.Circuit, wires) {
		return sat.Sat, 0
	}
	before := c.solver.Statistics().Ticks
	if answer = c.solver.Solve(c.ctx, append([]wire{c.valid}, wires...)...); answer == sat.Sat {
		c.witnesses.add(c.solver.Value)
	}
	return answer, int(c.solver.Statistics().Ticks - before)
}

// simplified returns False for a failure that its guards rule out, so that no later phase carries it.
func (c *compiler) simplified(fails wire) wire {
	if fails.IsConstant() {
		return fails
	}
	refuted, known := c.refuted[fails]
	if !known {
		if c.Size() < c.largestQuery || c.ConeSize(fails) < c.largestQuery {
			answer, ticks := c.query(fails)
			if refuted = answer == sat.Unsat; answer == sat.Unknown && ticks > wastedTicks {
				c.largestQuery = c.ConeSize(fails) / 2
			}
		}
		c.refuted[fails] = refuted
	}
	if refuted {
		return never
	}
	return fails
}
