package paths

// Heap is a four-way min-heap of vertices. It has no way to lower a key: push
// the vertex again, and skip the stale entry when it comes out.
type Heap []Entry

// Entry is a vertex in a [Heap].
type Entry struct {
	Cost   float64
	Vertex int32
}

const heapArity = 4

// Push adds an entry.
func (h *Heap) Push(e Entry) {
	*h = append(*h, e)
	heap := *h
	i := len(heap) - 1
	for i > 0 {
		parent := (i - 1) / heapArity
		if heap[parent].Cost <= e.Cost {
			break
		}
		heap[i], i = heap[parent], parent
	}
	heap[i] = e
}

// Pop removes and returns the entry of least cost.
func (h *Heap) Pop() Entry {
	heap := *h
	top, moved := heap[0], heap[len(heap)-1]
	heap = heap[:len(heap)-1]
	*h = heap
	if len(heap) == 0 {
		return top
	}
	i := 0
	for first := 1; first < len(heap); first = heapArity*i + 1 {
		least := first
		for child := first + 1; child < min(first+heapArity, len(heap)); child++ {
			if heap[child].Cost < heap[least].Cost {
				least = child
			}
		}
		if heap[least].Cost >= moved.Cost {
			break
		}
		heap[i], i = heap[least], least
	}
	heap[i] = moved
	return top
}
