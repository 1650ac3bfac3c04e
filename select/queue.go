package selection

type entry struct {
	priority     float64
	cost, column int
}

func (e *entry) before(other *entry) bool {
	if e.priority != other.priority {
		return e.priority > other.priority
	}
	if e.cost != other.cost {
		return e.cost < other.cost
	}
	return e.column < other.column
}

// A queue is a binary heap with the best entry first. container/heap would make an indirect call
// for each of millions of comparisons.
type queue []entry

func (q queue) sink(place int) {
	sinking := q[place]
	for child := 2*place + 1; child < len(q); child = 2*place + 1 {
		if child+1 < len(q) && q[child+1].before(&q[child]) {
			child++
		}
		if !q[child].before(&sinking) {
			break
		}
		q[place], place = q[child], child
	}
	q[place] = sinking
}

func (q *queue) pop() {
	last := len(*q) - 1
	(*q)[0], *q = (*q)[last], (*q)[:last]
	if last > 0 {
		q.sink(0)
	}
}
