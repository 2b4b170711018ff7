package schema

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"testing"

	"cuelang.org/go/cue"
	"cuelang.org/go/cue/cuecontext"
	"cuelang.org/go/cue/format"
)

var mutants = flag.Int("mutants", 250, "how many altered projects to give to both CUE and Load")

// mutations calls try with the whole project altered in one place, for every place and many alterations.
func mutations(value any, path string, set func(any), try func(change string)) {
	for _, other := range []any{nil, true, 0, -1, 0.5, 3, 1e4, "", "x", "1%", "euler", "log", "forward-backward", "local-search", []any{}, []any{1, 2}, []any{"x"}, map[string]any{}} {
		set(other)
		try(fmt.Sprintf("%s = %#v", path, other))
	}
	set(value)
	switch v := value.(type) {
	case []any:
		for i, item := range v {
			mutations(item, fmt.Sprint(path, ".", i), func(x any) { v[i] = x }, try)
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(v)) {
			child := v[name]
			delete(v, name)
			try(path + " without " + name)
			for _, other := range []string{"optimal", "a/b", ""} {
				v[other] = child
				try(fmt.Sprintf("%s with %s as %q", path, name, other))
				delete(v, other)
			}
			mutations(child, path+"."+name, func(x any) { v[name] = x }, try)
		}
		for _, name := range []string{"unknown", "at", "damping", "from", "grid", "hold", "max", "mode", "near", "sd", "seed", "step", "within", "x"} {
			if _, taken := v[name]; !taken {
				v[name] = 0.5
				try(path + " with " + name)
				delete(v, name)
			}
		}
	}
}

// Rules that need the whole project, or other files, are Cordon's alone.
var beyondCUE = regexp.MustCompile(`unknown model|one control|must rise|start date|cannot read|has no column|project is empty|where one value is taken|noise|no row of|no rise|single row|two rows for`)

func TestLoadAgreesWithCUE(t *testing.T) {
	var project map[string]any
	if err := cuecontext.New().CompileBytes(must(os.ReadFile("testdata/everything.cue"))).Decode(&project); err != nil {
		t.Fatal(err)
	}
	// CUE takes long over the whole, so each model and experiment is tried alone.
	var cases [][2]string
	for _, section := range []string{"models", "experiments"} {
		entries := project[section].(map[string]any)
		for _, name := range slices.Sorted(maps.Keys(entries)) {
			part := map[string]any{section: map[string]any{name: entries[name]}}
			if section == "experiments" {
				entries[name].(map[string]any)["model"] = "sir"
			}
			try := func(change string) { cases = append(cases, [2]string{change, string(must(json.Marshal(part)))}) }
			agree(t, name, string(must(json.Marshal(part))))
			mutations(part, "", func(any) {}, try)
		}
	}
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(cases), func(i, j int) { cases[i], cases[j] = cases[j], cases[i] })
	accepted := 0
	cases = cases[:min(*mutants, len(cases))]
	for _, c := range cases {
		if agree(t, c[0], c[1]) {
			accepted++
		}
	}
	if accepted < len(cases)/10 || accepted > len(cases)*9/10 {
		t.Errorf("%d of %d are accepted: too one-sided to show agreement", accepted, len(cases))
	}
}

func agree(t *testing.T, change, source string) (accepted bool) {
	t.Helper()
	const levels = "week,u\n0,0\n"
	project, ours := LoadFS(fileSystem("a.cue", source, "levels.csv", levels), "a.cue")
	if ours != nil && beyondCUE.MatchString(ours.Error()) {
		return false
	}
	unified := cuecontext.New().CompileString(Source() + source)
	theirs := unified.Validate(cue.Concrete(true))
	if (ours == nil) != (theirs == nil) {
		t.Errorf("%s: CUE says %v; Load says %.100v", change, theirs, ours)
	} else if ours == nil {
		// With CUE's defaults written out, the project must be the same.
		filled := mustLoad(t, fileSystem("a.cue", string(must(unified.MarshalJSON())), "levels.csv", levels), "a.cue")
		equal(t, project.Experiments, filled.Experiments)
	}
	return ours == nil
}

func TestShippedCUEIsFormatted(t *testing.T) {
	sources := []string{Source()}
	for _, name := range BuiltinNames() {
		source, _ := Builtin(name)
		sources = append(sources, source)
	}
	for _, source := range sources {
		equal(t, source, string(must(format.Source([]byte(source)))))
	}
}
