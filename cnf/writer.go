package cnf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/waggle-solver/waggle/internal/base/grow"
)

// Writer is a Sink that writes DIMACS whose size is known beforehand, as a pipe
// needs. It leaves out False, and clauses with True.
type Writer struct {
	body     body
	promised Header
}

// NewWriter starts a formula of the given size on w.
func NewWriter(w io.Writer, h Header) *Writer { return &Writer{newBody(w, h), h} }

// AddClause implements Sink. A write error is kept for Flush.
func (w *Writer) AddClause(lits []Lit) { w.body.add(lits) }

// Flush ends the formula. It returns the first write error, or an error if the
// clauses do not match the header.
func (w *Writer) Flush() error {
	if w.body.flush(); w.body.err != nil {
		return w.body.err
	}
	if got := w.body.written; got.Clauses != w.promised.Clauses || got.Variables > w.promised.Variables {
		return fmt.Errorf("cnf: wrote %d variables and %d clauses under a header of %d and %d",
			got.Variables, got.Clauses, w.promised.Variables, w.promised.Clauses)
	}
	return nil
}

// FileWriter is a Sink that writes DIMACS in one pass, and goes back to fill in
// the header. Its bytes are those of a Writer.
type FileWriter struct {
	body  body
	file  io.WriteSeeker
	start int64
}

// NewFileWriter starts a formula at the current offset of file. It fails, with
// nothing written, if file cannot seek.
func NewFileWriter(file io.WriteSeeker) (*FileWriter, error) {
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil, err
	}
	// No solver accepts these counts, should the file be left unfinished.
	return &FileWriter{newBody(file, Header{-1, -1}), file, start}, nil
}

// AddClause implements Sink. A write error is kept for Finish.
func (w *FileWriter) AddClause(lits []Lit) { w.body.add(lits) }

// Finish writes the header, with at least the given number of variables, and
// leaves the file at its end. More clauses and another Finish may follow.
func (w *FileWriter) Finish(variables int) error {
	if w.body.flush(); w.body.err != nil {
		return w.body.err
	}
	end, err := w.file.Seek(0, io.SeekCurrent)
	if err != nil {
		return err
	}
	if _, err := w.file.Seek(w.start, io.SeekStart); err != nil {
		return err
	}
	header := Header{max(variables, w.body.written.Variables), w.body.written.Clauses}
	if _, err := w.file.Write(header.text()); err != nil {
		return err
	}
	if at, err := w.file.Seek(0, io.SeekCurrent); err == nil && at > end {
		return errors.New("cnf: cannot fill in the header of a file that is open for appending")
	}
	_, err = w.file.Seek(end, io.SeekStart)
	return err
}

// body buffers and counts the text of clauses.
type body struct {
	out  io.Writer
	text []byte
	// words holds the text of each variable so far, since most occur many times.
	words   []word
	written Header
	err     error
}

const (
	writeSize = 64 << 10
	// maxWord is a sign, ten digits and a space.
	maxWord = 12
)

func newBody(out io.Writer, h Header) body {
	return body{out: out, text: append(make([]byte, 0, writeSize), h.text()...)}
}

func (b *body) flush() {
	if b.err == nil && len(b.text) > 0 {
		_, b.err = b.out.Write(b.text)
	}
	b.text = b.text[:0]
}

func (b *body) add(lits []Lit) {
	if room := maxWord * (len(lits) + 1); cap(b.text)-len(b.text) < room {
		b.flush()
		b.text = slices.Grow(b.text, room)
	}
	text, n, highest := b.text[:cap(b.text)], len(b.text), False
	for _, l := range lits {
		if l == True {
			return
		}
		if l == False {
			continue
		}
		highest = max(highest, l)
		text[n] = '-' // overwritten if l is positive, which spares a branch
		n += int(l & 1)
		if v := int(l.Var()); v < len(b.words) || b.spellUpTo(v) {
			binary.LittleEndian.PutUint64(text[n:], uint64(b.words[v]))
			n += b.words[v].length()
		} else {
			n = len(append(strconv.AppendInt(text[:n], int64(v), 10), ' '))
		}
	}
	text[n], text[n+1] = '0', '\n'
	b.text = b.text[:n+2]
	b.written.Variables = max(b.written.Variables, int(highest.Var()))
	b.written.Clauses++
}

// word is up to seven bytes of text, the first lowest, under a byte that counts them.
type word uint64

func (w word) length() int { return int(w >> 56) }

// spellUpTo extends words past v, if its digits and a space fit in one.
func (b *body) spellUpTo(v int) bool {
	const spellable, batch = 1_000_000, 1024
	if v >= spellable {
		return false
	}
	for next, end := len(b.words), min(v+batch, spellable); next < end; next++ {
		w := word(' ')<<8 | word('0'+next%10) | 2<<56
		if next >= 10 {
			// Its last digit goes over the space after the others.
			front := b.words[next/10]
			w = front + (word(' ')<<8|word('0'+next%10-' '))<<(8*front.length()-8) + 1<<56
		}
		b.words = grow.Append(b.words, w)
	}
	return true
}
