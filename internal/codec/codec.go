// Package codec holds what the stored forms of all kinds of function share: a header with the
// format's name and version, a checksum, limits on size, and the wording of refusals.
//
// The binary form is the magic bytes, the name (preceded by its length), the version, the body,
// and the CRC-32 of all that. Counts are 32-bit and numbers IEEE 754 doubles, both little-endian.
// The JSON form is an object that begins with a Header.
package codec

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math"
	"strings"

	"github.com/chebgo/chebgo/internal/fault"
)

const (
	// MaxSize is the greatest number of bytes in a stored function, in either form.
	MaxSize = 1 << 28

	magic      = "\x89chebgo\n" // the first and last bytes expose a transfer as text
	countSize  = 4
	numberSize = 8
)

// A Format names a stored type, as in "cheb.Fun", with the newest version that is understood.
type Format struct {
	Name    string
	Version int
}

// Refuse returns an ErrInvalid that starts with the name of the format's package.
func (f Format) Refuse(format string, args ...any) error {
	pkg, _, _ := strings.Cut(f.Name, ".")
	return fault.Invalid(pkg+": "+format, args...)
}

// Damaged is Refuse for data that breaks the format's rules.
func (f Format) Damaged(format string, args ...any) error {
	return f.Refuse("the stored function is damaged: "+format, args...)
}

func (f Format) checkSize(size int) error {
	if size > MaxSize {
		return f.Refuse("the stored function is too large: %d bytes, and the limit is %d", size, MaxSize)
	}
	return nil
}

func (f Format) checkHeader(name string, version int) error {
	switch {
	case name != f.Name:
		return f.Refuse("the data is not a stored %s: its format is %.40q", f.Name, name)
	case version > f.Version:
		return f.Refuse("the stored function has version %d, which is newer than this library's %d", version, f.Version)
	case version < 1:
		return f.Damaged("it has no valid version")
	}
	return nil
}

// A Writer gathers the binary form.
type Writer struct {
	format Format
	data   []byte
}

// NewWriter starts the binary form with its header.
func (f Format) NewWriter() *Writer {
	w := &Writer{format: f, data: []byte(magic)}
	w.Bytes([]byte(f.Name))
	w.Count(f.Version)
	return w
}

// Count writes an integer from 0 to 2³²-1.
func (w *Writer) Count(n int) { w.data = binary.LittleEndian.AppendUint32(w.data, uint32(n)) }

// Number writes a float64.
func (w *Writer) Number(x float64) {
	w.data = binary.LittleEndian.AppendUint64(w.data, math.Float64bits(x))
}

// Numbers writes a list, preceded by its length.
func (w *Writer) Numbers(xs []float64) {
	w.Count(len(xs))
	for _, x := range xs {
		w.Number(x)
	}
}

// Bytes writes a block, such as another stored function, preceded by its length.
func (w *Writer) Bytes(block []byte) {
	w.Count(len(block))
	w.data = append(w.data, block...)
}

// Finish adds the checksum and returns the data, unless it would be too large to read back.
func (w *Writer) Finish() ([]byte, error) {
	if err := w.format.checkSize(len(w.data) + crc32.Size); err != nil {
		return nil, err
	}
	return binary.LittleEndian.AppendUint32(w.data, crc32.ChecksumIEEE(w.data)), nil
}

// A Reader takes the binary form apart. After a failure it returns zeros, and Close reports it.
type Reader struct {
	format Format
	data   []byte
	short  bool
}

// NewReader checks the size, the header and the checksum, and returns a reader of the body.
func (f Format) NewReader(data []byte) (*Reader, error) {
	if err := f.checkSize(len(data)); err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(data, []byte(magic)) || len(data) < len(magic)+crc32.Size {
		return nil, f.Refuse("the data is not a stored function, or its beginning is damaged")
	}
	end := len(data) - crc32.Size
	if crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return nil, f.Damaged("the checksum does not match")
	}
	r := &Reader{format: f, data: data[len(magic):end]}
	name := string(r.Bytes())
	if err := f.checkHeader(name, r.Count()); err != nil {
		return nil, err
	}
	return r, nil
}

// take returns the next n bytes, or nil if there are fewer.
func (r *Reader) take(n int) []byte {
	if r.short = r.short || n > len(r.data); r.short {
		return nil
	}
	taken := r.data[:n:n]
	r.data = r.data[n:]
	return taken
}

// Count reads an integer, and caps it at 2³¹-1.
func (r *Reader) Count() int {
	if b := r.take(countSize); b != nil {
		return int(min(binary.LittleEndian.Uint32(b), math.MaxInt32))
	}
	return 0
}

// Length reads the number of items that follow, each of at least itemSize bytes. It fails if
// they cannot all be there, so it is safe to allocate for them.
func (r *Reader) Length(itemSize int) int {
	n := r.Count()
	if r.short = r.short || n > len(r.data)/itemSize; r.short {
		return 0
	}
	return n
}

// Number reads a float64, which may be NaN or infinite.
func (r *Reader) Number() float64 {
	if b := r.take(numberSize); b != nil {
		return math.Float64frombits(binary.LittleEndian.Uint64(b))
	}
	return 0
}

// Numbers reads a list into new storage.
func (r *Reader) Numbers() []float64 {
	xs := make([]float64, r.Length(numberSize))
	for i := range xs {
		xs[i] = r.Number()
	}
	return xs
}

// Bytes reads a block, which shares storage with the data.
func (r *Reader) Bytes() []byte { return r.take(r.Length(1)) }

// Close reports whether the body was read exactly to its end.
func (r *Reader) Close() error {
	switch {
	case r.short:
		return r.format.Damaged("it ends too soon")
	case len(r.data) > 0:
		return r.format.Damaged("%d bytes are left over", len(r.data))
	}
	return nil
}
