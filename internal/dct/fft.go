package dct

import "github.com/chebgo/chebgo/internal/simd"

// lanes is the number of elements in a vector register.
const lanes = 4

// quad holds four consecutive complex numbers as one vector of each part, in one cache line.
type quad struct{ re, im [lanes]float64 }

func at(z []quad, j int) complex128 {
	q, l := &z[uint(j)/lanes], uint(j)%lanes
	return complex(q.re[l], q.im[l])
}

func set(z []quad, j int, v complex128) {
	q, l := &z[uint(j)/lanes], uint(j)%lanes
	q.re[l], q.im[l] = real(v), imag(v)
}

// fft is the read-only plan of a complex Fourier transform whose length is a power of two, at
// least 16. It is Stockham's self-sorting form of radix 4: a pass splits each of its interleaved
// transforms into four of a quarter the length, and a pass of radix 2 ends an odd power. After the
// first pass at least four transforms are interleaved, so a vector's lanes share their twiddles.
type fft struct {
	first [][3]quad       // the first pass's twiddles wᵖ, w²ᵖ and w³ᵖ, four values of p at a time
	later [][3]complex128 // those of the other passes, one pass after another
}

// newFFT plans a transform of length n, given root(j) = exp(-2πij/n).
func newFFT(n int, root func(j int) complex128) fft {
	f := fft{first: make([][3]quad, n/4/lanes), later: make([][3]complex128, 0, n/12)}
	for p := range n / 4 {
		for r := range 3 {
			set(f.first[p/lanes][r:], p%lanes, root((r+1)*p))
		}
	}
	for step := 4; step < n/2; step *= 4 {
		for j := 0; j < n/4; j += step {
			f.later = append(f.later, [3]complex128{root(j), root(2 * j), root(3 * j)})
		}
	}
	return f
}

// transform overwrites both x and y, which have the plan's length. It returns the one that holds
// the transform of x, and then the other.
func (f *fft) transform(x, y []quad, vector bool) (z, spare []quad) {
	vector = simd.AVX2 && vector
	quarter := len(f.first)
	x, y = x[:4*quarter], y[:4*quarter]
	if vector {
		firstPassAVX2(&y[0], &x[0], &f.first[0], quarter)
	} else {
		firstPassGo(y, x, f.first)
	}
	twiddles, run := f.later, 1
	for groups := quarter; groups > 0; groups /= 4 {
		x, y = y, x
		if vector {
			passAVX2(&y[0], &x[0], &twiddles[0], groups, run)
		} else {
			passGo(y, x, twiddles[:groups], run)
		}
		twiddles, run = twiddles[groups:], 4*run
	}
	if run < len(y) {
		if vector {
			halvesPassAVX2(&y[0], run)
		} else {
			halvesPassGo(y)
		}
	}
	return y, x
}

// butterfly is the Fourier transform of length 4.
func butterfly(a, b, c, d complex128) (_, _, _, _ complex128) {
	a, b, c, d = a+c, b+d, a-c, b-d
	d = complex(imag(d), -real(d))
	return a + b, c + d, a - b, c - d
}

func firstPassGo(y, x []quad, twiddles [][3]quad) {
	n := lanes * len(twiddles)
	for p := range n {
		w := twiddles[p/lanes][:]
		a, b, c, d := butterfly(at(x, p), at(x, p+n), at(x, p+2*n), at(x, p+3*n))
		b, c, d = b*at(w, p%lanes), c*at(w[1:], p%lanes), d*at(w[2:], p%lanes)
		y[p] = quad{
			re: [lanes]float64{real(a), real(b), real(c), real(d)},
			im: [lanes]float64{imag(a), imag(b), imag(c), imag(d)},
		}
	}
}

// passGo works on run quads of interleaved transforms at a time.
func passGo(y, x []quad, twiddles [][3]complex128, run int) {
	n, s := len(x), lanes*run
	for p, w := range twiddles {
		for q := range s {
			from, to := p*s+q, 4*p*s+q
			a, b, c, d := butterfly(at(x, from), at(x, from+n), at(x, from+2*n), at(x, from+3*n))
			set(y, to, a)
			set(y, to+s, b*w[0])
			set(y, to+2*s, c*w[1])
			set(y, to+3*s, d*w[2])
		}
	}
}

func halvesPassGo(z []quad) {
	half := lanes * len(z) / 2
	for j := range half {
		a, b := at(z, j), at(z, j+half)
		set(z, j, a+b)
		set(z, j+half, a-b)
	}
}
