package sat

// A heap orders variables by their activity in recent conflicts (VSIDS). It holds only those that a conflict has
// involved in the current period, so emptying it is cheap.
type heap struct {
	order     []uint32
	position  []int32 // by variable: its index in order plus one, or 0
	activity  []float64
	increment float64
	period    uint32
	used      bool // in this period
}

const (
	activityGrowth = 1 / 0.92
	maxActivity    = 1e100
)

func (h *heap) addVariable() {
	h.position = append(h.position, 0)
	h.activity = append(h.activity, 0)
}

// clear starts a new period.
func (h *heap) clear() {
	if !h.used {
		return
	}
	for _, v := range h.order {
		h.position[v] = 0
	}
	h.order, h.used = h.order[:0], false
	h.period++
}

func (h *heap) bump(v uint32) {
	h.used = true
	h.activity[v] += h.increment
	if h.position[v] != 0 {
		h.raise(v, int(h.position[v]-1))
	}
}

func (h *heap) decay() {
	if h.increment *= activityGrowth; h.increment > maxActivity {
		for v := range h.activity {
			h.activity[v] /= maxActivity
		}
		h.increment /= maxActivity
	}
}

func (h *heap) insert(v uint32) {
	if h.position[v] == 0 {
		h.order = append(h.order, v)
		h.raise(v, len(h.order)-1)
	}
}

func (h *heap) place(v uint32, at int) { h.order[at], h.position[v] = v, int32(at+1) }

func (h *heap) raise(v uint32, at int) {
	for at > 0 && h.activity[h.order[(at-1)/2]] < h.activity[v] {
		h.place(h.order[(at-1)/2], at)
		at = (at - 1) / 2
	}
	h.place(v, at)
}

func (h *heap) pop() uint32 {
	top, last := h.order[0], h.order[len(h.order)-1]
	h.order, h.position[top] = h.order[:len(h.order)-1], 0
	if top == last {
		return top
	}
	at := 0
	for child := 1; child < len(h.order); child = 2*at + 1 {
		if child+1 < len(h.order) && h.activity[h.order[child+1]] > h.activity[h.order[child]] {
			child++
		}
		if h.activity[h.order[child]] <= h.activity[last] {
			break
		}
		h.place(h.order[child], at)
		at = child
	}
	h.place(last, at)
	return top
}
