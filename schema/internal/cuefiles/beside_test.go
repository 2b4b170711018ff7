package cuefiles_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cordon-sim/cordon/schema"
)

func TestDataIsFoundFromTheRealFile(t *testing.T) {
	near := project(sheet("x.csv"))
	above := project(sheet("../x.csv"))
	meant := levels("0.25")
	other := levels("0.75")
	long := meant + strings.Repeat("\n", 100_000)
	for name, l := range map[string]loading{
		"linked file":   {files{"p/a.cue": "->../lib/a.cue", "lib/a.cue": near, "lib/x.csv": meant}, "p", "u = 0.25"},
		"linked folder": {files{"p": "->deep/lib", "deep/lib/a.cue": above, "deep/x.csv": meant}, "p", "u = 0.25"},
		"absolute link": {files{"p/a.cue": "->ROOT/lib/a.cue", "lib/a.cue": near, "lib/x.csv": meant}, "p", "u = 0.25"},
		"chain": {files{"a.cue": "->q/b.cue", "q": "->deep/q", "deep/q/b.cue": "->../lib/c.cue",
			"deep/lib/c.cue": above, "deep/x.csv": meant}, "a.cue", "u = 0.25"},
		"link in the data's path": {files{"a.cue": project(sheet("d/../x.csv")), "d": "->deep/d", "deep/d/y": "",
			"deep/x.csv": meant}, "a.cue", "u = 0.25"},
		"link in the project's path": {files{"d": "->deep/d", "deep/d/y": "", "deep/p/a.cue": near, "deep/p/x.csv": meant,
			"p/a.cue": near, "p/x.csv": other}, "d/../p", "u = 0.25"},
		"only beside the link":    {files{"p/a.cue": "->../lib/a.cue", "lib/a.cue": near, "p/x.csv": meant}, "p", "u = 0.25"},
		"only above the link":     {files{"p": "->deep/lib", "deep/lib/a.cue": above, "x.csv": meant}, "p", "u = 0.25"},
		"one file in both":        {files{"p/a.cue": "->../lib/a.cue", "lib/a.cue": near, "lib/x.csv": meant, "p/x.csv": "->../lib/x.csv"}, "p", "u = 0.25"},
		"copies in both":          {files{"p/a.cue": "->../lib/a.cue", "lib/a.cue": near, "lib/x.csv": long, "p/x.csv": long}, "p", "u = 0.25"},
		"a late difference":       {files{"p/a.cue": "->../lib/a.cue", "lib/a.cue": near, "lib/x.csv": long, "p/x.csv": long + "5,0"}, "p", "lib/x.csv or p/x.csv, which differ"},
		"two files":               {files{"p": "->deep/lib", "deep/lib/a.cue": above, "deep/x.csv": meant, "x.csv": other}, "p", "p/a.cue:2:40: cannot read ../x.csv: through a link it can mean deep/x.csv or x.csv"},
		"in neither":              {files{"p/a.cue": "->ROOT/lib/a.cue", "lib/a.cue": near}, "p", "cannot read lib/x.csv: no such file"},
		"the name stays as it is": {files{"p": "->lib", "lib/a.cue": near}, "p", "cannot read p/x.csv: no such file"},
		"loop of data":            {files{"a.cue": near, "x.csv": "->y.csv", "y.csv": "->x.csv"}, "a.cue", "cannot read x.csv: too many links"},
		"loop by the real file":   {files{"p/a.cue": "->../lib/a.cue", "lib/a.cue": near, "lib/x.csv": "->x.csv", "p/x.csv": other}, "p", "too many links"},
		"loop of CUE":             {files{"p/a.cue": "->a.cue"}, "p", "p/a.cue: cannot read the file: too many links"},
	} {
		t.Run(name, l.check)
	}
}

func TestAFileSystemMayFollowLinksOutOfItself(t *testing.T) {
	root := files{"p/lib": "->../lib", "lib/a.cue": project(sheet("x.csv")), "lib/x.csv": levels("0.25")}.enter(t)
	expect(t, "DirFS", outcome(schema.LoadFS(os.DirFS(filepath.Join(root, "p")), "lib")), "u = 0.25")
}

func TestALinkedWorkingFolder(t *testing.T) {
	root := files{
		"here": "->deep/here", "deep/here/y": "", "deep/cue.mod/module.cue": moduleFile,
		"deep/p/a.cue":   "import \"example.com/m/lib\"\n" + project("lib.u"),
		"deep/lib/l.cue": "package lib\nu: " + sheet("x.csv"), "deep/lib/x.csv": levels("0.25"),
	}.enter(t)
	t.Chdir(filepath.Join(root, "here"))
	expect(t, "Load", outcome(schema.Load("../p")), "u = 0.25")
}
