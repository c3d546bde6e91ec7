package model

import (
	"encoding/json"
	"strconv"
	"strings"
	"unicode"
)

// Enum names the values 0, 1, 2 and so on. Make one with NewEnum. A nil *Enum
// names no value, and so reads and writes plain numbers.
type Enum struct {
	// Name is that of the enum, and Names are those of its values. They must
	// not be changed.
	Name  string
	Names []string

	printed []string
	values  map[string]int64
}

// NewEnum returns an enum of names, which must differ.
func NewEnum(name string, names []string) *Enum {
	e := &Enum{Name: name, Names: names, printed: make([]string, len(names)), values: make(map[string]int64, len(names))}
	for i, name := range names {
		e.values[name], e.printed[i] = int64(i), name
		if !isWord(name) {
			var quoted strings.Builder
			encoder := json.NewEncoder(&quoted)
			encoder.SetEscapeHTML(false)
			_ = encoder.Encode(name) // a string always can be
			e.printed[i] = strings.TrimSuffix(quoted.String(), "\n")
		}
	}
	return e
}

// isWord reports whether name can be told from a number or a truth value, and
// from the signs around it, without quotes.
func isWord(name string) bool {
	for i, c := range name {
		if c != '_' && !unicode.IsLetter(c) && (i == 0 || !unicode.IsDigit(c)) {
			return false
		}
	}
	return name != "" && name != "true" && name != "false"
}

// Append writes a value as solutions show it: its name, as a JSON string unless
// it is one word, or the number if it has no name.
func (e *Enum) Append(text []byte, value int64) []byte {
	if e == nil || !inRange(value, len(e.printed)) {
		return strconv.AppendInt(text, value, 10)
	}
	return append(text, e.printed[value]...)
}

// NameOf returns the name of a value without quotes, or else its number.
func (e *Enum) NameOf(value int64) string {
	if e == nil || !inRange(value, len(e.Names)) {
		return strconv.FormatInt(value, 10)
	}
	return e.Names[value]
}

// Describe writes a domain with the names of its values.
func (e *Enum) Describe(d Domain) string {
	if e == nil || len(d) == 0 || d.Min() < 0 || d.Max() >= int64(len(e.Names)) {
		return d.String()
	}
	var names []string
	for value := range d.Values() {
		names = append(names, e.printed[value])
	}
	return strings.Join(names, ", ")
}

// Value returns the value that has a name.
func (e *Enum) Value(name string) (value int64, ok bool) {
	if e != nil {
		value, ok = e.values[name]
	}
	return value, ok
}

// Parse reads what Append writes, and also the number of any value.
func (e *Enum) Parse(text string) (value int64, ok bool) {
	if value, err := strconv.ParseInt(text, 10, 64); err == nil {
		return value, true
	}
	if strings.HasPrefix(text, `"`) && json.Unmarshal([]byte(text), &text) != nil {
		return 0, false
	}
	return e.Value(text)
}

// Array is what variables such as shift[Ann][3] and shift[Bo][4] share.
type Array struct {
	Name string
	Axes []Axis
}

// Axis is one index of an Array.
type Axis struct {
	// Name is the loop variable that ran over it in the declaration, or "".
	Name string
	// Enum, if not nil, names the values of the index.
	Enum *Enum
}

// Indices returns the indices in the name of v, one for each axis of its Array.
// It returns nil if v has no Array, or its name does not fit that.
func (v *Variable) Indices() []int64 {
	if v.Array == nil {
		return nil
	}
	rest, ok := strings.CutPrefix(v.Name, v.Array.Name)
	indices := make([]int64, len(v.Array.Axes))
	for d, axis := range v.Array.Axes {
		end := strings.IndexByte(rest, ']')
		if !ok || end < 0 || rest[0] != '[' {
			return nil
		}
		if rest[1] == '"' {
			for end = 2; end < len(rest)-2 && rest[end] != '"'; end++ {
				if rest[end] == '\\' {
					end++
				}
			}
			end = min(end+1, len(rest)-1)
		}
		indices[d], ok = axis.Enum.Parse(rest[1:end])
		rest = rest[end+1:]
	}
	if !ok || rest != "" {
		return nil
	}
	return indices
}

// AppendValue writes a value of v as solutions show it.
func (v *Variable) AppendValue(text []byte, value int64) []byte {
	if v.Bool {
		return strconv.AppendBool(text, value != 0)
	}
	return v.Enum.Append(text, value)
}
