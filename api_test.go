package waggle_test

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/testkit/promise"
)

func TestTheAPIKeepsItsPromises(t *testing.T) {
	var lines []string
	for _, pkg := range publicPackages(t) {
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				lines = append(lines, declaration(object)...)
			}
		}
	}
	for _, line := range lines {
		if strings.Contains(line, "/internal/") {
			t.Errorf("another module cannot name this type: %s", line)
		}
	}
	promise.Keep(t, "testdata/promises/api.txt", lines)
}

// publicPackages leaves out equiprop, whose one entry point takes the compiler's
// internal program.
func publicPackages(t *testing.T) (public []*types.Package) {
	list := func(args ...string) []string {
		out, err := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...).Output()
		if err != nil {
			t.Fatal("go list: ", err)
		}
		return strings.Split(strings.TrimSpace(string(out)), "\n")
	}
	paths := slices.DeleteFunc(list("./..."), func(path string) bool {
		return strings.Contains(path, "/internal/") || strings.Contains(path, "/cmd/") ||
			strings.HasSuffix(path, "/examples") || strings.HasSuffix(path, "/equiprop")
	})
	exports := list(append([]string{"-export", "-f", "{{.Export}}"}, paths...)...)
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exports[slices.Index(paths, path)])
	})
	for _, path := range paths {
		pkg, err := compiled.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		public = append(public, pkg)
	}
	return public
}

// declaration has a line for each part that may be added later by itself: a
// field or a method, but not a method of an interface.
func declaration(object types.Object) []string {
	name := object.Pkg().Name() + "." + object.Name()
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("%s const %s = %s", name, spell(object.Type()), object.Val().ExactString())}
	case *types.TypeName:
		if named, ok := object.Type().(*types.Named); ok {
			return typeDeclaration(name, named)
		}
		return []string{name + " type = " + spell(types.Unalias(object.Type()))}
	case *types.Var:
		return []string{name + " var " + spell(object.Type())}
	}
	return []string{name + " " + spell(object.Type())}
}

func typeDeclaration(name string, named *types.Named) []string {
	lines := []string{name + " type " + spell(named.Underlying())}
	if structure, ok := named.Underlying().(*types.Struct); ok {
		lines[0] = name + " type struct"
		for field := range structure.Fields() {
			if field.Exported() && field.Embedded() {
				lines = append(lines, name+" embeds "+spell(field.Type()))
			} else if field.Exported() {
				lines = append(lines, name+"."+field.Name()+" field "+spell(field.Type()))
			}
		}
	}
	for method := range named.Methods() {
		kind := " method "
		if _, onPointer := method.Signature().Recv().Type().(*types.Pointer); onPointer {
			kind = " pointer method "
		}
		if method.Exported() {
			lines = append(lines, name+"."+method.Name()+kind+spell(method.Type()))
		}
	}
	return lines
}

// spell leaves out the names of a function's parameters, which may change.
func spell(t types.Type) string {
	unnamed := func(named *types.Tuple) *types.Tuple {
		var all []*types.Var
		for v := range named.Variables() {
			all = append(all, types.NewParam(token.NoPos, nil, "", v.Type()))
		}
		return types.NewTuple(all...)
	}
	if f, ok := t.(*types.Signature); ok {
		t = types.NewSignatureType(nil, nil, nil, unnamed(f.Params()), unnamed(f.Results()), f.Variadic())
	}
	return types.TypeString(t, func(pkg *types.Package) string {
		if strings.Contains(pkg.Path(), "/internal/") {
			return pkg.Path()
		}
		return pkg.Name()
	})
}
