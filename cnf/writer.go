package cnf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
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
	if got := w.body.written(); got.Clauses != w.promised.Clauses || got.Variables > w.promised.Variables {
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
	header := Header{max(variables, w.body.written().Variables), w.body.written().Clauses}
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
	out     io.Writer
	text    []byte
	table   *digitTable
	highest Lit
	clauses int
	err     error
}

const (
	writeSize = 64 << 10
	// maxWord is a sign, ten digits and a space.
	maxWord = 12
)

func newBody(out io.Writer, h Header) body {
	return body{out: out, table: newDigitTable(), text: append(make([]byte, 0, writeSize), h.text()...)}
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
	text, n, highest, table := b.text[:cap(b.text)], len(b.text), b.highest, b.table
	for _, l := range lits {
		if l <= False {
			if l == True {
				return
			}
			continue
		}
		highest = max(highest, l)
		text[n] = '-' // overwritten if l is positive, which spares a branch
		n += int(l & 1)
		v := uint32(l >> 1)
		front, last := v/1000, v%1000
		switch {
		case front == 0:
			binary.LittleEndian.PutUint32(text[n:], table.short[last])
			n += int(table.length[last]) + 1
		case front < 1000:
			binary.LittleEndian.PutUint32(text[n:], table.short[front])
			n += int(table.length[front])
			binary.LittleEndian.PutUint32(text[n:], table.padded[last])
			n += 4
		default:
			n = len(strconv.AppendUint(text[:n], uint64(front), 10))
			binary.LittleEndian.PutUint32(text[n:], table.padded[last])
			n += 4
		}
	}
	text[n], text[n+1] = '0', '\n'
	b.text, b.highest = b.text[:n+2], highest
	b.clauses++
}

func (b *body) written() Header { return Header{int(b.highest.Var()), b.clauses} }

// digitTable has the text of each number below 1000 and a space, first byte lowest.
type digitTable struct {
	short, padded [1000]uint32 // without and with leading zeros
	length        [1000]uint8  // the digits in short
}

func newDigitTable() *digitTable {
	t := &digitTable{}
	for n := range uint32(1000) {
		t.padded[n], t.length[n] = ('0'+n/100)|('0'+n/10%10)<<8|('0'+n%10)<<16|' '<<24, 3
		if n < 10 {
			t.length[n] = 1
		} else if n < 100 {
			t.length[n] = 2
		}
		t.short[n] = t.padded[n] >> (24 - 8*t.length[n])
	}
	return t
}
