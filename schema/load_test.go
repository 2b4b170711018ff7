package schema

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf16"
)

const small = `experiments: e: {model: "sir", time: horizon: 10, simulate: none: u: 0}` + "\n"

func fileSystem(namesAndTexts ...string) fstest.MapFS {
	fsys := fstest.MapFS{}
	for pair := range slices.Chunk(namesAndTexts, 2) {
		fsys[pair[0]] = &fstest.MapFile{Data: []byte(pair[1])}
	}
	return fsys
}

func mustLoad(t testing.TB, fsys fs.FS, paths ...string) *Project {
	t.Helper()
	project, err := LoadFS(fsys, paths...)
	if err != nil {
		t.Fatal(err)
	}
	return project
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func refused(t *testing.T, err error, want string) {
	t.Helper()
	if _, ok := errors.AsType[Problems](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("got %.500v, want Problems with %q", err, want)
	}
}

func TestEveryFieldIsDecoded(t *testing.T) {
	project, err := Load(filepath.Join("testdata", "everything.cue"))
	if err != nil {
		t.Fatal(err)
	}
	equal(t, project.Models, map[string]Model{"m": {
		About: About{Title: "M", Doc: "A model", Source: "A book"},
		Parameters: map[string]Quantity{"a": {Value: "1"}, "b": {Value: "2 * a"},
			"c": {About: About{"C", "A share", "1/day", "A paper", true}, Value: "1e-05", Min: "0", Max: "1"}},
		States:      map[string]Quantity{"S": {Value: "1 - c"}, "I": {About: About{Unit: "share"}, Value: "c"}},
		Controls:    map[string]Quantity{"u": {Min: "0", Max: "0.8"}},
		Terms:       map[string]Expression{"force": "a * I"},
		Flows:       []Flow{{"S", "I", "force * S"}, {"I", "", "0.1"}},
		Derivatives: map[string]Expression{"S": "b"},
		Metrics: map[string]Metric{
			"last": {Kind: "final", Of: "I"}, "then": {About: About{Percent: true}, Kind: "value", Of: "I", At: "10"},
			"effort": {Kind: "integral", Of: "u"}, "top": {Kind: "peak", Of: "I"},
			"cost": {Kind: "formula", Of: "effort + last"}, "long": {About: About{Title: "Long"}, Kind: "formula", Of: "2 * cost"},
			"most": {Kind: "highest", Of: "I", From: "now", Until: "2020-03-09"}, "least": {Kind: "lowest", Of: "S", From: "7"},
			"when": {Kind: "peak_time", Of: "I", Until: "b"}, "onset": {Kind: "first", Of: "I > c"}, "over": {Kind: "duration", Of: "I > c"},
		},
		Events: []Event{
			{At: []Expression{"3"}, To: "I", Amount: "0.01"},
			{At: []Expression{"2020-03-09", "b"}, From: "S", To: "I", Amount: "c * S"},
			{At: []Expression{"1"}, Every: "7", From: "S", Amount: "c"},
		},
	}})
	uniform := map[string]Range{"a": {Kind: "uniform", Min: 1, Max: 2}}
	low := Match{Names: []string{"low"}}
	equal(t, project.Experiments["given"], Experiment{
		Model:      "m",
		Time:       Time{100, 0.5, "euler", 1e-7, "week", "2020-02-24", ""},
		Parameters: map[string]Quantity{"a": {Value: "2"}, "d": {Value: "3", Min: "1", Max: "4"}},
		Cases:      map[string]map[string]Expression{"low": {"a": "1"}, "plain": nil},
		Sweep:      map[string]Sweep{"b": {Values: []float64{3, 1}}, "c": {From: 0.01, To: 1, Count: 3, Log: true}},
		Metrics:    map[string]Metric{"more": {Kind: "formula", Of: "d * cost"}},
		Simulate: map[string]Simulate{
			"fixed": {Controls: map[string]Setting{"u": {Rule: "0.5"}}},
			"rule":  {Controls: map[string]Setting{"u": {Rule: "if(I > 0.1, 0.5, 0)"}}},
			"steps": {Controls: map[string]Setting{"u": {Levels: []Level{{0, "0"}, {2, "c"}}}}},
			"sheet": {Controls: map[string]Setting{"u": {Levels: []Level{{0, "0"}, {4, "0.25"}}}}},
			"again": {Replay: &Replay{"best", "optimal"}},
		},
		Perturb: map[string]Perturb{
			"square": {Ranges: uniform, Grid: 5, Strategies: []string{"fixed"}},
			"cloud": {Samples: 10000, Seed: 1, Sensitivity: []string{"cost"}, Ranges: map[string]Range{
				"a": {Kind: "triangular", Min: 1, Mode: 1.5, Max: 2}, "b": {Kind: "normal", Mean: 1, SD: 0.1},
				"c": {Kind: "normal", CI95: []float64{0.1, 0.2}}, "d": {Kind: "lognormal", CI95: []float64{1, 3}},
			}},
		},
		Expect: map[string]Claim{
			"near": {Value: "cost", Where: Where{"case": low, "b": {Numbers: []float64{1, 3}}}, Over: "each", Near: new(-200.0), Within: 1, Percent: true, Source: "Table 1"},
			"span": {Value: "last", RelativeTo: Where{"experiment": {Names: []string{"best"}}}, Over: "max", Min: new(0.0), Max: new(1.0), Disputed: "It is higher"},
		},
		Figures: map[string]Figure{
			"one": {Title: "One", Doc: "Lines", Labels: map[string]map[string]string{"case": {"low": "Low"}}, Panels: []Plot{{
				Draw: "lines", X: Axis{Value: "time"}, Color: "case", Dash: "strategy", Shade: true,
				Y: Axis{Value: "I", Label: "Ill", Percent: true, Log: true, Min: new(0.1), Max: new(1.0), Mark: new(0.5), RelativeTo: Where{"case": low}},
			}}},
			"two": {Panels: []Plot{
				{Title: "Map", Draw: "heatmap", Where: Where{"study": {Names: []string{"square"}}}, X: Axis{Value: "a"}, Y: Axis{Value: "b"}, Z: Axis{Value: "cost"}, Rows: "case", Columns: "c"},
				{Draw: "table", Y: Axis{Value: "cost"}, Over: "max"},
			}},
		},
	})
	defaults := Time{Horizon: 10, Step: 1, Method: "rk4", Accuracy: 1e-5, Unit: "day"}
	equal(t, project.Experiments["best"], Experiment{
		Model: "m", Time: defaults, Replan: map[string]Replan{"weekly": {Every: 7, Delay: 1}},
		Optimize: &Optimize{Minimize: "effort", Limits: map[string]Limit{"top": {"0", "0.5"}}, Robust: &Robust{Ranges: uniform, Objective: "mean"}, Method: "auto"},
		Discretize: map[string]Discretize{"named": {Switches: new(0), Hold: 7, Method: "auto",
			MenuLevels: map[string]map[string]float64{"open": {"": 0}, "shut": {"u": 0.8}}}},
	})
	equal(t, project.Experiments["paper"], Experiment{
		Model: "m", Time: defaults,
		Optimize:   &Optimize{Maximize: "-cost", Method: "forward-backward", Damping: 0.9995, Passes: 100000, Start: map[string]Expression{"u": "0.4"}},
		Discretize: map[string]Discretize{"four": {Policies: new(4), Switches: new(6), MenuStep: 0.01, Method: "local-search"}},
	})
}

func inUTF16(s string, bigEndian bool) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(s)) {
		pair := []byte{byte(unit), byte(unit >> 8)}
		if bigEndian {
			slices.Reverse(pair)
		}
		data = append(data, pair...)
	}
	return string(data)
}

