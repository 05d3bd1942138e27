//go:build !purego

package dct

//go:noescape
func extendAVX2(front, back *quad, x *float64, m int, even, odd float64)

// firstPassAVX2 transforms 4*quarter quads.
//
//go:noescape
func firstPassAVX2(y, x *quad, twiddles *[3]quad, quarter int)

// passAVX2 transforms 4*groups*run quads, and reads one set of twiddles for each group.
//
//go:noescape
func passAVX2(y, x *quad, twiddles *[3]complex128, groups, run int)

//go:noescape
func halvesPassAVX2(z *quad, half int)

//go:noescape
func separateAVX2(dst *float64, z, angles *quad, m int)

//go:noescape
func conjugateProductAVX2(z, w *quad, quads int)
