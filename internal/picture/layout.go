package picture

// The layout is layered, after Sugiyama: ranks, then an order in each rank, then places. Ranks run from
// the properties on the left to their support on the right. A lemma and its obligations are one box,
// which halves the ranks. Where edges pass a rank, those from one lemma share a lane, so a lemma that is
// used everywhere draws one line with branches. Lemmas often support each other; inside such a cycle
// the rank follows the distance from the properties, which keeps the picture narrow.

import (
	"cmp"
	"slices"
)

// Sizes, in pixels.
const (
	margin      = 20
	narrowGap   = 52
	wideGap     = 200
	cardGap     = 16
	laneGap     = 7
	nameHeight  = 28
	lineHeight  = 12
	rowHeight   = 21
	cardPadding = 4
	sweeps      = 12
)

// A box is a card or a lane.
type box struct {
	rank                int
	lane                bool
	x, y, width, height float64
	// gap is the room between its rank and the next.
	gap float64
	// ties holds the pieces of edges to the rank before and the rank after.
	ties [2][]tie
}

// A port is a point on the side of a box, at an offset from its top.
type port struct {
	*box
	offset float64
}

func (p port) level() float64 { return p.y + p.offset }

type tie struct{ here, there port }

// An edge leads from a supporting card, through lanes, to a row of another.
type edge struct {
	from, to, row int
	path          []port
}

type layout struct {
	// boxes begins with those of the cards.
	boxes         []*box
	ranks         [][]*box
	edges         []edge
	width, height float64
}

func (c *card) headHeight() float64 {
	if c.caption() != "" {
		return nameHeight + lineHeight
	}
	return nameHeight
}

func (c *card) rowMiddle(row int) float64 {
	return c.headHeight() + cardPadding/2 + rowHeight*(float64(row)+0.5)
}

func (c *card) box(rank int) *box {
	b := &box{rank: rank, height: c.headHeight(), width: 44 + max(textWidth(c.Name, 13.5), textWidth(c.caption(), 10))}
	for i, r := range c.rows {
		b.width, b.height = max(b.width, 44+textWidth(r.action, 11)), c.rowMiddle(i)+rowHeight/2+cardPadding
	}
	return b
}

// textWidth is a little over the width of a label in Helvetica or Arial.
func textWidth(label string, size float64) float64 {
	width := 0.0
	for _, r := range shorten(label) {
		switch {
		case r == 'm' || r == 'w' || r == 'M' || r == 'W' || r > 127:
			width += 0.95
		case r >= 'A' && r <= 'Z':
			width += 0.73
		default:
			width += 0.55
		}
	}
	return float64(int(width * size))
}

func arrange(cards []card) *layout {
	l := &layout{}
	for i, rank := range ranksOf(cards) {
		l.add(cards[i].box(rank))
	}
	l.route(cards)
	l.order()
	l.place()
	return l
}

func (l *layout) add(b *box) *box {
	for len(l.ranks) <= b.rank {
		l.ranks = append(l.ranks, nil)
	}
	l.boxes, l.ranks[b.rank] = append(l.boxes, b), append(l.ranks[b.rank], b)
	return b
}

// distances returns how many edges lead from the sources to each card, or -1.
func distances(cards []card, sources ...int) []int {
	distance := slices.Repeat([]int{-1}, len(cards))
	for _, source := range sources {
		distance[source] = 0
	}
	for queue := slices.Clone(sources); len(queue) > 0; queue = queue[1:] {
		for _, r := range cards[queue[0]].rows {
			for _, next := range r.support {
				if distance[next] < 0 {
					distance[next], queue = distance[queue[0]]+1, append(queue, next)
				}
			}
		}
	}
	return distance
}

func ranksOf(cards []card) []int {
	from := make([][]int, len(cards))
	for i := range cards {
		from[i] = distances(cards, i)
	}
	// A root is the first card of a cycle, or a lone card, to which nothing outside that leads.
	var roots []int
	for i := range cards {
		isRoot := true
		for j := range cards {
			isRoot = isRoot && (from[j][i] < 0 || from[i][j] >= 0 && j >= i)
		}
		if isRoot {
			roots = append(roots, i)
		}
	}
	depth, ranks := distances(cards, roots...), make([]int, len(cards))
	for changed := true; changed; {
		changed = false
		for i, c := range cards {
			for _, r := range c.rows {
				for _, next := range r.support {
					if forward := from[next][i] < 0 || depth[next] > depth[i]; forward && ranks[next] <= ranks[i] {
						ranks[next], changed = ranks[i]+1, true
					}
				}
			}
		}
	}
	return ranks
}

