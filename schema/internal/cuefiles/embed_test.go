package cuefiles_test

import (
	"fmt"
	"strings"
	"testing"
)

// embedding embeds a file or a glob as _x, on line 3.
func embedding(arguments, u string) string {
	return "@extern(embed)\npackage p\n_x: _ @embed(" + arguments + ")\n" + project(u)
}

func TestEmbeddingThroughLinks(t *testing.T) {
	one := embedding(`file="u.json"`, "_x")
	all := embedding(`glob="d/*.json"`, `len(_x) * _x["d/u.json"]`)
	link := "->../lib/a.cue"
	for name, l := range map[string]loading{
		"file by the real one": {files{"p/a.cue": link, "lib/a.cue": one, "lib/u.json": "0.25"}, "p", "u = 0.25"},
		"file by the link":     {files{"p/a.cue": link, "lib/a.cue": one, "p/u.json": "0.25"}, "p", "u = 0.25"},
		"file in both":         {files{"p/a.cue": link, "lib/a.cue": one, "lib/u.json": "0.25", "p/u.json": "0.5"}, "p", "p/a.cue:3:7: cannot embed u.json: through a link it can mean lib/u.json or p/u.json"},
		"file in neither":      {files{"p/a.cue": link, "lib/a.cue": one, "lib/uu.json": "0"}, "p", "cannot embed lib/u.json: no such file"},
		"file in both, here":   {files{"a.cue": "->lib/a.cue", "lib/a.cue": one, "lib/u.json": "0.25", "u.json": "0.5"}, "a.cue", "lib/u.json or u.json"},
		"loop":                 {files{"a.cue": one, "u.json": "->u.json"}, "a.cue", "too many links"},
		"glob by the real one": {files{"p/a.cue": link, "lib/a.cue": all, "lib/d/u.json": "0.25", "lib/d/v.json": "1", "lib/d/.w.json": "1", "lib/d/x.json/y": ""}, "p", "u = 0.5"},
		"glob by the link":     {files{"p/a.cue": link, "lib/a.cue": all, "p/d/u.json": "0.25"}, "p", "u = 0.25"},
		"glob of copies":       {files{"p/a.cue": link, "lib/a.cue": all, "p/d/u.json": "0.25", "lib/d/u.json": "0.25"}, "p", "u = 0.25"},
		"glob in both":         {files{"p/a.cue": link, "lib/a.cue": all, "p/d/u.json": "0.25", "lib/d/u.json": "0.5"}, "p", "lib/d/*.json or p/d/*.json"},
		"glob of nothing":      {files{"a.cue": all}, "a.cue", "no matches"},
		"another module":       {files{"a.cue": all, "d/u.json": "0", "d/cue.mod/module.cue": moduleFile}, "a.cue", "different CUE module"},
		"one name in two folders": {files{"p/a.cue": link, "lib/a.cue": embedding(`file="u.json"`, "_x + _y"), "lib/u.json": "0.25",
			"p/b.cue": "@extern(embed)\npackage p\n_y: _ @embed(file=\"v.json\")", "p/v.json": "0.5", "lib/v.json": "0"}, "p", "u = 0.75"},
	} {
		t.Run(name, l.check)
	}
}

func TestEachTypeIsEmbedded(t *testing.T) {
	brackets := strings.Repeat("[.", 200)
	for name, c := range map[string]struct{ arguments, content, u string }{
		"x.json":  {"", `{"u": 0.25, "s": "\"` + brackets + `", "l": [` + strings.Repeat("-1.5e-3,", 200) + `0]}`, "_x.u"},
		"x.yaml":  {"", "a: &a {u: 0.25}\nb: {<<: *a}", "_x.b.u"},
		"x.toml":  {"", "# " + brackets + "\ns = '\\'\nt = '''\n" + brackets + "''''\n[a.b]\nu = 0.25", "_x.a.b.u"},
		"x.xml":   {",type=xml+koala", `<a u="0.25"/>`, "_x.a.$u"},
		"x.proto": {"", "syntax = \"proto3\";\n/* " + brackets + " */\nenum E { A = 0; B = 1; }", "_x.#E_value.B / 4"},
		"x.txt":   {"", "0.25", "_x"},
		"t.json":  {",type=text", brackets, "len(_x) / 1600"},
		"b.json":  {",type=binary", "\xff", "len(_x) / 4"},
	} {
		t.Run(name, loading{files{"a.cue": embedding("file="+name+c.arguments, c.u), name: c.content}, "a.cue", "u = 0.25"}.check)
	}
}

