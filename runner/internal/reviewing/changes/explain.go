package changes

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/runner/internal/executing/cache"
	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/plan"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/presenting/record"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// A Forecast is what a run would do for one experiment, and why.
type Forecast struct {
	Tally  execute.Tally
	Inputs []Input
	Why    string
}

// Explain compares a surveyed experiment with the record of an earlier run. version is that of this Cordon.
func Explain(engine *execute.Engine, e *plan.Plan, previous record.Record, version string) Forecast {
	tally, work := survey(engine, e)
	forecast := Forecast{Tally: tally}
	old := previous.Experiments[e.Name]
	if old != nil {
		forecast.Inputs = Inputs(old.Inputs, record.InputsOf(e.Experiment))
	}
	causes := slices.DeleteFunc(slices.Clone(forecast.Inputs), func(in Input) bool { return in.Presentation })
	if len(causes) == 0 {
		causes = replayedChanges(e.Experiment, previous, map[string]bool{})
	}
	switch {
	case tally.Computed == 0 && old == nil:
		forecast.Why = "not in the output folder yet, but every step is cached"
	case tally.Computed == 0 && len(forecast.Inputs) == 0:
		forecast.Why = "no input changed, and every step is cached"
	case tally.Computed == 0:
		forecast.Why = list(forecast.Inputs) + ", but every step is cached"
	case old == nil:
		forecast.Why = "not in the output folder yet, so " + work
	case len(causes) > 0:
		forecast.Why = list(causes) + ", so " + work
	case previous.Version != version:
		forecast.Why = fmt.Sprintf("Cordon: %s → %s, so %s", previous.Version, version, work)
	default:
		forecast.Why = "no input of a step changed, but the cache lacks " + work
	}
	return forecast
}

// replayedChanges returns what changed in the experiments whose strategies are replayed,
// and in those that give them candidates. It passes over the experiments that were seen.
func replayedChanges(e *resolve.Experiment, previous record.Record, seen map[string]bool) []Input {
	var found []Input
	for _, strategy := range e.Strategies {
		if strategy.Replay == nil {
			continue
		}
		origin := strategy.Replay.Experiment
		if old := previous.Experiments[origin.Name]; old != nil && !seen[origin.Name] {
			seen[origin.Name] = true
			for _, input := range Inputs(old.Inputs, record.InputsOf(origin)) {
				if !input.Presentation {
					found = append(found, input.in(origin.Name))
				}
			}
			if origin.Goal != nil {
				found = append(found, replayedChanges(origin, previous, seen)...)
			}
		}
	}
	return found
}

// in names the experiment that an input belongs to.
func (input Input) in(experiment string) Input {
	input.Name += " in " + experiment
	if input.Told != "" {
		input.Told += " in " + experiment
	}
	return input
}

// survey counts an experiment's distinct steps, and words those to compute: "8 optimize steps and 24 after them".
func survey(engine *execute.Engine, e *plan.Plan) (tally execute.Tally, work string) {
	ready := map[*step.Kind]int{}
	after, waiting := 0, 0
	for _, node := range distinctSteps(engine, e) {
		tally.Steps++
		switch outcome := engine.Outcome(node); {
		case outcome.Usable():
			tally.Cached++
		case outcome.State != execute.Pending:
			tally.Failed++
		case outcome.Key != cache.Key{}:
			ready[node.Kind()]++
		case plan.AwaitsFit(engine, node):
			waiting++
		default:
			after++
		}
	}
	tally.Computed = tally.Steps - tally.Cached - tally.Failed
	var parts []string
	for _, kind := range engine.Kinds {
		if ready[kind] > 0 {
			parts = append(parts, words.Count(ready[kind], kind.Name+" step", kind.Name+" steps"))
		}
	}
	work = strings.Join(parts, ", ")
	if after > 0 && tally.Computed-after-waiting == 1 {
		work += fmt.Sprintf(" and %d after it", after)
	} else if after > 0 {
		work += fmt.Sprintf(" and %d after them", after)
	}
	if waiting > 0 {
		work += " and " + words.Count(waiting, "that waits", "that wait") + " for a fit"
	}
	return tally, work
}

// distinctSteps tells steps apart by their keys, where those are known.
func distinctSteps(engine *execute.Engine, e *plan.Plan) (distinct []*execute.Node) {
	nodes, keys := map[*execute.Node]bool{}, map[cache.Key]bool{}
	for i := range e.Runs {
		for _, node := range e.Runs[i].Nodes() {
			key := engine.Outcome(node).Key
			if nodes[node] || key != (cache.Key{}) && keys[key] {
				continue
			}
			nodes[node], keys[key] = true, true
			distinct = append(distinct, node)
		}
	}
	return distinct
}

func list(inputs []Input) string {
	const mostListed = 4
	var parts []string
	for _, input := range inputs[:min(len(inputs), mostListed)] {
		old, current := Abridge(input.Old, input.New)
		sides := fmt.Sprintf("%s: %s → %s", input.Name, cmp.Or(old, "none"), cmp.Or(current, "none"))
		parts = append(parts, cmp.Or(input.Told, sides))
	}
	if more := len(inputs) - mostListed; more > 0 {
		parts = append(parts, "and "+words.Count(more, "more change", "more changes"))
	}
	return strings.Join(parts, "; ")
}

// Abridge cuts two long texts down to where they begin to differ.
func Abridge(before, after string) (string, string) {
	const longest, context = 72, 24
	a, b := []rune(before), []rune(after)
	if max(len(a), len(b)) <= longest {
		return before, after
	}
	common := 0
	for common < min(len(a), len(b)) && a[common] == b[common] {
		common++
	}
	cut := func(text []rune) string {
		if common > context {
			text = append([]rune{'…'}, text[common-context:]...)
		}
		if len(text) > longest {
			return string(text[:longest]) + "…"
		}
		return string(text)
	}
	return cut(a), cut(b)
}
