package codec

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
)

// maxContainers bounds the objects and arrays in the JSON form, each of which takes far more
// memory than the few bytes that open and close it.
const maxContainers = 1 << 22

// Header is embedded first in the struct that gives a format's JSON form.
type Header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// Checksum is that of the binary form, so it survives a change of layout. Data that other
	// programs write may leave it out.
	Checksum string `json:"checksum,omitempty"`
}

// Header returns the JSON header for a value with the given binary form.
func (f Format) Header(binaryForm []byte) Header {
	sum := binary.LittleEndian.Uint32(binaryForm[len(binaryForm)-crc32.Size:])
	return Header{Format: f.Name, Version: f.Version, Checksum: fmt.Sprintf("%08x", sum)}
}

// Verify compares a header's checksum, if it has one, with the binary form of what was decoded.
func (f Format) Verify(h Header, binaryForm []byte) error {
	if h.Checksum != "" && h.Checksum != f.Header(binaryForm).Checksum {
		return f.Damaged("the checksum does not match")
	}
	return nil
}

// EncodeJSON marshals a struct that embeds a Header, unless it would be too large to read back.
func (f Format) EncodeJSON(stored any) ([]byte, error) {
	data, err := json.Marshal(stored)
	if err != nil {
		return nil, f.Refuse("the function cannot be stored: %w", err)
	}
	if err := f.checkJSONSize(data); err != nil {
		return nil, err
	}
	return data, nil
}

// DecodeJSON checks the size and the header, and fills a struct that embeds a Header. It refuses
// unknown keys, and null, which encoding/json would read as 0.
func (f Format) DecodeJSON(data []byte, stored any) error {
	if err := f.checkJSONSize(data); err != nil {
		return err
	}
	var h Header
	if err := json.Unmarshal(data, &h); err != nil {
		return f.Damaged("%w", err)
	}
	if err := f.checkHeader(h.Format, h.Version); err != nil {
		return err
	}
	if bytes.Contains(data, []byte("null")) {
		return f.Damaged("it holds a null")
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(stored); err != nil {
		return f.Damaged("%w", err)
	}
	return nil
}

func (f Format) checkJSONSize(data []byte) error {
	if err := f.checkSize(len(data)); err != nil {
		return err
	}
	if n := bytes.Count(data, []byte("{")) + bytes.Count(data, []byte("[")); n > maxContainers {
		return f.Refuse("the stored function is too large: %d objects and arrays, and the limit is %d", n, maxContainers)
	}
	return nil
}
