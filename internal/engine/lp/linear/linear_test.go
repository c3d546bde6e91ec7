package linear

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func (w wide) big() *big.Int {
	high := big.NewInt(w.high)
	return high.Lsh(high, 64).Add(high, new(big.Int).SetUint64(w.low))
}

// anySize draws a number of up to the given bits, with every length as likely.
func anySize(r *rand.Rand, bits int) int64 {
	return r.Int64N(1<<r.IntN(bits+1)+1) * int64(2*r.IntN(2)-1)
}

func TestWideArithmeticMatchesBigIntegers(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		a, b, c, n := anySize(r, 62), anySize(r, 40), anySize(r, 22), uint(r.IntN(128))
		want := new(big.Int).Mul(big.NewInt(a), big.NewInt(b))
		want.Mul(want, big.NewInt(c)).Add(want, big.NewInt(a)).Sub(want, big.NewInt(b))
		got := product(a, b).times(c).plus(widen(a)).minus(widen(b))
		quotient, remainder := got.split(n)
		wantQuotient, wantRemainder := new(big.Int).DivMod(want, new(big.Int).Lsh(big.NewInt(1), n), new(big.Int))
		if _, fits := got.narrow(); got.big().Cmp(want) != 0 || fits != want.IsInt64() ||
			quotient.big().Cmp(wantQuotient) != 0 || remainder.big().Cmp(wantRemainder) != 0 {
			t.Fatalf("a=%d b=%d c=%d n=%d: got %v, want %v", a, b, c, n, got.big(), want)
		}
	}
}

func TestNormalisingKeepsTheSolutions(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 3000 {
		var box Box
		for range 3 {
			lower := anySize(r, 2)
			box.Lower, box.Upper = append(box.Lower, lower), append(box.Upper, lower+r.Int64N(4))
		}
		row := Row{Lower: anySize(r, 5)}
		row.Upper = row.Lower + r.Int64N(3)*r.Int64N(9)
		if side := r.IntN(3); side == 0 {
			row.Lower = NoLower
		} else if side == 1 {
			row.Upper = NoUpper
		}
		for range r.IntN(5) {
			row.Terms = append(row.Terms, Term{Column(r.IntN(3)), anySize(r, 4)})
		}
		normal, useful := box.Normalise(Row{Terms: slices.Clone(row.Terms), Lower: row.Lower, Upper: row.Upper})
		for i := range int64(64) {
			values := []int64{i & 3, i >> 2 & 3, i >> 4}
			for j := range values {
				values[j] = min(box.Lower[j]+values[j], box.Upper[j])
			}
			if row.Holds(values) != (!useful || normal.Holds(values)) {
				t.Fatalf("in %v, %v became %v, which differs at %v", box, row, normal, values)
			}
		}
	}
}

func TestNormalisingTightensABigCoefficient(t *testing.T) {
	box := Box{[]int64{0, 0}, []int64{10, 1}}
	got, _ := box.Normalise(Row{Terms: []Term{{0, 1}, {1, -1000}}, Lower: NoLower, Upper: 0})
	if !slices.Equal(got.Terms, []Term{{0, 1}, {1, -10}}) || got.Upper != 0 {
		t.Errorf("x ≤ 1000b became %v", got)
	}
}

// Every row is tight at the planted point, so the least error in the wrong direction shows.
func TestCombinationsHoldWhereTheRowsDo(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	var c Combiner
	combined := 0
	for range 5000 {
		var box Box
		var point []int64
		valueBits := r.IntN(58)
		for range 6 {
			v := anySize(r, valueBits)
			point = append(point, v)
			box.Lower, box.Upper = append(box.Lower, v-max(0, anySize(r, valueBits))), append(box.Upper, v+max(0, anySize(r, valueBits)))
		}
		var multiples []Multiple
		for range 1 + r.IntN(5) {
			var s Sum
			for j, v := range point {
				s.Add(anySize(r, 60-valueBits), View{Column(j), 1, -v})
			}
			if row, ok := box.Normalise([]Row{s.NotPositive(), s.Zero()}[r.IntN(2)]); ok {
				multiples = append(multiples, Multiple{&row, math.Ldexp(r.NormFloat64(), r.IntN(80)-40)})
			}
		}
		if sum, ok := c.Combine(multiples, box, 1+r.IntN(FullPrecision)); ok {
			if combined++; !sum.Holds(point) || box.size(sum.Terms) > maxSize {
				t.Fatalf("%v does not hold at %v, or is too large for %v", sum, point, box)
			}
		}
	}
	if combined < 4500 {
		t.Errorf("only %d of 5000 sums could be taken", combined)
	}
}

func TestCombiningProvesAFractionalBound(t *testing.T) {
	box := Box{[]int64{0, 0}, []int64{100, 100}}
	first, _ := box.Normalise(Row{Terms: []Term{{0, 2}, {1, 1}}, Lower: NoLower, Upper: 10})
	second, _ := box.Normalise(Row{Terms: []Term{{0, -1}, {1, -2}}, Lower: -10, Upper: NoUpper})
	var c Combiner
	sum, _ := c.Combine([]Multiple{{&first, 1.0 / 3}, {&second, -1.0 / 3}}, box, FullPrecision)
	if got, _ := box.Normalise(sum); !slices.Equal(got.Terms, []Term{{0, 1}, {1, 1}}) || got.Upper != 6 {
		t.Errorf("got %v, want x + y ≤ 6", got)
	}
}

func TestFactorsThatAreNoNumbersProveNothing(t *testing.T) {
	box := Box{[]int64{0}, []int64{9}}
	row, _ := box.Normalise(Row{Terms: []Term{{0, 1}}, Lower: 2, Upper: 5})
	for _, factor := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		if sum, ok := new(Combiner).Combine([]Multiple{{&row, factor}}, box, FullPrecision); ok {
			t.Errorf("the factor %g gave %v", factor, sum)
		}
	}
}

func TestASumThatOverflowedSaysNothing(t *testing.T) {
	row := new(Sum).Add(1<<40, View{0, 1 << 40, 0}).Plus(5).Zero()
	if row.Lower != NoLower || row.Upper != NoUpper {
		t.Errorf("got %v", row)
	}
}
