package campaign

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/waggle-solver/waggle/internal/base/atomicfile"
	"github.com/waggle-solver/waggle/internal/base/textfile"
)

// readJSON looks at the header first, since a later version may differ in the
// rest.
func readJSON(path, format string, into any) error {
	text, err := readText(path)
	if err != nil {
		return cmp.Or(errors.Unwrap(err), err)
	}
	var h struct {
		Format  string
		Version int
	}
	switch err := json.Unmarshal(text, &h); {
	case err != nil:
		return fmt.Errorf("it is cut short or damaged (%w)", err)
	case h.Format != format:
		return fmt.Errorf("it is not a %s file", format)
	case h.Version != formatVersion:
		return fmt.Errorf("it has version %d, but this waggle reads version %d", h.Version, formatVersion)
	}
	if err := json.Unmarshal(text, into); err != nil {
		return fmt.Errorf("it is damaged (%w)", err)
	}
	return nil
}

// readText returns a file as waggle wrote it, or else as an editor has saved it
// since. Only the second is cleaned, which could change a define and its hash.
func readText(path string) ([]byte, error) {
	raw, err := os.ReadFile(path)
	if err != nil || bytes.HasPrefix(raw, []byte(`{"`)) {
		return raw, err
	}
	text, err := textfile.NewReader(bytes.NewReader(raw))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(text)
}

// writeFile waits for the disk: a result may have taken days.
func writeFile(path string, fill func(*os.File) error) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(path, func(file *os.File) error {
		if err := fill(file); err != nil {
			return err
		}
		return file.Sync()
	})
}

func writeJSON(path string, value any) error {
	return writeFile(path, func(file *os.File) error {
		encoder := json.NewEncoder(file)
		encoder.SetEscapeHTML(false)
		return encoder.Encode(value)
	})
}

func writeText(path, text string) error {
	return writeFile(path, func(file *os.File) error {
		_, err := file.WriteString(text)
		return err
	})
}
