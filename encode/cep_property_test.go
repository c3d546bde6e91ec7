package encode_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

func TestCEPKeepsTheSolutions(t *testing.T) {
	shape := modeltest.Shape{Extra: 3, Hidden: true, Wishes: true, Space: 600}
	modeltest.CheckEach(t, modeltest.Signatures(), 8, shape, func(t *rapid.T, m *model.Model) {
		m.Groups = []string{"", ""}
		for i := range m.Constraints {
			group := rapid.SampledFrom([]model.GroupID{1, 1, 2, 0}).Draw(t, "group")
			m.Constraints[i].Statement = m.AddStatement(model.Statement{Group: group})
		}
		options := drawOptions(t)
		options.CEP = encode.CEPDiscover
		if got, want := solutionsByCNF(t, m, options), modeltest.ShownSolutions(m); !modeltest.Equal(got, want) {
			t.Fatalf("the CNF has the solutions\n%v\nbut the model has\n%v", got, want)
		}
	})
}
