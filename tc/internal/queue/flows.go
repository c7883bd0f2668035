package queue

import "maps"

// flowTable is a discipline's state for each flow. Flows are told apart
// exactly, so none shares a queue through a hash collision.
type flowTable[T any] struct {
	byID    map[uint64]*T
	sweepAt int
}

// add makes a new flow's state. Each time the table has doubled it first
// forgets the flows that are stale, so that it stays as small as the traffic.
func (t *flowTable[T]) add(id uint64, stale func(*T) bool) *T {
	const slack = 64
	if t.byID == nil {
		t.byID = map[uint64]*T{}
	}
	if len(t.byID) >= t.sweepAt {
		maps.DeleteFunc(t.byID, func(_ uint64, f *T) bool { return stale(f) })
		t.sweepAt = 2*len(t.byID) + slack
	}
	f := new(T)
	t.byID[id] = f
	return f
}
