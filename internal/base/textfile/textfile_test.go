package textfile

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/waggle-solver/waggle/model"
)

const clean = "% café\nnew_int(x, 1,\t3)\n\nsolve satisfy\n"

func encoded(e encoding.Encoding, text string) string {
	out, _ := e.NewEncoder().String(text)
	return out
}

func zipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

func savedForms() map[string]string {
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	powerShell := encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), crlf)
	return map[string]string{
		"clean":               clean,
		"byte-order mark":     "\ufeff" + clean,
		"two files joined":    "\ufeff" + strings.Replace(clean, "solve", "\ufeffsolve", 1),
		"CRLF":                crlf,
		"CR":                  strings.ReplaceAll(clean, "\n", "\r"),
		"Ctrl-Z":              crlf + "\x1a",
		"non-breaking spaces": strings.ReplaceAll(clean, " ", "\u00a0"),
		"Latin-1":             encoded(charmap.ISO8859_1, strings.ReplaceAll(clean, " ", "\u00a0")),
		"PowerShell":          powerShell,
		"UTF-16BE":            encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
		"UTF-16LE unmarked":   encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
		"UTF-16BE unmarked":   encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"UTF-32":              encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
		"gzip":                zipped(clean),
		"gzipped PowerShell":  zipped(powerShell),
	}
}

func TestEveryFormGivesTheCleanText(t *testing.T) {
	for name, data := range savedForms() {
		path := filepath.Join(t.TempDir(), "m.bee")
		if err := os.WriteFile(path, []byte(data), 0o600); err != nil {
			t.Fatal(err)
		}
		if got, err := Read(t.Context(), path); err != nil || got != (model.Source{Name: path, Text: clean}) {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
		stream, err := NewReader(iotest.OneByteReader(strings.NewReader(data)))
		if err == nil {
			err = iotest.TestReader(stream, []byte(clean))
		}
		if err != nil {
			t.Errorf("%s, a byte at a time: %v", name, err)
		}
	}
}

func TestFaultsNameTheirCause(t *testing.T) {
	whole := zipped(clean)
	for data, want := range map[string]string{
		whole[:len(whole)-3]: "cut short",
		whole[:5]:            "cut short",
		"PK\x03\x04rest":     "zip",
		"\x7fELF\x02\x00":    "not text",
	} {
		_, err := decode("m.bee", []byte(data))
		if _, ok := errors.AsType[model.Diagnostics](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
	if _, err := Read(t.Context(), filepath.Join(t.TempDir(), "absent")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("missing file: got %v", err)
	}
}

func TestTheLimitCountsUnzippedText(t *testing.T) {
	data := zipped(strings.Repeat(" ", 1<<20+1))
	if _, err := ReadUpTo(t.Context(), "m", strings.NewReader(data), 1<<20); err == nil || !strings.Contains(err.Error(), "1 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := ReadUpTo(ctx, "m", strings.NewReader(clean), MaxSize); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, data := range savedForms() {
		f.Add([]byte(data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		source, err := decode("m", data)
		if err == nil && (!utf8.ValidString(source.Text) || strings.ContainsAny(source.Text, "\r\x00\u00a0\ufeff")) {
			t.Errorf("not clean: %q", source.Text)
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	data := []byte(strings.Repeat("bool_and_reif(edge12,edge345,path6789)\n", 25000))
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		if _, err := decode("m", data); err != nil {
			b.Fatal(err)
		}
	}
}

func decode(name string, data []byte) (model.Source, error) {
	return ReadUpTo(context.Background(), name, bytes.NewReader(data), MaxSize)
}
