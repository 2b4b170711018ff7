package cuefiles_test

import (
	"fmt"
	"io/fs"
	"maps"
	"strings"
	"testing"

	"github.com/cordon-sim/cordon/schema"
)

var importing = "import \"example.com/m/lib\"\n" + project("lib.u")

// inModule adds the files to a module in the folder m, whose project p imports lib.
func inModule(more files) files {
	all := files{"m/cue.mod/module.cue": moduleFile, "m/p/a.cue": importing}
	maps.Copy(all, more)
	return all
}

func TestImportsThroughLinks(t *testing.T) {
	const lib, other = "package lib\nu: 0.25", "package lib\nu: 0.75"
	above := "package lib\nu: " + sheet("../x.csv")
	embeds := "@extern(embed)\npackage lib\nu: _ @embed(file=u.json)"
	for name, l := range map[string]loading{
		"data of a linked package": {inModule(files{"m/lib": "->../s/lib", "s/lib/l.cue": above, "s/x.csv": levels("0.25")}), "m/p", "u = 0.25"},
		"data of a linked file":    {inModule(files{"m/lib/l.cue": "->../../s/lib/l.cue", "s/lib/l.cue": above, "s/x.csv": levels("0.25")}), "m/p", "u = 0.25"},
		"embedded in a package":    {inModule(files{"m/lib/l.cue": "->../../s/l.cue", "s/l.cue": embeds, "s/u.json": "0.25"}), "m/p", "u = 0.25"},
		"folder in a module":       {inModule(files{"p": "->m/p", "m/lib/l.cue": above, "m/x.csv": levels("0.25")}), "p", "u = 0.25"},
		"file in a module":         {inModule(files{"a.cue": "->m/p/a.cue", "m/lib/l.cue": lib}), "a.cue", "u = 0.25"},
		"link in a module":         {inModule(files{"m/p/a.cue": "->../../a.cue", "a.cue": importing, "m/lib/l.cue": lib}), "m/p", "u = 0.25"},
		"one of two modules":       {inModule(files{"n/cue.mod/module.cue": moduleFile, "n/a.cue": "->../m/p/a.cue", "n/lib/l.cue": lib}), "n", "u = 0.25"},
		"two modules": {inModule(files{"n/cue.mod/module.cue": moduleFile, "n/a.cue": "->../m/p/a.cue", "n/lib/l.cue": other, "m/lib/l.cue": lib}),
			"n", "n/a.cue:1:8: through a link, imports can come from the module in m or from the one in n"},
		"linked cue.mod": {files{"p/cue.mod": "->../s", "s/module.cue": moduleFile, "p/a.cue": importing, "p/lib/l.cue": lib}, "p", "u = 0.25"},
		"loop":           {inModule(files{"m/lib/l.cue": "->l.cue"}), "m/p", "too many links"},
	} {
		t.Run(name, l.check)
	}
}

func TestAPathStartsAtTheFileThatWritesIt(t *testing.T) {
	const columns = `time: "day", column: "u"`
	for name, c := range map[string]struct{ lib, u, want string }{
		"in the package":         {`u: {file: "x.csv", ` + columns + `}`, `lib.u & {file: string}`, "u = 0.75"},
		"default in the package": {`u: {file: *"x.csv" | string, ` + columns + `}`, `{file: string} & lib.u`, "u = 0.75"},
		"name in the package":    {`name: "x.csv"`, `{file: lib.name, ` + columns + `}`, "u = 0.75"},
		"in the project":         {`#U: {file: string, ` + columns + `}`, `lib.#U & {file: "x.csv"}`, "u = 0.25"},
		"first in the project":   {`#U: {file: =~"csv$", ` + columns + `}`, `{file: "x.csv"} & lib.#U`, "u = 0.25"},
		"over a default":         {`#U: {file: *"y.csv" | string, ` + columns + `}`, `lib.#U & {file: "x.csv"}`, "u = 0.25"},
		"through a parameter":    {`#U: {name: string, u: {file: name, ` + columns + `}}`, `(lib.#U & {name: "x.csv"}).u`, "u = 0.25"},
	} {
		t.Run(name, loading{inModule(files{
			"m/p/a.cue": "import \"example.com/m/lib\"\n" + project(c.u), "m/p/x.csv": levels("0.25"),
			"m/lib/l.cue": "package lib\n" + c.lib, "m/lib/x.csv": levels("0.75"),
		}), "m/p", c.want}.check)
	}
}