func TestOneProjectWrittenInManyWays(t *testing.T) {
	const titled = small + "experiments: e: doc: \"\"\"\n\tβ\n\ttwo\n\t\"\"\"\n"
	const module = "module: \"example.com/m\"\nlanguage: version: \"v0.17.0\"\n"
	want := mustLoad(t, fileSystem("a.cue", titled), "a.cue")
	for name, fsys := range map[string]fstest.MapFS{
		"BOM and CRLF":    fileSystem("p/a.cue", "\ufeff"+strings.ReplaceAll(titled, "\n", "\r\n")),
		"UTF-16":          fileSystem("p/a.cue", inUTF16("\ufeff"+titled, false)),
		"unmarked UTF-16": fileSystem("p/a.cue", inUTF16(titled, true)),
		"no package":      fileSystem("p/a.cue", small+"experiments: e: doc: _doc", "p/b.cue", `_doc: "β\ntwo"`, "p/.#a.cue", "{", "p/sub/c.cue", "{"),
		"defaults given":  fileSystem("p/a.cue", titled+`experiments: e: time: {step: 1.0, method: *"rk4" | "euler", accuracy: 0.00001}`),
		"with the schema": fileSystem("p/a.cue", "package p\n"+titled, "p/schema.cue", "package p\n"+Source()),
		"using the schema": fileSystem("p/a.cue", "package p\n"+titled+"experiments: e: #Experiment",
			"p/schema.cue", "package p\n"+Source()),
		"importing": fileSystem("cue.mod/module.cue", module, "lib/l.cue", inUTF16("\ufeffpackage lib\ndoc: \"β\\ntwo\"", false),
			"p/a.cue", "import \"example.com/m/lib\"\n"+small+"experiments: e: doc: lib.doc + _more", "p/b.cue", `_more: ""`),
		"embedding": fileSystem("cue.mod/module.cue", module, "p/doc.json", `"β\ntwo"`,
			"p/a.cue", "@extern(embed)\npackage p\n"+small+"experiments: e: doc: _ @embed(file=\"doc.json\")"),
	} {
		t.Run(name, func(t *testing.T) {
			equal(t, mustLoad(t, fsys, "p").Experiments, want.Experiments)

			folder := filepath.Join(t.TempDir(), "with space")
			if err := os.CopyFS(folder, fsys); err != nil {
				t.Fatal(err)
			}
			t.Chdir(folder)
			project, err := Load("p")
			if err != nil {
				t.Fatal(err)
			}
			equal(t, project.Experiments, want.Experiments)
			equal(t, project.Problem([]string{"experiments", "e", "model"}, 0, 0, "", "").File, filepath.Join("p", "a.cue"))
		})
	}
}

