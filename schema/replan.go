package schema

import (
	"fmt"

	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// Replan asks for a strategy that solves the problem of Optimize anew at each review.
type Replan struct {
	// Every is the time between reviews, and Delay how old the planner's knowledge is.
	Every float64 `json:"every"`
	Delay float64 `json:"delay,omitempty"`
	// Learn hides the states from the planner, who repeats the Fit instead.
	Learn bool `json:"learn,omitempty"`
}

func decodeReplan(_ decoder, n *tree.Node) Replan {
	return Replan{Every: n.Get("every").Float(), Delay: n.Get("delay").Float(), Learn: n.Get("learn").True()}
}

func (l *loader) checkReplan(experiment *tree.Node) {
	entries := experiment.Get("replan")
	if len(entries.All()) == 0 {
		return
	}
	if !mayHave(experiment, "optimize") {
		l.found.Name(entries, experiment.Place()+` has "replan" without "optimize"`,
			`each review solves the problem that is posed there; add optimize: minimize: "METRIC"`)
	}
	if method := experiment.Get("optimize", "method"); method.Text() == "forward-backward" {
		l.found.Value(method, fmt.Sprintf("the method %q cannot review a plan, which %s asks for",
			method.String, entries.Place()), useAuto)
	}
	for _, n := range entries.All() {
		for _, section := range []string{"simulate", "discretize"} {
			if experiment.Get(section, n.Name) != nil {
				l.found.Name(n, fmt.Sprintf("the strategy name %s is used by both %s and replan in %s",
					text.Quote(n.Name), section, experiment.Place()), "rename one")
			}
		}
		if learn := n.Get("learn"); learn.True() && !mayHave(experiment, "fit") {
			l.found.Name(learn, n.Place()+" is to learn, but nothing is fitted",
				"give the experiment a fit, which says what is observed and estimated; "+
					"or leave learn out, for a planner who sees the states")
		}
	}
}
