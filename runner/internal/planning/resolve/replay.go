package resolve

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// vetReplays runs once every experiment is resolved.
func (s *scope) vetReplays() {
	for _, strategy := range s.Strategies {
		if s.Spec.Simulate[strategy.Name].Replay == nil {
			continue
		}
		at := s.root.to("simulate", strategy.Name, "strategy")
		strategy.Replay = s.trace(strategy, at)
		if strategy.Replay == nil {
			continue
		}
		origin := strategy.Replay.Experiment
		strategy.Rules = strategy.Replay.Strategy.Rules
		if slices.ContainsFunc(slices.Collect(maps.Values(strategy.Rules)), holdsDate) {
			continue // the origin has no start, which is reported there
		}
		for _, rule := range strategy.Rules {
			for _, name := range namesIn(rule) {
				onlyThere := origin.hasParameter(name) && !declares(s.Model, name)
				if onlyThere && !slices.Contains(strategy.Replay.Borrowed, name) {
					strategy.Replay.Borrowed = append(strategy.Replay.Borrowed, name)
				}
			}
		}
		s.vetRules(strategy.Rules, strategy.Replay.Borrowed, func(string) path { return at })
	}
}

// trace follows replays to their origin. It reports the faults of the first link alone,
// since each later link is the first of another replay.
func (s *scope) trace(strategy *Strategy, at path) *Replay {
	if !s.vetLink(s.Spec.Simulate[strategy.Name].Replay, at) {
		return nil
	}
	replay := &Replay{Experiment: s.Experiment, Strategy: strategy, Points: make([]int, len(s.Points))}
	for i := range replay.Points {
		replay.Points[i] = i
	}
	var visited []*Strategy
	var via []*Experiment
	chain := []string{s.Name + "." + strategy.Name}
	for {
		from := replay.Experiment
		link := from.Spec.Simulate[replay.Strategy.Name].Replay
		if link == nil {
			s.vetReplayedPast(via[1:], replay, at)
			return replay
		}
		via = append(via, from)
		visited = append(visited, replay.Strategy)
		source := s.experiments[link.Experiment]
		if source == nil {
			return nil
		}
		replay.Experiment = source
		replay.Strategy = source.strategy(link.Name)
		chain = append(chain, source.Name+"."+link.Name)
		if replay.Strategy == strategy {
			s.report(at, "strategies replay each other in a cycle: "+strings.Join(chain, " → "),
				"one of them must be given or optimised")
		}
		if replay.Strategy == nil || slices.Contains(visited, replay.Strategy) {
			return nil
		}
		matches, message, hint := match(from, source)
		if message != "" && len(visited) == 1 {
			s.report(at, message, hint)
		}
		if matches == nil {
			return nil
		}
		for i, point := range replay.Points {
			replay.Points[i] = matches[point]
		}
	}
}

// vetLink checks that a replay names a strategy which exists.
func (s *scope) vetLink(link *schema.Replay, at path) bool {
	if !s.known(at.to("experiment"), "experiment", link.Experiment, words.Sorted(s.project.Experiments)) {
		return false
	}
	origin := s.experiments[link.Experiment]
	return s.known(at.to("name"), "strategy", link.Name, origin.StrategyNames()) &&
		s.vetUnreviewed(origin, link.Name, at.to("name"))
}

// match returns the point of source for each point of e, or else why there is none.
// An experiment with problems of its own gives neither.
func match(e, source *Experiment) (points []int, message, hint string) {
	switch a, b := e.Spec.Time, source.Spec.Time; {
	case !slices.Equal(e.Controls, source.Controls):
		return nil, fmt.Sprintf("the experiment %q sets the controls %s, and this model has %s", source.Name,
				listed(source.Controls), listed(e.Controls)),
			"a replay needs the same controls"
	case e.Points == nil || source.Points == nil || e.Grid.Steps == 0 || source.Grid.Steps == 0:
		return nil, "", ""
	case e.Grid.Steps != source.Grid.Steps || !near(a.Step, b.Step) || a.Unit != b.Unit:
		return nil, fmt.Sprintf("the experiment %q runs to %s %s in steps of %s, and this one to %s %s in steps of %s",
				source.Name, b.Unit, words.Number(b.Horizon), words.Number(b.Step), a.Unit, words.Number(a.Horizon),
				words.Number(a.Step)),
			"a replay needs an equal time grid; the method and accuracy may differ"
	}
	locate := source.finder(e)
	points = make([]int, len(e.Points))
	for i, point := range e.Points {
		points[i], message = locate(point)
		if message != "" {
			return nil, message, "a replay is matched by case and sweep point: give both experiments the same ones"
		}
	}
	return points, "", ""
}

// finder returns a function that finds the point of e which matches one of another
// experiment. Where e has a single case, or a single value on an axis, that one matches.
func (e *Experiment) finder(other *Experiment) func(Point) (index int, missing string) {
	cases := map[string]int{}
	for i, label := range e.Cases {
		cases[label] = i
	}
	finders := make([]func(float64) (int, bool), len(e.Axes))
	for a, axis := range e.Axes {
		finders[a] = axis.finder()
	}
	return func(point Point) (int, string) {
		index, ok := cases[point.Case]
		switch {
		case ok || len(e.Cases) == 1:
		case point.Case == "":
			return 0, fmt.Sprintf("the experiment %q has %d cases, and this one has none", e.Name, len(e.Cases))
		default:
			return 0, fmt.Sprintf("the experiment %q has no case %q", e.Name, point.Case)
		}
		for a, axis := range e.Axes {
			if len(axis.Values) == 1 {
				continue
			}
			position, ok := other.Position(axis.Name)
			if !ok {
				return 0, fmt.Sprintf("the experiment %q sweeps %q, which is no parameter here", e.Name, axis.Name)
			}
			if other.followsFit(point, axis.Name) {
				return 0, fmt.Sprintf("the experiment %q sweeps %q, which the fit decides here", e.Name, axis.Name)
			}
			value := point.Values[position]
			along, ok := finders[a](value)
			if !ok {
				return 0, fmt.Sprintf("the experiment %q has no run at %s = %s", e.Name, axis.Name,
					other.Show(axis.Name, value))
			}
			index = index*len(axis.Values) + along
		}
		return index, ""
	}
}

// finder returns a function that finds where on the axis a value lies, but for rounding.
func (axis Axis) finder() func(float64) (index int, ok bool) {
	order := make([]int, len(axis.Values))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(axis.Values[i], axis.Values[j]) })
	return func(value float64) (int, bool) {
		rank, ok := slices.BinarySearchFunc(order, value, func(i int, x float64) int {
			if near(axis.Values[i], x) {
				return 0
			}
			return cmp.Compare(axis.Values[i], x)
		})
		if !ok {
			return 0, false
		}
		return order[rank], true
	}
}

func near(a, b float64) bool {
	const rounding = 1e-9
	return math.Abs(a-b) <= rounding*max(math.Abs(a), math.Abs(b))
}

func listed(names []string) string { return cmp.Or(strings.Join(names, ", "), "none") }