func TestBuiltinModels(t *testing.T) {
	equal(t, BuiltinNames(), []string{"seir", "sidare", "sir"})
	for _, name := range BuiltinNames() {
		source, _ := Builtin(name)
		written := mustLoad(t, fileSystem("a.cue", source), "a.cue")
		used := mustLoad(t, fileSystem("a.cue", strings.Replace(small, "sir", name, 1)), "a.cue")
		equal(t, slices.Collect(maps.Keys(used.Models)), []string{name})
		equal(t, used.Models, written.Models)
	}
	if _, ok := Builtin("../builtin/sir"); ok {
		t.Error("a path is taken for a name")
	}
	own := mustLoad(t, fileSystem("a.cue", small+"models: sir: states: x: 1"), "a.cue")
	equal(t, own.Models["sir"], Model{States: map[string]Quantity{"x": {Value: "1"}}})
}

func TestSoundPartsSurviveErrors(t *testing.T) {
	project, err := LoadFS(fileSystem("a.cue", small+`
		models: {good: states: x: 1, bad: states: true, clash: states: {x: 1 & 2, y: 1}}
		experiments: [_]: time: horizon: 10
		experiments: {
			sound: model: "good"
			orphan: model: "bad"
			faulty: {model: "good", metircs: {}}
			mistitled: {model: "good", titel: ""}
			follower: {model: "good", simulate: s: strategy: {experiment: "faulty", name: "optimal"}}
		}`), "a.cue")
	problems, _ := errors.AsType[Problems](err)
	equal(t, len(problems), 4)
	equal(t, slices.Sorted(maps.Keys(project.Models)), []string{"clash", "good", "sir"})
	equal(t, slices.Sorted(maps.Keys(project.Experiments)), []string{"e", "mistitled", "sound"})
	for path, want := range map[string]bool{
		"models clash": true, "models clash states x value": true, "models clash states y": false, "models good": false,
		"experiments mistitled title": true, "experiments mistitled time": false,
	} {
		if project.Faulty(strings.Fields(path)...) != want {
			t.Errorf("%s: Faulty is not %v", path, want)
		}
	}
}

