package march

import (
	"slices"

	"github.com/chebgo/chebgo/internal/lanes"
)

// record is one step of a multistep method, with all that its dense output needs.
type record struct {
	t, h   float64 // the step ends at t
	order  int
	method Method
	spans  *lanes.Spans
	table  []lanes.Block
}

func (r *record) at(row, i int) float64 { return r.table[i>>2][row][i&3] }

// load sets y to the solution at r.t.
func (r *record) load(y []float64) {
	for i := range y {
		y[i] = r.at(0, i)
	}
}

// sample sets y to the solution at r.t + d, for d from -r.h to 0. w is scratch.
func (r *record) sample(y []float64, d float64, w *lanes.Weights) {
	if r.method == Adams {
		lanes.Integrals(w, r.spans, r.spans, d)
		lanes.Combine(y, r.table, w, r.order+1)
		return
	}
	product, s := 1.0, d/r.h
	for j := range r.order {
		product *= (s + float64(j)) / float64(j+1)
		w[j] = product
	}
	lanes.Combine(y, r.table, w, r.order)
}

// recordBatch is how many records are allocated at a time.
const recordBatch = 16

// trail holds the steps that are not yet part of a piece. Its records are reused, so its memory
// does not grow with the length of the march.
type trail struct {
	blocks  int
	records []*record // the first is where the pending steps start
	pending int
}

// begin empties the trail and returns its start, whose first difference is scale times f.
func (t *trail) begin(at float64, y, f []float64, scale float64) *record {
	t.pending = 0
	first, _ := t.ends()
	first.t = at
	clear(first.table)
	for i := range y {
		block := &first.table[i>>2]
		block[0][i&3], block[1][i&3] = y[i], scale*f[i]
	}
	return first
}

// ends returns the latest record, and the spare one that push would add.
func (t *trail) ends() (last, next *record) {
	if t.pending+2 > len(t.records) {
		t.grow()
	}
	return t.records[t.pending], t.records[t.pending+1]
}

func (t *trail) grow() {
	count := max(2, min(recordBatch, trailBlocks/t.blocks))
	records, store := make([]record, count), make([]lanes.Block, count*t.blocks)
	// The bulk is kept free of pointers, so that the garbage collector has little to look through.
	spans := make([]lanes.Spans, count)
	t.records = slices.Grow(t.records, max(count, maxWindow+recordBatch-len(t.records)))
	for i := range records {
		records[i].spans, records[i].table = &spans[i], store[i*t.blocks:][:t.blocks]
		t.records = append(t.records, &records[i])
	}
}

func (t *trail) push() { t.pending++ }

// drop forgets the first count pending steps.
func (t *trail) drop(count int) {
	t.pending -= count
	for i := 0; i <= t.pending; i++ {
		t.records[i], t.records[i+count] = t.records[i+count], t.records[i]
	}
}
