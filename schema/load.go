package schema

import (
	"fmt"
	"io/fs"
	"strings"

	"github.com/cordon-sim/cordon/schema/internal/cuefiles"
	"github.com/cordon-sim/cordon/schema/internal/groups"
	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// Load reads the project in one folder, or in the named files.
//
// For invalid input the error is [Problems]. The Project is never nil: it then
// holds the models and experiments that can be checked further, apart from what is [Project.Faulty].
func Load(paths ...string) (*Project, error) { return load(cuefiles.NewDisk(nil), paths) }

// LoadFS is [Load] with every file read from fsys.
func LoadFS(fsys fs.FS, paths ...string) (*Project, error) {
	return load(cuefiles.NewDisk(fsys), paths)
}

// A loader holds what the phases of loading share.
type loader struct {
	*Project
	disk *cuefiles.Disk
	data dataFiles
	// columns says whether a data file has one.
	columns answers[bool]
	root    *tree.Node
	// found is what is wrong with values of the tree, and faults what already has a position in a file.
	found  tree.Findings
	faults []text.Fault
	// spoiled are the nodes of those faults.
	spoiled []*tree.Node
	// speller and entries count what groups are spelled out to.
	speller groups.Speller
	entries float64
}

func load(disk *cuefiles.Disk, paths []string) (*Project, error) {
	defer disk.Close()
	files := cuefiles.Open(disk, paths)
	l := &loader{
		Project: &Project{Models: map[string]Model{}, Experiments: map[string]Experiment{}, source: newSource(files)},
		disk:    disk,
		root:    files.Root,
		faults:  files.Faults,
	}
	for _, warning := range files.Warnings {
		l.Warnings = append(l.Warnings, problemAt(warning))
	}
	if l.root != nil {
		language().Root.Check(l.root, &l.found)
		l.countDates()
		l.decodeProject()
		l.checkRelations()
		l.checkNotEmpty(paths[0])
		l.confineFaults()
	}
	if problems := l.problems(); len(problems) > 0 {
		return l.Project, problems
	}
	return l.Project, nil
}

func (l *loader) checkNotEmpty(path string) {
	if len(l.Models)+len(l.Experiments)+len(l.found)+len(l.faults) == 0 {
		l.faults = append(l.faults, text.Fault{
			Span:    text.Whole(path),
			Message: "the project is empty: it declares no models and no experiments",
			Hint:    "`cordon init DIR` starts a project that runs as it is",
		})
	}
}

func (l *loader) problems() Problems {
	// A slip is met again for each member of a group, and for each experiment that reads a model's series.
	l.faults = distinct(l.faults)
	l.found = distinct(l.found)
	var problems Problems
	for _, fault := range l.faults[:min(len(l.faults), cuefiles.MaxFaults)] {
		problems = append(problems, problemAt(fault))
	}
	// One slip in a template is found wherever the template is used, and is shown once.
	shown := map[text.Fault]bool{}
	for _, finding := range l.found[:min(len(l.found), cuefiles.MaxFaults)] {
		fault := l.locate(finding)
		slip := withoutPlace(fault, finding.Node)
		if !shown[slip] {
			shown[slip] = true
			problems = append(problems, problemAt(fault))
		}
	}
	if max(len(l.faults), len(l.found)) > cuefiles.MaxFaults {
		message := fmt.Sprintf("there are over %d problems; the rest are not shown", cuefiles.MaxFaults)
		problems = append(problems, Problem{Message: message})
	}
	return problems.Sorted()
}

func (l *loader) locate(finding tree.Finding) text.Fault {
	find := l.source.files.Value
	if finding.InName {
		find = l.source.files.Name
	}
	return text.Fault{Span: find(finding.Node.Path()), Message: finding.Message, Hint: finding.Hint}
}

// withoutPlace takes the path of n out of the message, which leaves what all uses of a template share.
func withoutPlace(fault text.Fault, n *tree.Node) text.Fault {
	if n.Parent != nil {
		fault.Message = strings.NewReplacer(n.Place(), "", n.Parent.Place(), "").Replace(fault.Message)
	}
	return fault
}