func TestSkippedFilesAreWarnedOf(t *testing.T) {
	project := mustLoad(t, fileSystem("a.cue", small, "_old.cue", "{", "x_tool.cue", "{", "y.cue", "@ignore()\nx: 1"), ".")
	var files []string
	for _, warning := range project.Warnings {
		files = append(files, warning.File)
	}
	equal(t, files, []string{"_old.cue", "x_tool.cue", "y.cue"})
}

type countingFS struct {
	fstest.MapFS
	opened map[string]int
}

func (c countingFS) Open(name string) (fs.File, error) {
	c.opened[name]++
	return c.MapFS.Open(name)
}

func TestCSVIsBesideTheFileThatNamesItAndIsReadOnce(t *testing.T) {
	fsys := countingFS{fileSystem(
		"a.cue", small+`experiments: e: simulate: {one: u: _sheet, two: u: _sheet}`,
		"lib/b.cue", `_sheet: {file: "data\\s.csv", time: "day", column: "u"}`,
		"lib/data/s.csv", "day,u\n0,0.5\n"), map[string]int{}}
	project := mustLoad(t, fsys, "a.cue", "lib/b.cue", "./a.cue")
	equal(t, project.Experiments["e"].Simulate["two"].Controls["u"].Levels, []Level{{0, "0.5"}})
	equal(t, fsys.opened, map[string]int{"a.cue": 1, "lib/b.cue": 1, "lib/data/s.csv": 1})
}

func TestLimits(t *testing.T) {
	for want, source := range map[string]string{
		"limit of 8 MiB":        strings.Repeat(" ", 8<<20+1),
		"limit of 100 levels":   "_a: " + strings.Repeat("[", 1e6),
		"limit of 20000 tokens": "_a: " + strings.Repeat("1+", 1e6) + "1",
		"over 500 problems":     "import \"list\"\nmodels: m: states: {for i in list.Range(0, 600, 1) {\"s\\(i)\": true}}",
	} {
		_, err := LoadFS(fileSystem("a.cue", source), "a.cue")
		refused(t, err, want)
	}
	many := fstest.MapFS{}
	for i := range 1001 {
		many[fmt.Sprint(i, ".cue")] = &fstest.MapFile{}
	}
	_, err := LoadFS(many, ".")
	refused(t, err, "limit of 1000")

	// Brackets inside strings are no nesting.
	mustLoad(t, fileSystem("a.cue", small+`_a: "\(1) `+strings.Repeat(`( \("[") `, 200)+`"`), "a.cue")
}

func FuzzLoad(f *testing.F) {
	f.Add(small)
	f.Add(string(must(os.ReadFile("testdata/everything.cue"))))
	f.Add(`a: "\(])"`)
	f.Fuzz(func(t *testing.T, source string) {
		project, err := LoadFS(fileSystem("a.cue", source), "a.cue")
		if err == nil && len(project.Models) == 0 || err != nil && err.Error() == "" {
			t.Error("neither a project nor a message")
		}
		if project.Problem([]string{"experiments", "e", "model"}, 1, 2, "wrong", "").Error() == "" {
			t.Error("the message is lost")
		}
	})
}

func BenchmarkLoad(b *testing.B) {
	claims := "import \"list\"\n" + small + `experiments: e: expect: {for i in list.Range(0, 756, 1) {
		"point \(i)": {value: "cost", where: {R0: i, gamma: 1, I0: 0, weight: 2}, min: i * 0.99, max: i * 1.01}}}`
	for name, source := range map[string]string{"small": small, "756 claims": claims} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				mustLoad(b, fileSystem("a.cue", source), "a.cue")
			}
		})
	}
}
