package derive

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// A cut follows from others just if it is nowhere positive on their cone. So if a generator were missing,
// some cut that a point of the true cone breaks would seem to follow.
func TestAConeHasJustTheVectorsThatPassItsCuts(t *testing.T) {
	random, separated := rand.New(rand.NewPCG(1, 1)), 0
	for range 300 {
		dimensions := 2 + random.IntN(4)
		draw := func() vector {
			v := make(vector, dimensions)
			for i := range v {
				v[i] = random.Int64N(5) - 2
			}
			return v
		}
		c, cuts := newCone(dimensions), make([]vector, 1+random.IntN(7))
		for i := range cuts {
			cuts[i] = draw()
			c.cut(cuts[i])
		}
		lines, generators := c.generators()
		for _, line := range lines {
			generators = append(generators, line, combine(-1, line, 0, line))
		}
		passes := func(v vector, tests []vector) bool {
			return !slices.ContainsFunc(tests, func(test vector) bool { return v.dot(test) > 0 })
		}
		var points []vector
		for range 200 {
			if v := draw(); passes(v, cuts) {
				points = append(points, v)
			}
		}
		for _, generator := range generators {
			if !passes(generator, cuts) {
				t.Fatalf("%v breaks a cut of %v", generator, cuts)
			}
		}
		for range 200 {
			if further := draw(); !passes(further, points) {
				if separated++; passes(further, generators) {
					t.Fatalf("%v do not span the cone of %v", generators, cuts)
				}
			}
		}
	}
	if separated < 1000 {
		t.Errorf("only %d cuts told anything", separated)
	}
}