func TestEmbeddedFilesAreBounded(t *testing.T) {
	merges := "a0: &a0 {x: 1}\n"
	for i := range 40 {
		merges += fmt.Sprintf("a%d: &a%[1]d {<<: [*a%d, *a%[2]d, *a%[2]d]}\n", i+1, i)
	}
	const items, nesting = "limit of 500000 names and values", "limit of 100 levels"
	for name, c := range map[string]struct{ arguments, content, want string }{
		"large.txt":   {"", strings.Repeat(" ", 8<<20+1), "a.cue:3:7: cannot embed large.txt: it is larger than the limit of 8 MiB"},
		"large.bin":   {",type=binary", strings.Repeat(" ", 8<<20+1), "name a large table as a data file"},
		"long.json":   {"", "[" + strings.Repeat("0,", 1e6) + "0]", items},
		"sum.json":    {"", strings.Repeat("1+", 1e6) + "1", items},
		"long.yaml":   {"", strings.Repeat("- 0\n", 6e5), items},
		"long.toml":   {"", "a = [" + strings.Repeat("0,", 1e6) + "0]", items},
		"long.xml":    {",type=xml+koala", "<a>" + strings.Repeat("<b/>", 1e6) + "</a>", items},
		"deep.json":   {"", strings.Repeat("[", 1e6), nesting},
		"deep.yml":    {"", strings.Repeat("- ", 200) + "0", nesting},
		"deep.toml":   {"", strings.Repeat("a.", 1e5) + "a = 1", nesting},
		"deep.xml":    {",type=xml+koala", strings.Repeat("<a>", 1e6), nesting},
		"deep.proto":  {"", strings.Repeat("message M {", 1e5), nesting},
		"merges.yaml": {"", merges, items},
		"merges.txt":  {",type=yaml", merges, items},
		"string.yaml": {"", "a: &a " + strings.Repeat("x", 1e6) + "\nb: [" + strings.Repeat("*a,", 2000) + "]", "limit of 64 MiB"},
		"itself.yaml": {"", "a: &a {<<: *a}", nesting},
		"x.jsonl":     {"", "1", "CUE embeds no file of the type jsonl"},
	} {
		t.Run(name, loading{files{"a.cue": embedding("file="+name+c.arguments, "0"), name: c.content}, "a.cue", c.want}.check)
	}
}

func TestEmbeddedFilesAreBoundedTogether(t *testing.T) {
	many := files{"a.cue": embedding(`glob="*.txt"`, "0"), "large": strings.Repeat(" ", 8<<20)}
	endless := files{"a.cue": embedding(`glob="*/*/*/*/*/*/*/*/*/*.txt"`, "0")}
	for i := range 9 {
		many[fmt.Sprint(i, ".txt")] = "->large"
	}
	for i := range 300 {
		endless[fmt.Sprint(i)] = "->."
	}
	t.Run("bytes", loading{many, "a.cue", "cannot embed 7.txt: with it, the CUE files and what they embed pass the limit of 64 MiB"}.check)
	t.Run("names", loading{endless, "a.cue", "limit of 100000 names"}.check)
	repeated := embedding("file=x.txt", "0") + strings.Repeat("_x: _ @embed(file=x.txt)\n", 10_000)
	t.Run("files", loading{files{"a.cue": repeated, "x.txt": ""}, "a.cue", "limit of 10000 embedded files"}.check)
}
