package queue

// rank is an item's place in a ranking. It lives inside the item, so that
// moving an item needs no search and no allocation.
type rank[T any] struct {
	item     *T
	key, tie float64
	at       int // index + 1; 0 when outside
}

func (r *rank[T]) before(o *rank[T]) bool {
	return r.key < o.key || r.key == o.key && r.tie < o.tie
}

// ranking is a binary heap with the least key first. It is not container/heap
// because Fair Queueing moves five entries for each packet, and that package
// makes an indirect call for each comparison and swap.
type ranking[T any] []*rank[T]

// first returns the item with the least key. There must be one.
func (h ranking[T]) first() *T { return h[0].item }

// set puts an item in, or moves it.
func (h *ranking[T]) set(r *rank[T], key, tie float64) {
	r.key, r.tie = key, tie
	if r.at == 0 {
		*h = append(*h, r)
		r.at = len(*h)
	}
	h.settle(r, r.at-1)
}

// remove takes an item out, if it is in.
func (h *ranking[T]) remove(r *rank[T]) {
	if r.at == 0 {
		return
	}
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	if last != r {
		h.settle(last, r.at-1)
	}
	r.at = 0
}

// settle moves the hole at i up or down until r belongs in it.
func (h ranking[T]) settle(r *rank[T], i int) {
	for i > 0 && r.before(h[(i-1)/2]) {
		i = h.fill(i, (i-1)/2)
	}
	for child := 2*i + 1; child < len(h); child = 2*i + 1 {
		if child+1 < len(h) && h[child+1].before(h[child]) {
			child++
		}
		if !h[child].before(r) {
			break
		}
		i = h.fill(i, child)
	}
	h[i], r.at = r, i+1
}

func (h ranking[T]) fill(hole, from int) int {
	h[hole] = h[from]
	h[hole].at = hole + 1
	return from
}