func TestImportsAreCheckedForMisreadNumbers(t *testing.T) {
	const throughInner = "package lib\nimport \"example.com/m/inner\"\nu: inner.u"
	for name, c := range map[string]struct{ lib, inner, want string }{
		"date":          {"package lib\nu: 2020-10-12", "", "m/lib/l.cue:2:4: 2020-10-12 looks like a date"},
		"leading zeros": {"package lib\nu: 2020-03-09", "", "m/lib/l.cue:2:4: 2020-03-09 looks like a date"},
		"decimal comma": {"package lib\nu: 0,5", "", "m/lib/l.cue:2:5: a number has a decimal comma"},
		"two steps off": {throughInner, "u: 2020-10-12", "m/inner/i.cue:2:4: 2020-10-12 looks like a date"},
		"not imported":  {"package lib\nu: 0.25", "u: 2020-10-12", "u = 0.25"},
	} {
		tree := inModule(files{"m/lib/l.cue": c.lib, "m/inner/i.cue": "package inner\n" + c.inner})
		t.Run(name, loading{tree, "m/p", c.want}.check)
	}
}

func TestImportsAreBounded(t *testing.T) {
	large := "package lib\n" + strings.Repeat(" ", 8<<20)
	many := inModule(nil)
	for i := range 1000 {
		many[fmt.Sprintf("m/lib/%d.cue", i)] = "package lib"
	}
	heavy := inModule(files{"large": large[:8<<20]})
	for i := range 9 {
		heavy[fmt.Sprintf("m/lib/%d.cue", i)] = "->../../large"
	}
	for name, l := range map[string]loading{
		"large":        {inModule(files{"m/lib/l.cue": large}), "m/p", "m/p/a.cue:1:8: cannot read m/lib/l.cue: it is larger than the limit of 8 MiB"},
		"long":         {inModule(files{"m/lib/l.cue": "package lib\nu: " + strings.Repeat("1+", 1e6) + "1"}), "m/p", "m/lib/l.cue:2:20002: this CUE expression is longer"},
		"large module": {inModule(files{"m/cue.mod/module.cue": large}), "m/p", "cannot read m/cue.mod/module.cue: it is larger"},
		"deep module":  {inModule(files{"m/cue.mod/module.cue": "a: " + strings.Repeat("[", 1e6)}), "m/p", "m/cue.mod/module.cue:1:104: nesting"},
		"embedding":    {inModule(files{"m/lib/l.cue": "@extern(embed)\npackage lib\nu: _ @embed(file=u.txt)", "m/lib/u.txt": large}), "m/p", "m/lib/l.cue:3:6: cannot embed m/lib/u.txt: it is larger"},
		"many":         {many, "m/p", "limit of 1000 files"},
		"heavy":        {heavy, "m/p", "limit of 64 MiB"},
	} {
		t.Run(name, l.check)
	}
}

// onlyCUE fails the test if a JSON file is opened.
type onlyCUE struct {
	fs.StatFS
	t *testing.T
}

func (o onlyCUE) Open(name string) (fs.File, error) {
	if strings.HasSuffix(name, ".json") {
		o.t.Errorf("%s is opened", name)
	}
	return o.StatFS.Open(name)
}

func TestDataBesideAPackageIsNotRead(t *testing.T) {
	fsys := inModule(files{"m/lib/l.cue": "package lib\nu: 0.25", "m/lib/large.json": "0", "m/large.json": "0"}).inMemory()
	expect(t, "MapFS", outcome(schema.LoadFS(onlyCUE{fsys, t}, "m/p")), "u = 0.25")
}
