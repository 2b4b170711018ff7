package schema

import (
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// Decoding follows the check against the schema. A faulty value reads as zero,
// and confineFaults afterwards marks the entry that holds it.

func (l *loader) decodeProject() {
	for _, n := range l.root.Get("models").All() {
		l.Models[n.Name] = decodeModel(n)
	}
	for _, n := range l.root.Get("experiments").All() {
		l.Experiments[n.Name] = l.decodeExperiment(n)
	}
}

func decodeAbout(n *tree.Node) About {
	return About{
		Title:   n.Get("title").Text(),
		Doc:     n.Get("doc").Text(),
		Unit:    n.Get("unit").Text(),
		Source:  n.Get("source").Text(),
		Percent: n.Get("percent").True(),
	}
}

func decodeModel(n *tree.Node) Model {
	return Model{
		About:       decodeAbout(n),
		Parameters:  mapOf(n.Get("parameters"), decodeQuantity),
		States:      mapOf(n.Get("states"), decodeQuantity),
		Controls:    mapOf(n.Get("controls"), decodeQuantity),
		Terms:       expressions(n.Get("terms")),
		Flows:       listOf(n.Get("flows"), decodeFlow),
		Derivatives: expressions(n.Get("derivatives")),
		Metrics:     mapOf(n.Get("metrics"), decodeMetric),
		Events:      listOf(n.Get("events"), decodeEvent),
	}
}

func decodeQuantity(n *tree.Node) Quantity {
	return Quantity{
		About: decodeAbout(n),
		Value: valueOf(n),
		Min:   expression(n.Get("min")),
		Max:   expression(n.Get("max")),
	}
}

func decodeFlow(n *tree.Node) Flow {
	return Flow{From: n.Get("from").Text(), To: n.Get("to").Text(), Rate: expression(n.Get("rate"))}
}

func decodeEvent(n *tree.Node) Event {
	event := Event{From: n.Get("from").Text(), To: n.Get("to").Text(), Amount: expression(n.Get("amount"))}
	switch at := n.Get("at"); {
	case at.Is(tree.List):
		event.At = listOf(at, expression)
	case at.Is(tree.Struct):
		event.At = []Expression{expression(at.Get("from"))}
		event.Every = expression(at.Get("every"))
	default:
		event.At = []Expression{expression(at)}
	}
	return event
}

func decodeMetric(n *tree.Node) Metric {
	for _, kind := range metricKinds() {
		if of := n.Get(kind); of != nil {
			return Metric{
				About: decodeAbout(n),
				Kind:  kind,
				Of:    expression(of),
				At:    expression(n.Get("at")),
				From:  expression(n.Get("from")),
				Until: expression(n.Get("until")),
			}
		}
	}
	return Metric{Kind: "formula", Of: expression(n)}
}

func (l *loader) decodeExperiment(n *tree.Node) Experiment {
	decodeSimulate := func(strategy *tree.Node) Simulate { return l.decodeSimulate(n, strategy) }
	return Experiment{
		About:      decodeAbout(n),
		Model:      n.Get("model").Text(),
		Time:       decodeTime(n.Get("time")),
		Parameters: mapOf(n.Get("parameters"), decodeQuantity),
		Cases:      mapOf(n.Get("cases"), expressions),
		Sweep:      mapOf(n.Get("sweep"), decodeSweep),
		Metrics:    mapOf(n.Get("metrics"), decodeMetric),
		Simulate:   mapOf(n.Get("simulate"), decodeSimulate),
		Optimize:   optional(n.Get("optimize"), decodeOptimize),
		Discretize: mapOf(n.Get("discretize"), decodeDiscretize),
		Perturb:    mapOf(n.Get("perturb"), decodePerturb),
		Expect:     mapOf(n.Get("expect"), decodeClaim),
		Figures:    mapOf(n.Get("figures"), decodeFigure),
	}
}

func decodeTime(n *tree.Node) Time {
	return Time{
		Horizon:     n.Get("horizon").Float(),
		Step:        n.Get("step").Float(),
		Method:      n.Get("method").Text(),
		Accuracy:    n.Get("accuracy").Float(),
		Unit:        n.Get("unit").Text(),
		Start:       n.Get("start").Text(),
		HorizonDate: n.Get("horizon").Date(),
	}
}

func decodeSweep(n *tree.Node) Sweep {
	if n.Is(tree.List) {
		return Sweep{Values: listOf(n, float), Dates: datesIn(n)}
	}
	return Sweep{
		From:  n.Get("from").Float(),
		To:    n.Get("to").Float(),
		Count: whole(n.Get("count")),
		Log:   n.Get("scale").Text() == "log",
		Dates: datesIn(n),
	}
}

func decodeOptimize(n *tree.Node) Optimize {
	return Optimize{
		Minimize: n.Get("minimize").Text(),
		Maximize: n.Get("maximize").Text(),
		Limits: mapOf(n.Get("limits"), func(n *tree.Node) Limit {
			return Limit{Min: expression(n.Get("min")), Max: expression(n.Get("max"))}
		}),
		Robust: optional(n.Get("robust"), func(n *tree.Node) Robust {
			return Robust{Ranges: mapOf(n.Get("ranges"), decodeRange), Objective: n.Get("objective").Text()}
		}),
		Method:  n.Get("method").Text(),
		Damping: n.Get("damping").Float(),
		Passes:  whole(n.Get("passes")),
		Start:   expressions(n.Get("start")),
	}
}

func decodeRange(n *tree.Node) Range {
	for _, kind := range []string{"normal", "lognormal"} {
		if of := n.Get(kind); of != nil {
			return Range{
				Kind:  kind,
				Mean:  of.Get("mean").Float(),
				SD:    of.Get("sd").Float(),
				CI95:  listOf(of.Get("ci95"), float),
				Dates: datesIn(of),
			}
		}
	}
	r := Range{Kind: "uniform", Min: n.Get("min").Float(), Max: n.Get("max").Float(), Dates: datesIn(n)}
	if mode := n.Get("mode"); mode != nil {
		r.Kind = "triangular"
		r.Mode = mode.Number
	}
	return r
}

func decodeDiscretize(n *tree.Node) Discretize {
	return Discretize{
		Policies: optional(n.Get("policies"), whole),
		Switches: optional(n.Get("switches"), whole),
		MenuStep: n.Get("menu", "step").Float(),
		MenuLevels: mapOf(n.Get("menu", "levels"), func(policy *tree.Node) map[string]float64 {
			if policy.Is(tree.Number) {
				return map[string]float64{"": policy.Number}
			}
			return mapOf(policy, float)
		}),
		Hold:   n.Get("hold").Float(),
		Method: n.Get("method").Text(),
	}
}

func decodePerturb(n *tree.Node) Perturb {
	return Perturb{
		Ranges:      mapOf(n.Get("ranges"), decodeRange),
		Grid:        whole(n.Get("grid")),
		Samples:     whole(n.Get("samples")),
		Seed:        int64(n.Get("seed").Float()),
		Strategies:  listOf(n.Get("strategies"), str),
		Sensitivity: listOf(n.Get("sensitivity"), str),
	}
}
