//go:build cuda

package gpuworker

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/lemmine/lemmine/internal/gpuproto"
	"github.com/lemmine/lemmine/kernels"
)

const (
	// screenVectors is 512 rows, in which most candidates fail.
	screenVectors = 4
	// maxChunk keeps a position within 32 bits.
	maxChunk      = 1 << 30
	maxGridHeight = 65535
	// busyBlocks is enough blocks to keep one multiprocessor at work.
	busyBlocks = 8
)

// A sweeper takes the chunks of one batch through a table. The living groups are in pair[0].
type sweeper struct {
	*engine
	table *table
	// kernel is the one that sweeps tiles.
	kernel string
	// These are the most that a thread reads to test its candidates on one vector. In the screen,
	// each may have a prefix of its own.
	screenReads, sweepReads int
	// screened is the number of vectors that the screen tests.
	screened  int
	survivors []uint64
}

func (e *engine) newSweeper(t *table, candidatesPerThread, length int) (*sweeper, error) {
	s := &sweeper{engine: e, table: t, kernel: "sweep", screenReads: candidatesPerThread * length * t.shape.planes}
	if s.screenReads > maxThreadReads {
		return nil, errTooCostly
	}
	if s.sweepReads = s.screenReads; t.shape.some == 1 {
		s.sweepReads = (length - 1 + candidatesPerThread) * t.shape.planes
	}
	s.screened = min(screenVectors, t.slabVectors, max(1, threadReads/s.screenReads))
	if fitting := sharedBytes / (t.columns * vectorBytes); fitting > 0 {
		s.screened = min(s.screened, fitting)
	}
	for i := range e.pair {
		if err := e.pair[i].reserve(e.capacity * groupBytes); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *sweeper) screenThreads() int { return s.threadsFor(s.screenReads * s.screened) }

func (e *engine) sweepRuns(t *table, batch *gpuproto.Runs, loadOnly bool) ([]uint64, error) {
	s, err := e.newSweeper(t, warpLanes, longestPrefix(batch)+1)
	if err != nil {
		return nil, err
	}
	if loadOnly {
		s.kernel = "loadOnly"
	}
	var groups []group
	var prefixes []uint16
	start, position := 0, 0
	flush := func() error {
		if err := e.compute.put(&e.prefixes, gpuproto.ArrayOf(prefixes)); err != nil {
			return err
		}
		if err := e.compute.put(&e.pair[1], gpuproto.Reinterpret[byte](groups)); err != nil {
			return err
		}
		_, err := s.chunk(uint64(start), len(groups), len(groups), func(grid grid, screen screenArgument) error {
			return launch(e, "screenRuns", grid, screenRunsArgument{screen, e.pair[1].address})
		})
		groups, prefixes, start = groups[:0], prefixes[:0], position
		return err
	}
	most := min(e.capacity, s.screenThreads())
	for i := range batch.Len() {
		run := batch.Run(i)
		for first := int(run.From); first < int(run.To); first += warpLanes {
			if first == int(run.From) || len(groups) == 0 {
				prefixes = append(prefixes, run.Prefix...)
			}
			count := min(warpLanes, int(run.To)-first)
			groups = append(groups, group{
				alive: math.MaxUint32 >> (warpLanes - count), position: uint32(position - start), first: uint16(first),
				prefixStart: uint32(len(prefixes) - len(run.Prefix)), prefixLength: uint16(len(run.Prefix)),
			})
			position += count
			if len(groups) == most || len(prefixes) >= e.capacity*kernels.MaxSubsetLength {
				if err := flush(); err != nil {
					return nil, err
				}
			}
		}
	}
	if len(groups) > 0 {
		err = flush()
	}
	return s.survivors, err
}

func longestPrefix(batch *gpuproto.Runs) int {
	longest, starts := 0, batch.Starts.Numbers()
	for i := range batch.Len() {
		longest = max(longest, int(starts[i+1]-starts[i]))
	}
	return longest
}

func (e *engine) sweepSubsets(t *table, batch kernels.Subsets) ([]uint64, error) {
	kernel, perThread := "screenDrawn", 1
	if !batch.Sampled {
		kernel, perThread = "screenRanked", warpLanes
		if err := e.compute.put(&e.auxiliary, gpuproto.ArrayOf(binomials(batch.Literals, batch.Length))); err != nil {
			return nil, err
		}
	}
	s, err := e.newSweeper(t, perThread, batch.Length)
	if err != nil {
		return nil, err
	}
	if err := e.prefixes.reserve(2 * e.capacity * (batch.Length - 1)); err != nil {
		return nil, err
	}
	// A chunk is sized in the hope that few pass the screen, and is done again if too many do.
	size := min(s.screenThreads()*perThread, maxChunk)
	for from := batch.From; from < batch.To; {
		count := int(min(uint64(size), batch.To-from))
		passed, err := s.chunk(from-batch.From, count, divideUp(count, perThread), func(grid grid, screen screenArgument) error {
			return launch(e, kernel, grid, screenSubsetsArgument{screen, batch.Literals, batch.Length, from, batch.Seed, e.auxiliary.address})
		})
		if err != nil {
			return nil, err
		}
		if passed > e.capacity {
			size = count * e.capacity / passed / 2
		} else {
			from += uint64(count)
		}
	}
	return s.survivors, nil
}

// binomials returns Pascal's triangle as the kernels read it.
func binomials(literals, length int) []uint64 {
	width := literals + 1
	table := make([]uint64, (length+1)*width)
	for i := range table {
		if i < width {
			table[i] = 1
		} else if i%width > 0 {
			sum, carry := bits.Add64(table[i-1], table[i-1-width], 0)
			table[i] = sum | -carry
		}
	}
	return table
}

// chunk screens and sweeps some candidates, and adds the survivors. It returns the number of
// groups that passed the screen. If they exceed the capacity, it has added nothing.
func (s *sweeper) chunk(offset uint64, count, threads int, screen func(grid, screenArgument) error) (passed int, err error) {
	alive := 0
	err = s.eachSlab(s.table, func(slab slabArgument, first int) (more bool, err error) {
		if first == 0 {
			grid := gridOf(threads)
			staged := grid.stage(slab.columns * s.screened * vectorBytes)
			passed, err = s.collect(0, func(output outputArgument) error {
				return screen(grid, screenArgument{slab, s.table.shape, s.screened, staged, count, s.prefixes.address, output})
			})
			if err != nil || passed > s.capacity {
				return false, err
			}
			if alive = passed; slab.rows <= s.screened*vectorRows {
				return alive > 0, nil
			}
		}
		alive, err = s.sweepSlab(slab, alive)
		return alive > 0, err
	})
	if err != nil {
		return 0, err
	}
	groups := make([]group, alive)
	if err := s.compute.download(gpuproto.Reinterpret[byte](groups), s.pair[0].address); err != nil {
		return 0, err
	}
	slices.SortFunc(groups, func(a, b group) int { return cmp.Compare(a.position, b.position) })
	for _, g := range groups {
		for left := g.alive; left != 0; left &= left - 1 {
			s.survivors = append(s.survivors, offset+uint64(g.position)+uint64(bits.TrailingZeros32(left)))
		}
	}
	return passed, nil
}

// stage asks for shared memory, and returns 1 if a block can have that much.
func (g *grid) stage(bytes int) int {
	if bytes > sharedBytes {
		return 0
	}
	g.sharedBytes = bytes
	return 1
}

// collect lets a kernel write groups to a buffer of the pair, and returns how many it had.
func (s *sweeper) collect(target int, start func(outputArgument) error) (int, error) {
	count := make([]uint32, 1)
	if err := s.compute.zero(&s.count, 4); err != nil {
		return 0, err
	}
	if err := start(outputArgument{s.pair[target].address, s.count.address, s.capacity}); err != nil {
		return 0, err
	}
	err := s.compute.download(gpuproto.ArrayOf(count), s.count.address)
	s.progress()
	return int(count[0]), err
}

// sweepSlab compacts after rounds of more and more tiles, since ever fewer candidates fail.
func (s *sweeper) sweepSlab(slab slabArgument, alive int) (int, error) {
	tiles, launchWarps := divideUp(slab.rows, warpLanes*vectorRows), max(1, s.threadsFor(s.sweepReads)/warpLanes)
	for first, round := 0, 1; first < tiles && alive > 0; first, round = first+round, 4*round {
		round = min(round, tiles-first, max(1, launchWarps/alive), maxGridHeight)
		for done := 0; done < alive; done += launchWarps {
			if err := s.sweepTiles(slab, done, min(launchWarps, alive-done), first, round); err != nil {
				return 0, err
			}
		}
		var err error
		alive, err = s.collect(1, func(output outputArgument) error {
			return launch(s.engine, "compact", gridOf(alive), compactArgument{s.pair[0].address, alive, output})
		})
		if err != nil {
			return 0, err
		}
		s.pair[0], s.pair[1] = s.pair[1], s.pair[0]
	}
	return alive, nil
}

func (s *sweeper) sweepTiles(slab slabArgument, firstGroup, groups, firstTile, tiles int) error {
	// A warp with many groups repays staging a tile, but there must be blocks to fill the device.
	blocks := s.multiprocessors * busyBlocks
	perWarp := max(1, min(warpLanes, threadReads/s.sweepReads, groups/blockWarps, groups*tiles/(blocks*blockWarps)))
	grid := grid{width: divideUp(groups, perWarp*blockWarps)}
	grid.height = min(tiles, max(divideUp(blocks, grid.width), divideUp(tiles*perWarp*s.sweepReads, threadReads)))
	staged := 0
	if min(groups, perWarp*blockWarps)*s.sweepReads >= 4*slab.columns {
		staged = grid.stage(slab.columns * warpLanes * vectorBytes)
	}
	err := launch(s.engine, s.kernel, grid, sweepArgument{
		slab: slab, shape: s.table.shape, groups: s.pair[0].at(firstGroup * groupBytes), prefixes: s.prefixes.address,
		count: groups, groupsPerWarp: perWarp, firstTile: firstTile, endTile: firstTile + tiles, staged: staged,
	})
	if err != nil {
		return err
	}
	return s.finish()
}
