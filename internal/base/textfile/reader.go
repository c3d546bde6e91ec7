package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const (
	bufferSize = 32 << 10
	// headSize bytes are enough to tell every format and encoding apart.
	headSize = 4
)

// NewReader returns the text in raw as a stream, with no limit on its size.
// It reads the first few bytes at once, to learn the encoding.
func NewReader(raw io.Reader) (io.Reader, error) {
	in, head, err := peek(raw)
	if err == nil && strings.HasPrefix(head, "\x1f\x8b") {
		var unzipped *gzip.Reader
		if unzipped, err = gzip.NewReader(in); err != nil {
			return nil, damaged(err)
		}
		in, head, err = peek(gzipReader{unzipped})
	}
	if err != nil {
		return nil, err
	}
	if tool := archiver(head); tool != "" {
		return nil, fmt.Errorf("it is packed with %s; unpack it, or use gzip", tool)
	}
	if wide := wideEncoding(head); wide != nil {
		in = bufio.NewReaderSize(transform.NewReader(in, wide.NewDecoder()), bufferSize)
	}
	return &cleaner{in: in}, nil
}

func peek(r io.Reader) (in *bufio.Reader, head string, err error) {
	in = bufio.NewReaderSize(r, bufferSize)
	first, err := in.Peek(headSize)
	if errors.Is(err, io.EOF) {
		// A terminal would wait for a second end of input.
		return bufio.NewReader(bytes.NewReader(first)), string(first), nil
	}
	return in, string(first), err
}

// gzipReader says where a read error comes from. It also keeps a cut-off
// archive from passing for a short file.
type gzipReader struct{ *gzip.Reader }

func (r gzipReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged(err)
	}
	return n, err
}

func damaged(err error) error { return fmt.Errorf("its gzip data is damaged or cut short: %w", err) }

func archiver(head string) string {
	switch head {
	case "PK\x03\x04":
		return "zip"
	case "\xfd7zX":
		return "xz"
	case "\x28\xb5\x2f\xfd":
		return "zstd"
	case "BZh9":
		return "bzip2"
	}
	return ""
}

// wideEncoding knows UTF-16 and UTF-32 by a byte-order mark or, since all our
// formats start with an ASCII character, by where the zero bytes are.
func wideEncoding(head string) encoding.Encoding {
	zeros := []byte(head)
	for i, c := range zeros {
		zeros[i] = min(c, 1)
	}
	switch shape := string(zeros); {
	case head == "\xff\xfe\x00\x00" || shape == "\x01\x00\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case head == "\x00\x00\xfe\xff" || shape == "\x00\x00\x00\x01":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(head, "\xff\xfe") || strings.HasPrefix(shape, "\x01\x00"):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case strings.HasPrefix(head, "\xfe\xff") || strings.HasPrefix(shape, "\x00\x01"):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
