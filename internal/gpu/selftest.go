package gpu

import (
	"context"
	"fmt"
	"math/rand/v2"
	"reflect"

	"github.com/lemmine/lemmine/internal/workload"
	"github.com/lemmine/lemmine/kernels"
)

// selfTest compares every kernel of a device with the CPU, because no release is tested on every
// pair of device and driver. The tables reach both kinds of memory and all three kinds of shape.
func selfTest(ctx context.Context, e *Evaluator) error {
	for _, size := range []struct {
		shape    kernels.Shape
		literals int
	}{{nil, 12}, {nil, 100}, {kernels.Shape{2, 2, 2}, 6}, {kernels.Shape{1, 2, 2, 2, 2}, 7}} {
		table := selfTestTable(size.shape, size.literals)
		want, err := answers(ctx, e.cpu, table)
		if err != nil {
			return err
		}
		got, err := answers(ctx, e, table)
		if err != nil {
			return err
		}
		for i := range want {
			if !reflect.DeepEqual(got[i], want[i]) {
				return fmt.Errorf("wrong %s for shape %v", want[i].name, size.shape)
			}
		}
	}
	return nil
}

// selfTestTable has each literal mostly false in a few rows, of three tiles, that others share.
func selfTestTable(shape kernels.Shape, literals int) kernels.Table {
	const rows = 2*4096 + 77
	planes, random := shape.Planes(), rand.New(rand.NewPCG(1, 1))
	bits := workload.Ones(literals*planes, rows).Bits
	for literal := range literals {
		for _, row := range []int{3, 700, 5000, rows - 1} {
			for plane := range planes * random.IntN(2) {
				bits.Set(row, literal*planes+plane, plane%3 == 1 && random.IntN(2) == 0)
			}
		}
	}
	return kernels.Table{Shape: shape, Bits: bits}
}

type answer struct {
	name  string
	value any
}

func answers(ctx context.Context, evaluator kernels.Evaluator, table kernels.Table) ([]answer, error) {
	r, err := evaluator.Load(ctx, table)
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }() // neither evaluator can fail to close
	literals := table.Literals()
	ranked := kernels.Subsets{Literals: literals, Length: 3, From: 2, To: 20}
	drawn := kernels.Subsets{Literals: literals, Length: 2, From: 1 << 40, To: 1<<40 + 20, Sampled: true, Seed: 7}
	runs := []kernels.Run{{To: kernels.Literal(literals)}, {Prefix: kernels.Clause{0, 1}, From: 2, To: kernels.Literal(literals)}}
	var result []answer
	for _, question := range []struct {
		name string
		ask  func() (any, error)
	}{
		{"survivors of runs", func() (any, error) { return r.Sweep(ctx, runs) }},
		{"survivors of ranks", func() (any, error) { return r.SweepSubsets(ctx, ranked) }},
		{"survivors of samples", func() (any, error) { return r.SweepSubsets(ctx, drawn) }},
		{"CTI matrix", func() (any, error) { return r.Falsified(ctx, []kernels.Clause{{}, {0}, {1, 3}, {2, 4, 5}}) }},
		{"scores", func() (any, error) { return r.Score(ctx, table.Bits.Column(0)) }},
	} {
		value, err := question.ask()
		if err != nil {
			return nil, err
		}
		result = append(result, answer{question.name, value})
	}
	return result, nil
}
