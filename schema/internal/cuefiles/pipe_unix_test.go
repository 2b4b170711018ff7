//go:build unix

package cuefiles_test

import (
	"syscall"
	"testing"

	"github.com/cordon-sim/cordon/schema"
)

func TestNoPipeIsOpened(t *testing.T) {
	for _, c := range []struct {
		files      files
		pipe, want string
	}{
		{files{"m/p/a.cue": embedding("file=x.json", "0")}, "m/p/x.json", "cannot embed m/p/x.json: it is not a regular file"},
		{files{"m/p/a.cue": embedding(`glob="*.json"`, "0")}, "m/p/x.json", "cannot embed m/p/x.json: it is not a regular file"},
		{files{"m/p/a.cue": embedding(`glob="d/*.json"`, "0")}, "m/p/d", "no matches"},
		{inModule(files{"m/lib/l.cue": "package lib\nu: 0.25"}), "m/lib/x.json", "u = 0.25"},
		{inModule(files{"m/lib/l.cue": "package lib\nu: 0.25"}), "m/lib/x.cue", "cannot read m/lib/x.cue: it is not a regular file"},
		{inModule(nil), "m/lib", "example.com/m/lib"},
		{files{"m/p/a.cue": importing, "m/cue.mod/x": ""}, "m/cue.mod/module.cue", "it is not a regular file"},
	} {
		c.files.enter(t)
		must(t, syscall.Mkfifo(c.pipe, 0o666))
		expect(t, c.pipe, outcome(schema.Load("m/p")), c.want)
	}
}
