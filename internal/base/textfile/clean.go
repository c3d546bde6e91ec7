package textfile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

var errBinary = errors.New("it holds a zero byte, so it is not text")

// cleaner makes line ends and spaces plain, and reads as Windows-1252, which
// extends Latin-1, any byte that is not UTF-8.
type cleaner struct {
	in *bufio.Reader
	// pending is the part of a character that the last Read had no room for.
	pending []byte
	afterCR bool
	err     error
}

func (c *cleaner) Read(p []byte) (n int, err error) {
	// Once there is something to return, only what is buffered is taken, so
	// that text from a pipe is passed on as it comes.
	for n < len(p) && c.err == nil && (n == 0 || len(c.pending) > 0 || c.in.Buffered() > 0) {
		if len(c.pending) > 0 {
			copied := copy(p[n:], c.pending)
			n, c.pending = n+copied, c.pending[copied:]
		} else if copied := c.copyPlain(p[n:]); copied > 0 {
			n += copied
		} else {
			c.err = c.convertOne()
		}
	}
	if n > 0 {
		return n, nil
	}
	return 0, c.err
}

// copyPlain moves the buffered bytes that need no change.
func (c *cleaner) copyPlain(p []byte) int {
	if c.afterCR {
		return 0
	}
	buffered, _ := c.in.Peek(min(len(p), c.in.Buffered()))
	n, _ := c.in.Discard(copy(p, buffered[:plainPrefix(buffered)]))
	return n
}

const endOfFileMark = 0x1a // Ctrl-Z, which DOS tools append

// plainPrefix counts the leading bytes that are printable ASCII, "\n" or "\t".
func plainPrefix(text []byte) int {
	const ones = 0x0101010101010101
	for n := 0; ; n++ {
		for ; n+8 <= len(text); n += 8 {
			if word := binary.LittleEndian.Uint64(text[n:]); (word|(word-' '*ones))&(0x80*ones) != 0 {
				break
			}
		}
		for n < len(text) && text[n]-' ' < utf8.RuneSelf-' ' {
			n++
		}
		if n == len(text) || text[n] != '\n' && text[n] != '\t' {
			return n
		}
	}
}

// convertOne reads one character, and leaves what stands for it in c.pending.
func (c *cleaner) convertOne() error {
	r, size, err := c.in.ReadRune()
	if err != nil {
		return err
	}
	if r == utf8.RuneError && size == 1 {
		_ = c.in.UnreadRune() // cannot fail straight after ReadRune
		single, _ := c.in.ReadByte()
		r = charmap.Windows1252.DecodeByte(single)
	}
	afterCR := c.afterCR
	c.afterCR = r == '\r'
	switch {
	case r == 0:
		return errBinary
	case r == endOfFileMark:
		if _, err := c.in.Peek(1); errors.Is(err, io.EOF) {
			return io.EOF
		}
	case r == '\n' && afterCR, unicode.Is(unicode.Cf, r): // invisible, as the byte-order mark is
		return nil
	case r == '\r':
		r = '\n'
	case r == '\f' || r == '\v' || unicode.Is(unicode.Zs, r):
		r = ' '
	}
	c.pending = utf8.AppendRune(c.pending[:0], r)
	return nil
}
