//go:build cuda

package gpuworker

import (
	"math/bits"

	"gorgonia.org/cu"

	"github.com/lemmine/lemmine/internal/gpuproto"
)

// laneVectors is about how many vectors one lane scores.
const laneVectors = 64

func (e *engine) falsify(t *table, clauses *gpuproto.Runs) ([]uint64, error) {
	reads := max(1, longestPrefix(clauses)) * t.shape.planes
	if reads > maxThreadReads {
		return nil, errTooCostly
	}
	if err := e.compute.put(&e.auxiliary, clauses.Starts); err != nil {
		return nil, err
	}
	if err := e.compute.put(&e.prefixes, clauses.Prefixes); err != nil {
		return nil, err
	}
	width := t.vectors * vectorWords
	matrix := make([]uint64, clauses.Len()*width)
	return matrix, e.eachSlab(t, func(slab slabArgument, first int) (bool, error) {
		if slab.vectors == t.vectors {
			return false, e.falsifySlab(t, slab, reads, gpuproto.ArrayOf(matrix))
		}
		slabWidth := slab.vectors * vectorWords
		part := make([]uint64, clauses.Len()*slabWidth)
		err := e.falsifySlab(t, slab, reads, gpuproto.ArrayOf(part))
		for clause := range clauses.Len() {
			copy(matrix[clause*width+first*vectorWords:], part[clause*slabWidth:][:slabWidth])
		}
		return true, err
	})
}

// falsifySlab fetches the output of each launch while the next one runs.
func (e *engine) falsifySlab(t *table, slab slabArgument, reads int, result []byte) error {
	var finished []byte
	for item, items := 0, len(result)/vectorBytes; item < items; {
		count := min(items-item, e.capacity, e.threadsFor(reads))
		if err := e.pair[0].reserve(e.capacity * vectorBytes); err != nil {
			return err
		}
		argument := falsifyArgument{slab, t.shape, e.auxiliary.address, e.prefixes.address, item, count, e.pair[0].address}
		if err := launch(e, "falsify", gridOf(count), argument); err != nil {
			return err
		}
		if err := e.transfer.download(finished, e.pair[1].address); err != nil {
			return err
		}
		if err := e.finish(); err != nil {
			return err
		}
		finished, item = result[item*vectorBytes:][:count*vectorBytes], item+count
		e.pair[0], e.pair[1] = e.pair[1], e.pair[0]
	}
	return e.transfer.download(finished, e.pair[1].address)
}

func (e *engine) score(t *table, batch *gpuproto.Score) ([]uint64, error) {
	scores := make([]uint64, batch.To-batch.From)
	sums := &e.pair[0]
	if err := e.compute.zero(sums, 8*len(scores)); err != nil {
		return nil, err
	}
	err := e.eachSlab(t, func(slab slabArgument, first int) (bool, error) {
		if err := e.compute.put(&e.auxiliary, batch.Rows[first*vectorBytes:][:slab.vectors*vectorBytes]); err != nil {
			return false, err
		}
		lanes := min(warpLanes, 1<<bits.Len(uint(slab.vectors-1)))
		segments := divideUp(slab.vectors, lanes*laneVectors)
		for done, most := 0, e.threadsFor(2*slab.vectors); done < len(scores); done += most {
			part := slab
			part.bits += cu.DevicePtr((batch.From + done) * slab.vectors * vectorBytes)
			part.columns = min(most, len(scores)-done)
			argument := scoreArgument{part, e.auxiliary.address, lanes, segments, sums.at(8 * done)}
			if err := launch(e, "score", gridOf(part.columns*segments*lanes), argument); err != nil {
				return false, err
			}
			if err := e.finish(); err != nil {
				return false, err
			}
		}
		return true, nil
	})
	if err != nil {
		return nil, err
	}
	return scores, e.compute.download(gpuproto.ArrayOf(scores), sums.address)
}
