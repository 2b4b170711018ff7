package golden

import (
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// mayImport says, for each top-level folder, which of the others it may import outside tests.
var mayImport = map[string][]string{
	"schema":   {},
	"model":    {},
	"optimize": {"model"},
	"reports":  {"model"},
	"runner":   {"schema", "model", "optimize", "reports"},
	"cmd":      {"runner", "schema", "reports"},
}

// owners names the folders that may know each library.
var owners = map[string][]string{
	"cuelang.org/":                     {"schema"},
	"github.com/tetratelabs/wazero":    {"model"},
	"github.com/parquet-go/parquet-go": {"reports", "schema"},
	"github.com/xuri/excelize":         {"schema"},
	"gonum.org/v1/plot":                {"reports"},
	"github.com/spf13/cobra":           {"cmd"},
}

func TestImportsRunOneWay(t *testing.T) {
	t.Parallel()
	for folder, allowed := range mayImport {
		for name, source := range must(readTree(filepath.Join(root, folder))) {
			if path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
				continue
			}
			for _, spec := range must(parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)).Imports {
				imported := must(strconv.Unquote(spec.Path.Value))
				within, ours := strings.CutPrefix(imported, module+"/")
				top, _, _ := strings.Cut(within, "/")
				if imported == "C" || ours && top != folder && !slices.Contains(allowed, top) {
					t.Errorf("%s/%s may not import %s", folder, name, imported)
				}
				for library, owner := range owners {
					if strings.HasPrefix(imported, library) && !slices.Contains(owner, folder) {
						t.Errorf("%s/%s imports %s, which only %s may know", folder, name, imported, strings.Join(owner, " and "))
					}
				}
			}
		}
	}
}

func TestNoCodeEscapesTheImportRules(t *testing.T) {
	t.Parallel()
	for _, entry := range must(os.ReadDir(root)) {
		name := entry.Name()
		if _, ruled := mayImport[name]; ruled || name == "golden" || strings.HasPrefix(name, ".") {
			continue
		}
		nested := append(must(filepath.Glob(filepath.Join(root, name, "*.go"))), must(filepath.Glob(filepath.Join(root, name, "*", "*.go")))...)
		if len(nested) > 0 || path.Ext(name) == ".go" {
			t.Errorf("%s holds Go code, and has no rule in mayImport", name)
		}
	}
}

// wings are the parts of runner/internal, in the order in which they may import each other.
var wings = []string{"words", "steps", "executing", "planning", "presenting", "reviewing"}

func TestTheRunnersWingsImportOneWay(t *testing.T) {
	t.Parallel()
	const internal = module + "/runner/internal/"
	for name, source := range must(readTree(filepath.Join(root, "runner", "internal"))) {
		if path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			continue
		}
		own, _, _ := strings.Cut(name, "/")
		if !slices.Contains(wings, own) {
			t.Errorf("%s is in no wing", name)
		}
		for _, spec := range must(parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)).Imports {
			imported, ours := strings.CutPrefix(must(strconv.Unquote(spec.Path.Value)), internal)
			wing, _, _ := strings.Cut(imported, "/")
			switch {
			case !ours || own == "steps" && imported == "executing/cache": // for the type of a hash
			case slices.Index(wings, wing) > slices.Index(wings, own):
				t.Errorf("%s imports %s, which comes later", name, imported)
			case wing == "steps" && imported != "steps/step" && (own == "executing" || own == "reviewing"):
				t.Errorf("%s imports %s, and must know no kind of step by name", name, imported)
			}
		}
	}
}
