package expr

// table maps nodes, by structure, to values. Fingerprints are already hashes, so open addressing on
// their bits is several times quicker than a Go map at the sizes of most problems. The zero value
// is empty.
type table[T any] struct {
	slots []slot[T] // a power of two of them, at most half in use
	used  int
}

type slot[T any] struct {
	key   *node
	value T
}

// find returns the place of n, or the free one where it belongs.
func (t *table[T]) find(n *node) int {
	mask := len(t.slots) - 1
	i := int(n.id[1]) & mask
	for t.slots[i].key != nil && t.slots[i].key.id != n.id {
		i = (i + 1) & mask
	}
	return i
}

func (t *table[T]) get(n *node) (value T, ok bool) {
	if t.used == 0 {
		return value, false
	}
	s := t.slots[t.find(n)]
	return s.value, s.key != nil
}

func (t *table[T]) set(n *node, value T) {
	if 2*t.used >= len(t.slots) {
		old := t.slots
		t.slots = make([]slot[T], max(4*len(old), 8))
		for _, s := range old {
			if s.key != nil {
				t.slots[t.find(s.key)] = s
			}
		}
	}
	i := t.find(n)
	if t.slots[i].key == nil {
		t.used++
	}
	t.slots[i] = slot[T]{n, value}
}
