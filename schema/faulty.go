package schema

import (
	"slices"

	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// Faulty reports whether the value at path, such as {"experiments", "e", "time"}, holds or lies in
// an entry that [Load] found a problem with. Such an entry keeps its name, and its values mean nothing.
// In a project that loaded without error, nothing is faulty.
// It is not meant for callers.
func (p *Project) Faulty(path ...string) bool {
	return p.source != nil && p.source.faulty.overlaps(p.Written(path))
}

// A pathSet is a tree of paths.
type pathSet struct {
	member bool
	below  map[string]*pathSet
}

func (s *pathSet) add(path ...string) {
	for _, name := range path {
		if s.below == nil {
			s.below = map[string]*pathSet{}
		}
		if s.below[name] == nil {
			s.below[name] = &pathSet{}
		}
		s = s.below[name]
	}
	s.member = true
}

// overlaps reports whether path leads to a member, or through one.
func (s *pathSet) overlaps(path []string) bool {
	for _, name := range path {
		if s.member {
			return true
		}
		s = s.below[name]
		if s == nil {
			return false
		}
	}
	return s.member || len(s.below) > 0
}

// selfContained lists the sections of models and experiments that declare no name for the others to use.
var selfContained = []string{
	"derivatives", "doc", "events", "expect", "figures", "flows", "source", "sweep", "time", "title",
}

// confineFaults lays each fault at the smallest entry that it spoils, so that the rest can still be checked.
// Where the declared names are in doubt, later checks would report mere consequences, so it leaves out
// the whole model or experiment, and what depends on it.
func (l *loader) confineFaults() {
	for _, finding := range l.found {
		l.confine(finding.Node)
	}
	for _, n := range l.spoiled {
		l.confine(n)
	}
	l.confineBroken(l.root)
	l.dropDependants()
}

// dropDependants leaves out each experiment that needs a model or an experiment that was left out.
func (l *loader) dropDependants() {
	dropped := map[string]bool{}
	for changed := true; changed; {
		changed = false
		for _, n := range l.root.Get("experiments").All() {
			experiment, kept := l.Experiments[n.Name]
			_, hasModel := l.Models[experiment.Model]
			usesDropped := slices.ContainsFunc(experiment.uses(), func(name string) bool { return dropped[name] })
			if !dropped[n.Name] && (!kept || !hasModel || usesDropped) {
				delete(l.Experiments, n.Name)
				dropped[n.Name] = true
				changed = true
			}
		}
	}
}

// The lengths of paths, as in {"models", "sir"}, {"models", "sir", "terms"} and {"models", "sir", "terms", "force"}.
const (
	declarationDepth = 2
	sectionDepth     = 3
	entryDepth       = 4
)

func (l *loader) confineBroken(n *tree.Node) {
	if n.Is(tree.Broken) {
		l.confine(n)
	}
	for _, child := range n.All() {
		l.confineBroken(child)
	}
}

func (l *loader) confine(n *tree.Node) {
	path := n.Path()
	if len(path) < declarationDepth {
		return
	}
	kind, name := path[0], path[1]
	if len(path) == declarationDepth {
		l.leaveOut(kind, name)
		return
	}
	section := path[sectionDepth-1]
	inEntry := len(path) >= entryDepth
	switch {
	case section == "time" || (section == "optimize" || section == "past") && (inEntry || !n.Is(tree.Broken)):
		l.source.faulty.add(kind, name, section) // their fields mean something only together
	case inEntry:
		l.source.faulty.add(path[:entryDepth]...)
	case slices.Contains(selfContained, section),
		(section == "discretize" || section == "replan") && !n.Is(tree.Broken):
		l.source.faulty.add(kind, name, section)
	default:
		if meant, ok := text.Nearest(section, selfContained); ok {
			l.source.faulty.add(kind, name, meant)
		} else {
			l.leaveOut(kind, name)
		}
	}
}

func (l *loader) leaveOut(kind, name string) {
	switch kind {
	case "models":
		delete(l.Models, name)
	case "experiments":
		delete(l.Experiments, name)
	}
}

// uses lists the other experiments that e names.
func (e Experiment) uses() (names []string) {
	for _, strategy := range e.Simulate {
		if strategy.Replay != nil {
			names = append(names, strategy.Replay.Experiment)
		}
	}
	var picks []Where
	for _, claim := range e.Expect {
		picks = append(picks, claim.Where, claim.RelativeTo)
	}
	for _, figure := range e.Figures {
		for _, plot := range figure.Panels {
			picks = append(picks, plot.Where, plot.Line, plot.X.RelativeTo, plot.Y.RelativeTo, plot.Z.RelativeTo)
		}
	}
	for _, where := range picks {
		names = append(names, where["experiment"].Names...)
	}
	return names
}
