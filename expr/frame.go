//go:build !purego

package expr

import "unsafe"

// registerSize makes Point's registers offsets in bytes. They come from the listing that sized the
// frame, so they need no check; frame_purego.go checks them all the same.
const registerSize = 8

type frame struct{ base unsafe.Pointer }

func frameOf(values []float64) frame { return frame{unsafe.Pointer(unsafe.SliceData(values))} }

func (f frame) get(r register) float64 { return *(*float64)(unsafe.Add(f.base, r)) }

func (f frame) set(r register, x float64) { *(*float64)(unsafe.Add(f.base, r)) = x }

// cursor walks through code, and stays inside it by stopping at the doReturn that ends it.
type cursor struct{ *instruction }

func startOf(code []instruction) cursor { return cursor{unsafe.SliceData(code)} }

func (c cursor) next() cursor {
	return cursor{(*instruction)(unsafe.Add(unsafe.Pointer(c.instruction), unsafe.Sizeof(instruction{})))}
}
