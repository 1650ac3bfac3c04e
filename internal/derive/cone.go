package derive

// The vectors w with w·c <= 0 for each of some vectors c form a cone. It is spanned by lines, on which every
// product is zero, and by rays. The double description method (Motzkin and others, 1953) finds them, by
// cutting the whole space with one c at a time.

import (
	"math/big"
	"slices"
)

type vector []int64

func (v vector) dot(other vector) (product int64) {
	for i, x := range v {
		product += x * other[i]
	}
	return product
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// combine returns a·v + b·w in lowest terms.
func combine(a int64, v vector, b int64, w vector) vector {
	sum, divisor := make(vector, len(v)), int64(0)
	for i := range sum {
		sum[i] = a*v[i] + b*w[i]
		divisor = gcd(divisor, sum[i])
	}
	for i := range sum {
		sum[i] /= max(divisor, 1)
	}
	return sum
}

// largest returns the greatest magnitude in a vector.
func (v vector) largest() int64 { return max(slices.Max(v), -slices.Min(v)) }

const (
	// maxRays limits the rays that are kept, of which there can be exponentially many.
	maxRays = 96
	// maxMagnitude limits the numbers in all vectors, so that no product overflows.
	maxMagnitude = 1 << 16
)

// A cone is part of the true one: every vector in it is right, and if it is small it has them all.
type cone struct {
	lines []vector
	rays  []ray
	cuts  int
}

type ray struct {
	vector
	// tight has a bit for each cut with which its product is zero.
	tight *big.Int
}

func newCone(dimensions int) *cone {
	c := &cone{}
	for i := range dimensions {
		c.lines = append(c.lines, make(vector, dimensions))
		c.lines[i][i] = 1
	}
	return c
}

// cut keeps the part of the cone whose product with a vector is not positive.
func (c *cone) cut(by vector) {
	if by.largest() > maxMagnitude {
		c.lines, c.rays = nil, nil
	} else if at := slices.IndexFunc(c.lines, func(line vector) bool { return line.dot(by) != 0 }); at >= 0 {
		c.cutLine(at, by)
	} else {
		c.cutRays(by)
	}
	for _, r := range c.rays {
		if r.dot(by) == 0 {
			r.tight.SetBit(r.tight, c.cuts, 1)
		}
	}
	c.cuts++
	c.lines = slices.DeleteFunc(c.lines, func(line vector) bool { return line.largest() > maxMagnitude })
	c.rays = slices.DeleteFunc(c.rays, func(r ray) bool { return r.largest() > maxMagnitude })
	if len(c.rays) > maxRays {
		slices.SortStableFunc(c.rays, func(a, b ray) int { return a.size() - b.size() })
		c.rays = c.rays[:maxRays]
	}
}

// cutLine makes a ray of half of a line, and slides all else along that line until its product is zero.
func (c *cone) cutLine(at int, by vector) {
	half := c.lines[at]
	if half.dot(by) > 0 {
		half = combine(-1, half, 0, half)
	}
	slide := func(v vector) vector { return combine(-half.dot(by), v, v.dot(by), half) }
	c.lines = slices.Delete(c.lines, at, at+1)
	for i, line := range c.lines {
		c.lines[i] = slide(line)
	}
	for i, r := range c.rays {
		c.rays[i].vector = slide(r.vector)
	}
	all := new(big.Int).Lsh(big.NewInt(1), uint(c.cuts))
	c.rays = append(c.rays, ray{half, all.Sub(all, big.NewInt(1))})
}

// cutRays replaces the rays outside by the points at which their edges to those inside cross the cut.
func (c *cone) cutRays(by vector) {
	kept := slices.DeleteFunc(slices.Clone(c.rays), func(r ray) bool { return r.dot(by) > 0 })
	var scratch big.Int
	for _, outside := range c.rays {
		over := outside.dot(by)
		for i := 0; i < len(c.rays) && over > 0; i++ {
			inside := c.rays[i]
			under := -inside.dot(by)
			if under <= 0 {
				continue
			}
			common := new(big.Int).And(outside.tight, inside.tight)
			// Two rays share an edge if no third is tight wherever both are.
			if !slices.ContainsFunc(c.rays, func(r ray) bool {
				return r.tight != outside.tight && r.tight != inside.tight && scratch.AndNot(common, r.tight).Sign() == 0
			}) {
				kept = append(kept, ray{combine(under, outside.vector, over, inside.vector), common})
			}
		}
	}
	c.rays = kept
}

// size grows with the terms of a vector, and far less with its coefficients. The last place is a constant.
func (v vector) size() (size int) {
	for _, x := range v[:len(v)-1] {
		if x != 0 {
			size += 16 + int(min(max(x, -x), 16))
		}
	}
	return size
}

// shortened returns a vector with multiples of some lines added, for as long as that makes it smaller.
func shortened(v vector, lines []vector) vector {
	for before := -1; before != v.size(); {
		before = v.size()
		for _, line := range lines {
			for i, x := range line[:len(line)-1] {
				if x == 0 || v[i] == 0 {
					continue
				}
				scale := max(x, -x)
				if w := combine(scale, v, -v[i]*scale/x, line); w.size() < v.size() && w.largest() <= maxMagnitude {
					v = w
				}
			}
		}
	}
	return v
}

// generators returns the lines and the rays, each written with few terms.
func (c *cone) generators() (lines, rays []vector) {
	lines = slices.Clone(c.lines)
	for range 2 {
		for i, line := range lines {
			lines[i] = shortened(line, slices.Concat(lines[:i], lines[i+1:]))
		}
	}
	for _, r := range c.rays {
		rays = append(rays, shortened(r.vector, lines))
	}
	return lines, rays
}
