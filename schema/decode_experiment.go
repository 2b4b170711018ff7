package schema

import "github.com/cordon-sim/cordon/schema/internal/tree"

func (l *loader) decodeExperiment(n *tree.Node, s *scopes) Experiment {
	d := l.decoderOf(n, s)
	const sweepHint = "name one member; to move them all, sweep a parameter that each is derived from"
	e := Experiment{
		About:      decodeAbout(n),
		Model:      n.Get("model").Text(),
		Time:       decodeTime(n.Get("time")),
		Parameters: section(d, n, "parameters", decodeQuantity),
		Cases:      named(d, n, "cases", decodeCase),
		Sweep:      withMemberNames(d.in("sweep"), n.Get("sweep"), mapOf(n.Get("sweep"), decodeSweep), sweepHint),
		Metrics:    section(d, n, "metrics", decodeMetric),
		Simulate:   named(d, n, "simulate", decodeSimulate),
		Optimize:   optional(n.Get("optimize"), d.in("optimize").decodeOptimize),
		Discretize: named(d, n, "discretize", decodeDiscretize),
		Replan:     named(d, n, "replan", decodeReplan),
		Perturb:    named(d, n, "perturb", decodePerturb),
		Expect:     named(d, n, "expect", spellClaim),
		Figures:    named(d, n, "figures", spellFigure),
		Series:     d.decodeAllSeries(n),
		Outputs:    d.decodeOutputs(n, s),
		Past:       optional(n.Get("past"), d.in("past").decodePast),
		Fit:        optional(n.Get("fit"), func(fit *tree.Node) Fit { return d.in("fit").decodeFit(fit, s) }),
	}
	if s != nil && s.members != nil {
		e.Subscripts, e.OutputSubscripts = s.names.Families(), s.outputs.Families()
		e.ObservationSubscripts = s.observations.Families()
		e.Written = new(l.decodeExperiment(n, nil))
	}
	return e
}

func decodeCase(d decoder, n *tree.Node) map[string]Expression { return entries(d, n, decodeValue) }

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

func (d decoder) decodeOptimize(n *tree.Node) Optimize {
	return Optimize{
		Minimize: d.expression(n.Get("minimize")),
		Maximize: d.expression(n.Get("maximize")),
		Limits: section(d, n, "limits", func(d decoder, n *tree.Node) Limit {
			return Limit{Min: d.expression(n.Get("min")), Max: d.expression(n.Get("max"))}
		}),
		Robust: optional(n.Get("robust"), func(n *tree.Node) Robust {
			return Robust{
				Ranges: section(d.in("robust"), n, "ranges", decodeRange), Objective: n.Get("objective").Text(),
				Confidence: n.Get("confidence").Float(), Posterior: n.Get("posterior").True(),
			}
		}),
		Method:  n.Get("method").Text(),
		Damping: n.Get("damping").Float(),
		Passes:  whole(n.Get("passes")),
		Start:   section(d, n, "start", decoder.expression),
		Every:   n.Get("every").Float(),
	}
}

func decodeRange(_ decoder, n *tree.Node) Range {
	for _, kind := range []string{"normal", "lognormal", "exponential", "gamma", "beta"} {
		if of := n.Get(kind); of != nil {
			return Range{
				Kind:  kind,
				Mean:  of.Get("mean").Float(),
				SD:    of.Get("sd").Float(),
				CI95:  listOf(of.Get("ci95"), float),
				Shape: of.Get("shape").Float(),
				A:     of.Get("a").Float(),
				B:     of.Get("b").Float(),
				Dates: datesIn(of),
			}
		}
	}
	r := Range{Kind: "uniform", Min: n.Get("min").Float(), Max: n.Get("max").Float(), Dates: datesIn(n)}
	if n.Get("scale").Text() == "log" {
		r.Kind = "loguniform"
	}
	if mode := n.Get("mode"); mode != nil {
		r.Kind = "triangular"
		r.Mode = mode.Number
	}
	return r
}

func decodeDiscretize(d decoder, n *tree.Node) Discretize {
	return Discretize{
		Policies: optional(n.Get("policies"), whole),
		Switches: optional(n.Get("switches"), whole),
		MenuStep: n.Get("menu", "step").Float(),
		MenuLevels: named(d.in("menu"), n.Get("menu"), "levels", func(d decoder, policy *tree.Node) map[string]float64 {
			if policy.Is(tree.Number) {
				return map[string]float64{"": policy.Number}
			}
			return entries(d, policy, func(_ decoder, level *tree.Node) float64 { return level.Number })
		}),
		Hold:   n.Get("hold").Float(),
		Method: n.Get("method").Text(),
	}
}

func decodePerturb(d decoder, n *tree.Node) Perturb {
	return Perturb{
		Ranges:      section(d, n, "ranges", decodeRange),
		Grid:        whole(n.Get("grid")),
		Samples:     whole(n.Get("samples")),
		Seed:        int64(n.Get("seed").Float()),
		Strategies:  listOf(n.Get("strategies"), str),
		Sensitivity: d.in("sensitivity").names(n.Get("sensitivity")),
		Posterior:   n.Get("posterior").True(),
	}
}