func (l *layout) route(cards []card) {
	lanes, tied := map[[2]int]*box{}, map[tie]bool{}
	for to := range cards {
		for at, r := range cards[to].rows {
			for _, from := range r.support {
				start, end := l.boxes[from], l.boxes[to]
				path, step := []port{{start, nameHeight / 2}}, cmp.Compare(end.rank, start.rank)
				for rank := start.rank + step; rank != end.rank; rank += step {
					if lanes[[2]int{from, rank}] == nil {
						lanes[[2]int{from, rank}] = l.add(&box{rank: rank, lane: true})
					}
					path = append(path, port{box: lanes[[2]int{from, rank}]})
				}
				path = append(path, port{end, cards[to].rowMiddle(at)})
				l.edges = append(l.edges, edge{from, to, at, path})
				for i := 1; i < len(path) && step != 0; i++ {
					if t, side := (tie{path[i-1], path[i]}), (step+1)/2; !tied[t] {
						tied[t] = true
						t.here.ties[side] = append(t.here.ties[side], t)
						t.there.ties[1-side] = append(t.there.ties[1-side], tie{t.there, t.here})
					}
				}
			}
		}
	}
}

// wish is the top at which some ties of a box would be level on average.
func (b *box) wish(ties []tie) float64 {
	if len(ties) == 0 {
		return b.y
	}
	sum := 0.0
	for _, t := range ties {
		sum += t.there.level() - t.here.offset
	}
	return sum / float64(len(ties))
}

// order sorts each rank by the barycentres of its ties, to and fro, and keeps the order with the fewest
// crossings.
func (l *layout) order() {
	for _, rank := range l.ranks {
		settle(rank, func(*box) float64 { return 0 })
	}
	var best [][]*box
	fewest := 0
	for sweep := range sweeps {
		side := sweep % 2
		for i := range l.ranks {
			rank := l.ranks[i+side*(len(l.ranks)-1-2*i)]
			centres := map[*box]float64{}
			for _, b := range rank {
				b.y = b.wish(b.ties[side])
				centres[b] = b.y
				for _, t := range b.ties[side] {
					centres[b] += t.here.offset / float64(len(b.ties[side]))
				}
			}
			slices.SortStableFunc(rank, func(a, b *box) int { return cmp.Compare(centres[a], centres[b]) })
			settle(rank, func(b *box) float64 { return b.y })
		}
		if count := l.crossings(); best == nil || count < fewest {
			best, fewest = nil, count
			for _, rank := range l.ranks {
				best = append(best, slices.Clone(rank))
			}
		}
	}
	l.ranks = best
}

func (l *layout) crossings() int {
	count := 0
	for _, rank := range l.ranks {
		var ends []float64
		var ties []tie
		for _, b := range rank {
			ties = append(ties, b.ties[1]...)
		}
		slices.SortFunc(ties, func(a, b tie) int {
			return cmp.Or(cmp.Compare(b.here.level(), a.here.level()), cmp.Compare(b.there.level(), a.there.level()))
		})
		for _, t := range ties {
			above, _ := slices.BinarySearch(ends, t.there.level())
			count, ends = count+above, slices.Insert(ends, above, t.there.level())
		}
	}
	return count
}

// settle moves the boxes of a rank as near to their wishes as their order allows, in least squares, by
// pooling neighbours that would overlap.
func settle(rank []*box, wish func(*box) float64) {
	type block struct{ sum, count float64 }
	var blocks []block
	packed := make([]float64, len(rank))
	for i, b := range rank {
		if i > 0 {
			gap := float64(cardGap)
			if b.lane && rank[i-1].lane {
				gap = laneGap
			}
			packed[i] = packed[i-1] + rank[i-1].height + gap
		}
		next := block{wish(b) - packed[i], 1}
		for len(blocks) > 0 && blocks[len(blocks)-1].sum/blocks[len(blocks)-1].count > next.sum/next.count {
			last := blocks[len(blocks)-1]
			next, blocks = block{last.sum + next.sum, last.count + next.count}, blocks[:len(blocks)-1]
		}
		blocks = append(blocks, next)
	}
	i := 0
	for _, b := range blocks {
		for range int(b.count) {
			rank[i].y = b.sum/b.count + packed[i]
			i++
		}
	}
}

func (l *layout) place() {
	for _, rank := range l.ranks {
		settle(rank, func(*box) float64 { return 0 })
	}
	for range sweeps {
		for _, rank := range l.ranks {
			settle(rank, func(b *box) float64 { return b.wish(slices.Concat(b.ties[0], b.ties[1])) })
		}
	}
	if len(l.boxes) == 0 {
		return
	}
	top := slices.MinFunc(l.boxes, func(a, b *box) int { return cmp.Compare(a.y, b.y) }).y
	l.width = margin
	for _, rank := range l.ranks {
		widest, gap := 0.0, float64(narrowGap)
		for _, b := range rank {
			// Edges that are crowded are told apart by their slopes, and so need more room.
			widest, gap = max(widest, b.width), min(gap+3*float64(len(b.ties[1])), wideGap)
		}
		for _, b := range rank {
			b.x, b.width, b.gap, b.y = l.width, widest, gap, float64(int(b.y-top+margin))
			l.height = max(l.height, b.y+b.height+margin)
		}
		l.width += widest + gap
	}
}
