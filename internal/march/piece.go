package march

import (
	"github.com/chebgo/chebgo/internal/dct"
	"github.com/chebgo/chebgo/internal/vec"
)

// PieceLen is the most coefficients that a piece has.
const PieceLen = 33

// Piece is the solution between two times. It is valid until the next call of its Marcher.
type Piece struct {
	From, To float64
	// Coeffs holds a Chebyshev series for each wanted component, not yet chopped.
	Coeffs [][]float64
	// Size is the largest coefficient of each series, and Error the absolute error allowed in it.
	Size, Error []float64
	// Y is the whole state at To.
	Y []float64

	store [][PieceLen]float64
}

func newPiece(n int) Piece {
	p := Piece{Coeffs: make([][]float64, n), store: make([][PieceLen]float64, n)}
	vectors(n, &p.Size, &p.Error, &p.Y)
	p.Y = p.Y[:n]
	return p
}

// Points holds the PieceLen Chebyshev points of [-1, 1].
var Points = func() (x [PieceLen]float64) {
	dct.Points(x[:])
	return x
}()

// The methods below need every component to be wanted.

// At sets y to the state at time t.
func (p *Piece) At(y []float64, t float64) {
	x := 2*(t-p.From)/(p.To-p.From) - 1
	for i, c := range p.Coeffs {
		y[i] = vec.Clenshaw(c, x)
	}
}

// Sample sets times to the Chebyshev points of [from, to], and values[i] to component i there.
func (p *Piece) Sample(values [][PieceLen]float64, times *[PieceLen]float64, from, to float64) {
	half := (p.To - p.From) / 2
	for j, x := range &Points {
		times[j] = from - p.From + (to-from)/2*(1+x)
	}
	for i, c := range p.Coeffs {
		vec.ClenshawAll(values[i][:], c, times[:], half, 1/half)
	}
	for j := range times {
		times[j] = min(times[j]+p.From, to)
	}
	times[0], times[PieceLen-1] = from, to
}

// Truncate ends the piece at t, which is after its start. values is scratch.
func (p *Piece) Truncate(t float64, values [][PieceLen]float64) {
	var times [PieceLen]float64
	p.Sample(values, &times, p.From, t)
	p.To = t
	for i := range p.Coeffs {
		p.Coeffs[i], p.Y[i] = p.store[i][:], values[i][PieceLen-1]
		dct.ToCoeffs(p.Coeffs[i], values[i][:])
		p.Size[i] = vec.MaxAbs(p.Coeffs[i])
	}
}
