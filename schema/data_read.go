package schema

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/schema/internal/cuefiles"
	"github.com/cordon-sim/cordon/schema/internal/datafile"
	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
	"github.com/cordon-sim/cordon/schema/internal/watchdog"
)

// dataFiles holds what has been read, since each experiment on a model asks the same of its files.
type dataFiles struct {
	members      answers[[]datafile.Member]
	values       answers[[]datafile.Value]
	schedules    answers[[][]datafile.Row]
	observations answers[observedFile]
}

// answers are kept by the text of their question.
type answers[T any] map[string]answer[T]

type answer[T any] struct {
	result T
	notes  datafile.Notes
}

// readData puts a request to the file that n names, and reports what is wrong.
// Its result is shared, and must not be changed.
func readData[R, T any](
	l *loader, n *tree.Node, known *answers[T], request R, read func(datafile.Source, R) (T, datafile.Notes),
) (result T, ok bool) {
	defer watchdog.Excuse()()
	name := n.Get("file")
	namedIn := cmp.Or(l.source.files.Value(name.Path()).File, &text.File{})
	var file *cuefiles.DataFile
	path, err := l.disk.Beside(namedIn.Name, name.Text())
	if err == nil {
		file, err = l.disk.OpenData(path)
	}
	if err != nil {
		hint := cmp.Or(l.disk.Suggest(path), "the path is relative to the .cue file that names it")
		l.found.Value(name, fmt.Sprintf("cannot read %s: %v", path, err), hint)
		return result, false
	}
	source := datafile.Source{Name: path, Content: file.SectionReader, Part: partOf(n)}
	spelled, err := json.Marshal(request)
	question := fmt.Sprintf("%q %#v %s", path, source.Part, spelled)
	got, asked := (*known)[question]
	if !asked || err != nil {
		got.result, got.notes = read(source, request)
		if err := file.Unchanged(); err != nil {
			l.found.Value(name, fmt.Sprintf("cannot read %s: %v", path, err), "try again once it is saved")
			return result, false
		}
		if *known == nil {
			*known = answers[T]{}
		}
		(*known)[question] = got
	}
	l.reportData(n, got.notes)
	return got.result, got.notes.Faults == nil
}

func (l *loader) reportData(n *tree.Node, notes datafile.Notes) {
	for _, fault := range notes.Faults {
		if fault.Field != nil {
			l.found.Value(fieldAt(n, fault.Field), fault.Message, fault.Hint)
			continue
		}
		if !slices.Contains(l.faults, fault.Fault) {
			l.faults = append(l.faults, fault.Fault)
		}
		l.confine(n)
	}
	for _, warning := range notes.Warnings {
		if warning.Field != nil {
			warning.Span = l.source.files.Value(fieldAt(n, warning.Field).Path())
		}
		if problem := problemAt(warning.Fault); !slices.Contains(l.Warnings, problem) {
			l.Warnings = append(l.Warnings, problem)
		}
	}
}

// fieldAt returns the deepest part of path that is written in n, or else the name of the file.
func fieldAt(n *tree.Node, path []string) *tree.Node {
	if trials := trialsOf(n.Parent); trials != nil && slices.Equal(path, []string{"trials"}) {
		return trials
	}
	for depth := len(path); depth > 0; depth-- {
		if field := n.Get(path[:depth]...); field != nil {
			return field
		}
	}
	return n.Get("file")
}
