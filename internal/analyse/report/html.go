package report

import (
	_ "embed"
	"encoding/json"
	"io"
	"strings"
)

var (
	//go:embed page.html
	page string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

// WriteHTML writes the report as one page that needs no other file.
//
// The model reaches the page only as JSON, in which "<" is escaped, and the
// script shows it only as text nodes, so no name or comment can become markup.
func (r *Report) WriteHTML(w io.Writer) error {
	data, err := json.Marshal(struct {
		*Report
		Source   string            `json:"source"`
		Included map[string]string `json:"included,omitempty"`
	}{r, r.Source, r.Included})
	if err != nil {
		return err
	}
	_, err = strings.NewReplacer("/*STYLE*/", pageStyle, "/*SCRIPT*/", pageScript, "/*DATA*/", string(data)).WriteString(w, page)
	return err
}
