package codec

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/internal/fault"
)

var format = Format{Name: "pkg.Type", Version: 1}

func reader(t *testing.T, write func(*Writer)) *Reader {
	w := format.NewWriter()
	write(w)
	data, err := w.Finish()
	require.NoError(t, err)
	r, err := format.NewReader(data)
	require.NoError(t, err)
	return r
}

func TestRoundTrip(t *testing.T) {
	r := reader(t, func(w *Writer) {
		w.Count(7)
		w.Numbers([]float64{0.1, math.Inf(-1)})
		w.Bytes([]byte("nested"))
	})
	assert.Equal(t, 7, r.Count())
	assert.Equal(t, []float64{0.1, math.Inf(-1)}, r.Numbers())
	assert.ErrorContains(t, r.Close(), "10 bytes are left over")
	assert.Equal(t, "nested", string(r.Bytes()))
	assert.NoError(t, r.Close())
}

func TestALengthBeyondTheDataAllocatesNothing(t *testing.T) {
	r := reader(t, func(w *Writer) { w.Count(math.MaxInt32); w.Number(1) })
	assert.Empty(t, r.Numbers())
	assert.Zero(t, r.Number())
	assert.ErrorContains(t, r.Close(), "pkg: the stored function is damaged: it ends too soon")
}

func TestNewerAndOversizedDataIsRefused(t *testing.T) {
	newer, err := Format{Name: format.Name, Version: 2}.NewWriter().Finish()
	require.NoError(t, err)
	_, err = format.NewReader(newer)
	assert.ErrorIs(t, err, fault.ErrInvalid)
	assert.ErrorContains(t, err, "version 2, which is newer")

	huge := make([]byte, MaxSize+1)
	_, err = format.NewReader(huge)
	assert.ErrorContains(t, err, "too large")
	assert.ErrorContains(t, format.DecodeJSON(huge, new(Header)), "too large")
}
