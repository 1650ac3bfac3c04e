package check

// Under SYMMETRY the fingerprint of a state is the least hash among its images. No image is built: a
// hash that sums over members, and over pairs of key and entry, needs no sorting. The hashes of a value
// under all permutations are computed together and cached, so a successor pays only for its new parts.

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const (
	// maxGroupSize allows all permutations of eight model values.
	maxGroupSize = 1 << 16
	// cachedHashes is the size of a worker's cache, in hashes.
	cachedHashes = 1 << 19
)

// A permutation is a function from model values onto themselves. All of a group have one domain.
type permutation = value.Value

// symmetryGroup returns the group that the permutations in e generate, as TLC uses it. E may be nil.
func symmetryGroup(in *eval.Interpreter, e *ir.Expr) ([]permutation, error) {
	if e == nil {
		return nil, nil
	}
	given, err := in.Eval(e, nil, nil)
	if err != nil {
		return nil, err
	}
	span := ir.Unfold(e).Span
	if given.Kind() != value.KindSet || slices.ContainsFunc(given.Members(), isNoPermutation) {
		return nil, source.Errorf(span, "SYMMETRY needs a set of permutations of model values, but found %s", given.Brief()).
			WithHint("write `Permutations(S)`, where the configuration makes S a set of model values")
	}
	moved := value.EmptySet
	for _, p := range given.Members() {
		moved = value.Union(moved, p.Domain())
	}
	var group value.Table
	group.Add(value.FunctionOn(moved, moved.Members()))
	var generators []permutation
	for _, p := range given.Members() {
		if group.Find(compose(group.At(0), p)) >= 0 {
			continue
		}
		generators = append(generators, p)
		for i := 0; i < group.Len(); i++ {
			for _, generator := range generators {
				group.Add(compose(group.At(i), generator))
			}
			if group.Len() > maxGroupSize {
				return nil, source.Errorf(span, "SYMMETRY generates more permutations than the limit of %d", maxGroupSize).
					WithHint("permute fewer model values")
			}
		}
	}
	members := make([]permutation, group.Len())
	for i := range members {
		members[i] = group.At(i)
	}
	return members, nil
}

func isNoPermutation(p value.Value) bool {
	return p.Kind() != value.KindFunction || !p.HasDomain(value.Set(p.Entries()...)) ||
		slices.ContainsFunc(p.Entries(), func(v value.Value) bool { return v.Kind() != value.KindModel })
}

// compose returns first followed by second, on the domain of first.
func compose(first, second permutation) permutation {
	images := slices.Clone(first.Entries())
	for i, v := range images {
		if image, moved := second.Apply(v); moved {
			images[i] = image
		}
	}
	return value.FunctionOn(first.Domain(), images)
}

// An orbitHasher gives one fingerprint to all the images of a state. It serves one goroutine.
type orbitHasher struct {
	group []permutation
	// keys and hashes are a direct-mapped cache from the Hash of a value to its hashes.
	keys, hashes []uint64
	// spare holds vectors that are not in use.
	spare [][]uint64
}

func newOrbitHasher(group []permutation) *orbitHasher {
	slots := max(256, cachedHashes/len(group))
	return &orbitHasher{group: group, keys: make([]uint64, slots), hashes: make([]uint64, slots*len(group))}
}

func (o *orbitHasher) fingerprint(values value.State) uint64 {
	sums := o.borrow()
	for _, v := range values {
		for g, hash := range o.hashesOf(v) {
			sums[g] = combine(sums[g], hash)
		}
	}
	o.spare = append(o.spare, sums)
	// The least of many hashes is small, so it is spread again.
	return combine(0, slices.Min(sums))
}

func (o *orbitHasher) borrow() []uint64 {
	last := len(o.spare) - 1
	if last < 0 {
		return make([]uint64, len(o.group))
	}
	vector := o.spare[last]
	o.spare = o.spare[:last]
	clear(vector)
	return vector
}

// hashesOf returns a hash of each image of v. The result stands until the next call.
func (o *orbitHasher) hashesOf(v value.Value) []uint64 {
	key := max(v.Hash(), 1)
	slot := int(key % uint64(len(o.keys)))
	cached := o.hashes[slot*len(o.group):][:len(o.group)]
	if o.keys[slot] == key {
		return cached
	}
	sums := o.borrow()
	switch v.Kind() {
	case value.KindSet:
		for _, member := range v.Members() {
			for g, hash := range o.hashesOf(member) {
				sums[g] += hash
			}
		}
	case value.KindFunction:
		keyHashes := o.borrow()
		for i, entry := range v.Entries() {
			copy(keyHashes, o.hashesOf(v.Key(i)))
			for g, hash := range o.hashesOf(entry) {
				sums[g] += combine(keyHashes[g], hash)
			}
		}
		o.spare = append(o.spare, keyHashes)
	default:
		place := o.group[0].KeyIndex(v)
		for g, p := range o.group {
			if sums[g] = key; place >= 0 {
				sums[g] = p.Entries()[place].Hash()
			}
		}
	}
	for g, sum := range sums {
		cached[g] = combine(uint64(v.Kind()), sum)
	}
	o.keys[slot], o.spare = key, append(o.spare, sums)
	return cached
}
