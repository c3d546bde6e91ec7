package waggle_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

// commands do the work of the commands of these names, and fail unless it is finished.
var commands = map[string]func(context.Context, *model.Model) error{
	"solve": func(ctx context.Context, m *model.Model) error {
		r, err := waggle.Wrap(m).Solve(ctx, waggle.Options{}).Result()
		return unless(r.Status == waggle.Satisfied || r.Status == waggle.Optimal, err)
	},
	"compile": func(ctx context.Context, m *model.Model) error {
		f, err := waggle.Wrap(m).Compile(ctx, waggle.Options{})
		if err == nil {
			_, err = f.Emit(ctx, nil)
		}
		return err
	},
	"report": func(ctx context.Context, m *model.Model) error {
		_, _, err := encode.Describe(ctx, m, encode.Options{}, encode.Eager)
		return err
	},
	"backbone": func(ctx context.Context, m *model.Model) error {
		b, err := waggle.Wrap(m).Backbone(ctx, waggle.BackboneOptions{})
		return unless(b.Status == waggle.Exhausted, err)
	},
	"explain": func(ctx context.Context, m *model.Model) error {
		e, err := waggle.Wrap(m).Explain(ctx, waggle.Options{})
		return unless(e.Minimal, err)
	},
}

func unless(finished bool, err error) error {
	if err == nil && !finished {
		return errors.New("it did not finish")
	}
	return err
}

func growthModel(tb testing.TB, name string, n int64) *model.Model {
	text, err := os.ReadFile("testdata/growth/" + name + ".bee")
	if err != nil {
		tb.Fatal(err)
	}
	m, _, err := lang.Parse(tb.Context(), model.Source{Name: name, Text: string(text)}, lang.Options{Params: map[string]lang.Value{"n": lang.Int(n)}})
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// BenchmarkGrowth times each command, parsing included, at a size and at ten times
// that. The ratio should be about 10, and at most 20.
func BenchmarkGrowth(b *testing.B) {
	for _, test := range []struct {
		command, model string
		n              int64
	}{
		{"solve", "running_total", 300}, {"solve", "weighted_total", 300}, {"solve", "least_total", 300}, {"solve", "long_sum", 3000},
		{"compile", "long_backbone", 10_000}, {"compile", "wide_pairs", 1000},
		{"report", "long_sum", 3000}, {"report", "large_permutation", 3000}, {"report", "long_backbone", 3000},
		{"backbone", "long_backbone", 1000}, {"backbone", "exactly_one", 1000}, {"backbone", "wide_pairs", 300},
		{"explain", "long_explanation", 1000}, {"explain", "long_comparisons", 1000}, {"explain", "overfull_sum", 1000},
		{"explain", "wide_comparisons", 300},
	} {
		b.Run(fmt.Sprintf("%s/%s/%d", test.command, test.model, test.n), func(b *testing.B) {
			var small, large time.Duration
			timed := func(n int64) time.Duration {
				began := time.Now()
				if err := commands[test.command](b.Context(), growthModel(b, test.model, n)); err != nil {
					b.Fatal(err)
				}
				return time.Since(began)
			}
			for b.Loop() {
				small, large = small+timed(test.n), large+timed(10*test.n)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(1000*small.Seconds()/float64(b.N), "ms-at-n")
			b.ReportMetric(1000*large.Seconds()/float64(b.N), "ms-at-10n")
			b.ReportMetric(large.Seconds()/small.Seconds(), "ratio")
		})
	}
}

func TestARunningTotalTakesFewPropagations(t *testing.T) {
	propagations := func(n int64) int64 {
		r, err := waggle.Wrap(growthModel(t, "running_total", n)).Solve(t.Context(), waggle.Options{}).Result()
		if err := unless(r.Status == waggle.Satisfied, err); err != nil {
			t.Fatal(err)
		}
		return r.Statistics.Propagations
	}
	if small, large := propagations(200), propagations(2000); large > 20*small {
		t.Errorf("%d propagations grow to %d at ten times the size", small, large)
	}
}
