package lowrank

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/internal/fault"
)

// handWritten is 2·(1 + cos θ)·T₁(y), as another program might store it.
const handWritten = `{"format":"cheb2.Fun","version":1,"noise":0,"axes":[
	{"interval":[0,1],"periodic":true,"factors":[[1,1,0]]},{"interval":[-1,1],"factors":[[0,1]]}],"core":[2]}`

func smallFunctions(t testing.TB) (fs []*Tucker) {
	for dims := 2; dims <= maxDims; dims++ {
		axes := []Axis{{-1, 1, false}, {0, 2 * math.Pi, true}, {1, 2, false}}[:dims]
		f, err := New(batchOf(func(x Point) float64 { return x[0]*math.Cos(x[1]) + x[2] + 1 }), axes, Config{})
		require.NoError(t, err)
		fs = append(fs, f, f.Scale(0), f.Scale(1e-310))
	}
	return fs
}

func TestStorageIsExact(t *testing.T) {
	for _, f := range smallFunctions(t) {
		s := Storage{len(f.axes)}
		binaryForm, err := s.Binary(f)
		require.NoError(t, err)
		jsonForm, err := s.JSON(f)
		require.NoError(t, err)
		fromBinary, err := s.FromBinary(binaryForm)
		require.NoError(t, err)
		fromJSON, err := s.FromJSON(jsonForm)
		require.NoError(t, err)
		assert.Equal(t, f.stored(), fromBinary.stored())
		assert.Equal(t, f.stored(), fromJSON.stored())

		_, err = Storage{5 - s.Dims}.FromBinary(binaryForm)
		assert.ErrorIs(t, err, fault.ErrInvalid, "the other number of variables")
		_, err = s.FromJSON(bytes.Replace(jsonForm, []byte("[-1,1]"), []byte("[-1,2]"), 1))
		assert.ErrorContains(t, err, "checksum")
		for i := range binaryForm {
			_, short := s.FromBinary(binaryForm[:i])
			binaryForm[i] ^= 4
			_, flipped := s.FromBinary(binaryForm)
			binaryForm[i] ^= 4
			require.ErrorIs(t, short, fault.ErrInvalid)
			require.ErrorIs(t, flipped, fault.ErrInvalid)
		}
	}
}

func TestDamagedJSONIsRefused(t *testing.T) {
	f, err := Storage{2}.FromJSON([]byte(handWritten))
	require.NoError(t, err)
	assert.InDelta(t, 1, f.At(Point{0.25, 0.5}), 1e-15)
	for _, c := range []struct{ old, new, says string }{
		{`"version":1`, `"version":2`, "version"},
		{`[0,1],"per`, `[1,0],"per`, "increasing"},
		{`[0,1],"per`, `[0],"per`, "1 ends"},
		{`[[1,1,0]]`, `[[1,1]]`, "length 2"},
		{`[[1,1,0]]`, `[]`, "0 factors"},
		{`[[0,1]]`, `[[0,1],[1]]`, "length 1"},
		{`[[0,1]]`, `[[0,1],[1,0]]`, "ranks [1 2]"},
		{`[[0,1]]`, `[[0,1e300]]`, "coefficient"},
		{`[2]`, `[]`, "0 entries"},
		{`"noise":0`, `"noise":-1`, "negative"},
		{`,{"interval":[-1,1],"factors":[[0,1]]}`, ``, "1 axes"},
	} {
		_, err := Storage{2}.FromJSON([]byte(strings.Replace(handWritten, c.old, c.new, 1)))
		assert.ErrorIs(t, err, fault.ErrInvalid, c.new)
		assert.ErrorContains(t, err, c.says)
	}
}

// FuzzStorage checks that whatever is accepted can be used, and stored again.
func FuzzStorage(f *testing.F) {
	f.Add([]byte(handWritten))
	f.Add([]byte(`{"format":"cheb3.Fun","version":1,"noise":1e-16,"core":[2,-1],"axes":[{"interval":[0,1],"factors":[[1],[3]]},
		{"interval":[-1,1],"factors":[[0,1,0.5]]},{"interval":[0,7],"periodic":true,"factors":[[0,1,2]]}]}`))
	for _, g := range smallFunctions(f) {
		data, err := Storage{len(g.axes)}.Binary(g)
		require.NoError(f, err)
		f.Add(data[:len(data)-crc32.Size])
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		// A checksum is added, or hardly any binary input would get past it.
		sealed := binary.LittleEndian.AppendUint32(bytes.Clone(data), crc32.ChecksumIEEE(data))
		for _, s := range []Storage{{2}, {3}} {
			g, err := s.FromBinary(sealed)
			if err != nil {
				g, err = s.FromJSON(data)
			}
			if err != nil {
				require.ErrorIs(t, err, fault.ErrInvalid)
				continue
			}
			jsonForm, err := s.JSON(g)
			require.NoError(t, err)
			again, err := s.FromJSON(jsonForm)
			require.NoError(t, err)
			require.Equal(t, g.stored(), again.stored())
			if g.Len(0)*g.Len(1) < 100 {
				exercise(g)
			}
		}
	})
}

// exercise runs the operations that rely on what restore has checked. They may fail, but not panic.
func exercise(f *Tucker) {
	f.At(f.Max().Place)
	f.Integral()
	f.Norm()
	f.Derivative(0).Min()
	_, _ = f.Add(f)
	_, _ = f.Factors(0)
	_, _ = Integrating(1)(f)
}
