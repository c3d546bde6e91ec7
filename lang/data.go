package lang

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// ParseData reads parameters from a JSON object. Its values are integers, true
// and false (1 and 0), strings, and lists and records of them. Any other value
// is an error only once a model uses it. The error is a model.Diagnostics, or else that of ctx.
func ParseData(ctx context.Context, source model.Source) (map[string]Value, error) {
	return readJSON(ctx, source, (*dataReader).object)
}

// ParseValue is [ParseData] for a text that is the value of one parameter, such as
// a list of records.
func ParseValue(ctx context.Context, source model.Source) (Value, error) {
	return readJSON(ctx, source, func(r *dataReader) (Value, error) {
		v, err := r.value(0)
		if err != nil {
			return v, err
		}
		if _, err := r.next(); !errors.Is(err, io.EOF) {
			return v, source.Errorf(r.start, "expected nothing after the JSON value")
		}
		v.dataFile = cmp.Or(source.Name, "data")
		return v, nil
	})
}

func readJSON[T any](ctx context.Context, source model.Source, read func(*dataReader) (T, error)) (none T, _ error) {
	if err := checkSize(source); err != nil {
		return none, err
	}
	r := dataReader{ctx: ctx, source: source, decoder: json.NewDecoder(strings.NewReader(source.Text))}
	r.decoder.UseNumber()
	values, err := read(&r)
	if ctx.Err() != nil {
		return none, ctx.Err()
	}
	if err == nil {
		return values, nil
	}
	if d, ok := errors.AsType[model.Diagnostic](err); ok {
		return none, model.Diagnostics{d}
	}
	return none, model.Diagnostics{r.syntaxError(err)}
}

type dataReader struct {
	ctx     context.Context
	source  model.Source
	decoder *json.Decoder
	// start is the offset of the last token.
	start  int
	tokens int
}

func (r *dataReader) next() (json.Token, error) {
	text := r.source.Text
	r.start = len(text) - len(strings.TrimLeft(text[r.decoder.InputOffset():], " \t\r\n,:"))
	if r.tokens++; r.tokens > syntax.MaxItems {
		return nil, r.source.Errorf(r.start, "the data has more than %d items, which is the limit", syntax.MaxItems)
	}
	const checkEvery = 1 << 10
	if r.tokens%checkEvery == 0 && r.ctx.Err() != nil {
		return nil, r.ctx.Err()
	}
	return r.decoder.Token()
}

// syntaxError asks json.Unmarshal for the place, which a Decoder gets wrong.
func (r *dataReader) syntaxError(err error) model.Diagnostic {
	text := r.source.Text
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return r.source.Errorf(len(strings.TrimSpace(text)), `the JSON ends too early; expected an object such as {"n": 8}`)
	}
	at := r.start
	if exact, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text), new(json.RawMessage))); ok {
		at, err = max(int(exact.Offset)-1, 0), exact
	}
	switch rest := text[at:]; {
	case strings.HasPrefix(rest, "−") || strings.HasPrefix(rest, "–"):
		return r.source.Errorf(at, "this is not JSON: %s is a typeset sign; write - for minus", rest[:len("−")])
	case strings.HasPrefix(rest, "“") || strings.HasPrefix(rest, "”") || strings.HasPrefix(rest, "'"):
		return r.source.Errorf(at, `this is not JSON: a name stands in straight double quotes, as in "n"`)
	case strings.HasPrefix(rest, "/") || strings.HasPrefix(rest, "#") || strings.HasPrefix(rest, "%"):
		return r.source.Errorf(at, "this is not JSON, which has no comments; remove it")
	case strings.HasSuffix(strings.TrimSpace(text[:at]), ",") && strings.IndexAny(rest, "]}") == 0:
		return r.source.Errorf(at, "this is not JSON, which has no comma after the last item; remove it")
	}
	return r.source.Errorf(at, "this is not JSON: %v", err)
}

func (r *dataReader) object() (map[string]Value, error) {
	if t, err := r.next(); err != nil {
		return nil, err
	} else if t != json.Delim('{') {
		return nil, r.source.Errorf(r.start, `expected a JSON object such as {"n": 8}`)
	}
	names, items, err := r.items('{', 0)
	if err != nil {
		return nil, err
	}
	values := map[string]Value{}
	for i, v := range items {
		v.dataFile = cmp.Or(r.source.Name, "data")
		values[names[i]] = v
	}
	if _, err := r.next(); !errors.Is(err, io.EOF) {
		return nil, r.source.Errorf(r.start, "expected nothing after the JSON object")
	}
	return values, nil
}

func (r *dataReader) value(depth int) (Value, error) {
	t, err := r.next()
	if err != nil {
		return Value{}, err
	}
	switch t := t.(type) {
	case bool:
		return dataNumber(Value{value: truth(t)}), nil
	case json.Number:
		if n, ok := wholeNumber(string(t)); ok {
			return dataNumber(Int(n)), nil
		}
		return r.text(string(t), syntax.Shorten(string(t))+" is not a whole number that fits in 64 bits"), nil
	case string:
		return r.text(t, ""), nil
	case json.Delim:
		if depth == syntax.MaxNesting {
			return Value{}, r.source.Errorf(r.start, "this is nested more than %d deep, which is the limit", syntax.MaxNesting)
		}
		names, items, err := r.items(t, depth+1)
		if t == '{' {
			return Record(names, items), err
		}
		return List(items...), err
	}
	return r.text("", "this is null"), nil
}

// items reads the rest of a list, or of an object and then also its names.
func (r *dataReader) items(opener json.Delim, depth int) (names []string, items []Value, err error) {
	taken := map[string]bool{}
	for r.decoder.More() {
		if opener == '{' {
			t, err := r.next()
			if err != nil {
				return nil, nil, err
			}
			name, _ := t.(string) // the decoder allows nothing else here
			if taken[name] {
				return nil, nil, r.source.Errorf(r.start, "%s is given twice; remove one", syntax.Shorten(name))
			}
			taken[name], names = true, append(names, name)
		}
		item, err := r.value(depth)
		if err != nil {
			return nil, nil, err
		}
		items = append(items, item)
	}
	_, err = r.next()
	return names, items, err
}

// text returns the last token as a string that knows its place.
func (r *dataReader) text(s, notNumber string) Value {
	source, start := &r.source, r.start
	return dataText(s, notNumber, func() model.Diagnostic { return source.Errorf(start, "") })
}

// wholeNumber also reads 3.0 and 1e6, which some programs write for integers.
func wholeNumber(text string) (int64, bool) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return n, n != math.MinInt64
	}
	const longest = 40
	mantissa, exponent, _ := strings.Cut(strings.ToLower(text), "e")
	if len(mantissa) > longest || len(exponent) > len("+18") {
		return 0, false
	}
	exact, ok := new(big.Rat).SetString(text)
	if !ok || !exact.IsInt() || !exact.Num().IsInt64() {
		return 0, false
	}
	return exact.Num().Int64(), exact.Num().Int64() != math.MinInt64
}
