package cheb2_test

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/cheb2"
)

func TestFilesOfVersion1StayReadable(t *testing.T) {
	binaryForm, jsonForm := must(os.ReadFile("testdata/v1.bin")), must(os.ReadFile("testdata/v1.json"))
	var fromBinary, fromJSON cheb2.Fun
	require.NoError(t, fromBinary.UnmarshalBinary(binaryForm))
	require.NoError(t, json.Unmarshal(jsonForm, &fromJSON))
	assert.Less(t, largestError(&fromBinary, func(x, y float64) float64 { return x*x*math.Sin(y) + 3 }), 1e-14)
	assert.Equal(t, binaryForm, must(fromJSON.MarshalBinary()))
	assert.JSONEq(t, string(jsonForm), string(must(json.Marshal(&fromBinary))))

	assert.ErrorIs(t, fromBinary.UnmarshalBinary(binaryForm[:99]), cheb2.ErrInvalid)
	assert.Equal(t, 2, fromBinary.Rank(), "a failure leaves the function as it was")
	assert.ErrorIs(t, (*cheb2.Fun)(nil).UnmarshalJSON(jsonForm), cheb2.ErrInvalid)
	assert.ErrorIs(t, errorOf(new(cheb2.Fun).MarshalJSON()), cheb2.ErrInvalid)
}
