package resolve

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// A path leads to a value in the user's files.
type path []string

func (p path) to(more ...string) path { return slices.Concat(p, more) }

// A vetter collects the problems of a project.
type vetter struct {
	project            *schema.Project
	problems, warnings schema.Problems
	reported           map[string]bool
	// firstMember has, for each value as it is written, the path of the first member that was found at fault.
	firstMember map[string]string
	// sound says, by name, which models have no problem of their own.
	sound       map[string]bool
	experiments map[string]*Experiment
	used        budget
}

func newVetter(project *schema.Project) *vetter {
	return &vetter{
		project: project, reported: map[string]bool{}, firstMember: map[string]string{}, sound: map[string]bool{},
		experiments: map[string]*Experiment{},
	}
}

// report records a problem with a whole value. Only the first at each place counts,
// or a sweep would repeat it for every point. None counts in an entry that failed to load.
func (v *vetter) report(at path, message, hint string) { v.reportSpan(at, 0, 0, message, hint) }

// reportName records a problem with the name of a field.
func (v *vetter) reportName(at path, message, hint string) {
	v.reportSpan(at, 0, inName, message, hint)
}

// inName is the length of a span that is the field's name, and not part of its value.
const inName = -1

func (v *vetter) reportSpan(at path, offset, length int, message, hint string) {
	const mostProblems = 500
	if v.reported[place(at, offset, length)] || len(v.problems) >= mostProblems || v.project.Faulty(at...) {
		return
	}
	if !v.speaksForMembers("problem", at) {
		return
	}
	v.reported[place(at, offset, length)] = true
	switch {
	case at[0] == setFlag:
		v.problems = append(v.problems, schema.Problem{Message: setFlag + " " + at[1] + ": " + message, Hint: hint})
	case length == inName:
		v.problems = append(v.problems, v.project.NameProblem(at, message, hint))
	default:
		v.problems = v.once(v.problems, at, v.project.Problem(at, offset, length, message, hint))
	}
}

// speaksForMembers reports whether no other member of the same declaration has had a problem, or a warning, there.
func (v *vetter) speaksForMembers(kind string, at path) bool {
	written := kind + place(v.project.Written(at), 0, 0)
	if v.firstMember[written] == "" {
		v.firstMember[written] = place(at, 0, 0)
	}
	return v.firstMember[written] == place(at, 0, 0)
}

// once adds a problem, unless the same value has one at the same spot: a sum repeats a slip for each of its terms.
func (v *vetter) once(list schema.Problems, at path, p schema.Problem) schema.Problems {
	spot := fmt.Sprint("spot", place(at, p.Line, p.Column), p.Excerpt.Length, p.Evaluated.Offset)
	if v.reported[spot] {
		return list
	}
	v.reported[spot] = true
	return append(list, p)
}

// reportedAt spares a caller the wording of a problem that report would drop.
func (v *vetter) reportedAt(at path) bool {
	first := v.firstMember["problem"+place(v.project.Written(at), 0, 0)]
	return v.reported[place(at, 0, 0)] || first != "" && first != place(at, 0, 0)
}

func place(at path, offset, length int) string {
	return strings.Join(at, "\x00") + "\x00" + strconv.Itoa(offset) + "+" + strconv.Itoa(length)
}

// reportAll records an error of package model, and reports whether there was none.
// locate turns a path in a definition into one in the files, or into nil to pass it over.
func (v *vetter) reportAll(err error, locate func([]string) path) bool {
	if err == nil {
		return true
	}
	var list model.Errors
	if !errors.As(err, &list) {
		list = model.Errors{{Message: err.Error()}}
	}
	for _, e := range list {
		if at := locate(e.Path); at != nil {
			v.reportSpan(at, e.Offset, e.Length, e.Message, e.Hint)
		}
	}
	return false
}

// reportAt is reportAll for an error in one value.
func (v *vetter) reportAt(err error, at path) bool {
	return v.reportAll(err, func([]string) path { return at })
}

// known reports whether name is among the names of its kind, and records a problem if not.
func (v *vetter) known(at path, kind, name string, among []string) bool {
	if slices.Contains(among, name) {
		return true
	}
	report := v.report
	if at[len(at)-1] == name {
		report = v.reportName
	}
	report(at, fmt.Sprintf("unknown %s %q", kind, name), words.Suggest(name, kind, among))
	return false
}

// where ends a message about a point.
func (s *scope) where(p Point) string {
	parts := []string{"experiment " + s.Name}
	if point := s.Describe(p); point != "" {
		parts = append(parts, point)
	}
	for _, name := range words.Sorted(s.overrides) {
		if flag := setFlag + " " + s.overrides[name].written; !slices.Contains(parts, flag) {
			parts = append(parts, flag)
		}
	}
	return " (" + strings.Join(parts, ", ") + ")"
}
