package graph

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
	"github.com/waggle-solver/waggle/internal/testkit/tooltest"
)

// sample is a simple graph, and whether each vertex has the second colour.
type sample struct {
	dark  []bool
	edges [][2]int
}

func sampleOf(n int, joined func(u, v int) bool) sample {
	s := sample{dark: make([]bool, n)}
	for u := range n {
		for v := range u {
			if joined(u, v) {
				s.edges = append(s.edges, [2]int{u, v})
			}
		}
	}
	return s
}

func (s sample) graph() *Graph {
	var b Builder
	for _, dark := range s.dark {
		if dark {
			b.AddVertex(Colour{Kind: 1})
		} else {
			b.AddVertex(Colour{})
		}
	}
	for _, e := range s.edges {
		b.AddEdge(Vertex(e[0]), Vertex(e[1]), 0)
	}
	return b.Graph()
}

func (s sample) beside(other sample) sample {
	both := sample{dark: append(append([]bool{}, s.dark...), other.dark...), edges: append([][2]int{}, s.edges...)}
	for _, e := range other.edges {
		both.edges = append(both.edges, [2]int{e[0] + len(s.dark), e[1] + len(s.dark)})
	}
	return both
}

// Refinement cannot tell these two strongly regular graphs apart.
func rook() sample { return sampleOf(16, func(u, v int) bool { return u/4 == v/4 || u%4 == v%4 }) }

func shrikhande() sample {
	return sampleOf(16, func(u, v int) bool {
		a, b := (u/4-v/4+4)%4, (u%4-v%4+4)%4
		return a%2 == 1 && (b == 0 || b == a) || a == 0 && b%2 == 1
	})
}

func randomSample(r *rand.Rand) sample {
	n := 1 + r.IntN(12)
	var s sample
	switch steps := r.Uint32(); r.IntN(3) {
	case 0:
		s = sampleOf(n, func(int, int) bool { return r.IntN(4) == 0 })
	case 1:
		s = sampleOf(n, func(u, v int) bool { return steps>>min(u-v, n-u+v)&1 == 1 })
	default:
		s = sampleOf(16, func(u, v int) bool { return steps>>(u^v)&1 == 1 })
	}
	s.dark[0] = r.IntN(3) == 0
	switch r.IntN(4) {
	case 0:
		return s.beside(s)
	case 1:
		return s.beside(randomSample(r))
	}
	return s
}

func unlimited(t testing.TB) *perm.Budget { return perm.NewBudget(t.Context(), math.MaxInt64) }

func TestOrdersAgreeWithNauty(t *testing.T) {
	dreadnaut := tooltest.Need(t, "dreadnaut")
	samples := []sample{rook(), shrikhande(), rook().beside(shrikhande()).beside(rook()).beside(shrikhande())}
	for r := rand.New(rand.NewPCG(1, 2)); len(samples) < 400; {
		samples = append(samples, randomSample(r))
	}
	var script strings.Builder
	for _, s := range samples {
		fmt.Fprintf(&script, "-a -m n=%d g\n", len(s.dark))
		for _, e := range s.edges {
			fmt.Fprintf(&script, "%d:%d\n", e[0], e[1])
		}
		script.WriteString(".\nf=[")
		for v, dark := range s.dark {
			if dark {
				fmt.Fprint(&script, v, " ")
			}
		}
		script.WriteString("] x\n")
	}
	cmd := exec.CommandContext(t.Context(), dreadnaut)
	cmd.Stdin = strings.NewReader(script.String())
	out, err := cmd.Output()
	sizes := regexp.MustCompile(`grpsize=([0-9.e]+)`).FindAllSubmatch(out, -1)
	if err != nil || len(sizes) != len(samples) {
		t.Fatalf("dreadnaut gave %d orders: %v", len(sizes), err)
	}
	for i, s := range samples {
		want, _ := strconv.ParseFloat(string(sizes[i][1]), 64)
		group := Automorphisms(s.graph(), unlimited(t))
		got, _ := new(big.Float).SetInt(group.Order(0)).Float64()
		if !group.Complete || math.Abs(got/want-1) > 1e-9 {
			t.Fatalf("%v: the order is %v (complete: %t), and nauty says %v", s, got, group.Complete, want)
		}
		if generated := perm.NewChain(len(s.dark), group.Generators, unlimited(t)).Order(); generated.Cmp(group.Order(0)) != 0 {
			t.Fatalf("%v: the generators give %v elements, not %v", s, generated, group.Order(0))
		}
	}
}

func TestLabelsAndDirectionsAreKept(t *testing.T) {
	for want, join := range map[int64]func(b *Builder, u, v Vertex){
		12: func(b *Builder, u, v Vertex) { b.AddEdge(u, v, 0); b.AddEdge(v, u, 0) },
		6:  func(b *Builder, u, v Vertex) { b.AddEdge(u, v, Label(u%2)) },
		3:  func(b *Builder, u, v Vertex) { b.AddArc(u, v, Label(u%2)) },
	} {
		var b Builder
		for v := range Vertex(6) {
			join(&b, b.AddVertex(Colour{}), (v+1)%6)
		}
		if got := Automorphisms(b.Graph(), unlimited(t)).Order(0); got.Int64() != want {
			t.Errorf("a hexagon has %v automorphisms, not %d", got, want)
		}
	}
}

func TestASmallBudgetGivesASubgroup(t *testing.T) {
	g := rook().graph()
	for limit := int64(0); limit < 3000; limit += 100 {
		group := Automorphisms(g, perm.NewBudget(t.Context(), limit))
		if group.Complete && group.Order(0).Int64() != 1152 {
			t.Fatalf("with %d steps, a complete group has the order %v", limit, group.Order(0))
		}
		for _, p := range group.Generators {
			if !g.keeps(p, p.Images(16), unlimited(t)) {
				t.Fatalf("with %d steps, %v is no automorphism", limit, p)
			}
		}
	}
}

// The forms of all sets of vertices must be as many as Burnside's lemma says.
func TestFormsCountTheOrbitsOfSubsets(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for tested := 0; tested < 40; {
		s := randomSample(r)
		n, g := len(s.dark), s.graph()
		group := Automorphisms(g, unlimited(t))
		if n > 9 || group.Order(0).Int64() > 5000 {
			continue
		}
		tested++
		elements, fixed := perm.NewChain(n, group.Generators, unlimited(t)).Elements(), 0
		for _, p := range elements {
			cycles, subsets := perm.NewOrbits(n, p), 1
			for v := range Vertex(n) {
				if cycles.Root(v) == v {
					subsets *= 2
				}
			}
			fixed += subsets
		}
		forms, canoniser := map[Form]bool{}, NewCanoniser(g, unlimited(t))
		for subset := range 1 << n {
			var marking []Mark
			for v := range Vertex(n) {
				if subset>>v&1 == 1 {
					marking = append(marking, Mark{v, 1})
				}
			}
			form, _ := canoniser.Form(marking)
			forms[form] = true
		}
		if want := fixed / len(elements); len(forms) != want {
			t.Fatalf("%v: %d forms for %d orbits", s, len(forms), want)
		}
	}
}

func TestFormsSeeMoreThanRefinement(t *testing.T) {
	canoniser := NewCanoniser(rook().beside(shrikhande()).graph(), unlimited(t))
	forms := map[Form]int{}
	for v := range Vertex(32) {
		form, _ := canoniser.Form([]Mark{{v, 1}})
		forms[form]++
	}
	if len(forms) != 2 {
		t.Errorf("the vertices fall into %d classes, not 2", len(forms))
	}
}
