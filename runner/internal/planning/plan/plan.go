// Package plan derives the steps of resolved experiments.
package plan

import (
	"iter"
	"slices"

	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
)

// A Plan ties each run of an experiment to its steps.
type Plan struct {
	// Experiment is a copy, whose points have what the fits found.
	*resolve.Experiment
	// Runs are points × strategies. A run's number is its index plus FirstRun.
	Runs []Run
	// Fits has one for each point, or is nil. A fit's number is its index plus FirstFit.
	Fits []Fit
}

// FirstRun is the number of an experiment's first run.
const FirstRun = 0

// A Run is one strategy at one point. A step that does not apply is nil.
type Run struct {
	Point    resolve.Point
	Strategy *resolve.Strategy
	// Fit is that of the point, or nil.
	Fit *Fit
	// Solve finds the strategy, for this run or for the one that it replays.
	// For a replay that takes its origin's past too, it is the simulation of that.
	Solve, Simulate *execute.Node
	// NominalSolve and Nominal find and simulate the optimum without uncertainty, beside a robust one.
	NominalSolve, Nominal *execute.Node
	// RobustObjective measures a given strategy by the objective of a robust solve.
	RobustObjective *execute.Node
	// RobustExcesses find how far a given strategy passes each limit, at worst. A limit's min comes before its max.
	RobustExcesses []*execute.Node
	// Check and NominalCheck measure the strategy and the nominal optimum, where the goal has a confidence.
	Check, NominalCheck Check
	// Studies follow Experiment.Studies.
	Studies []Study

	// ruleCandidates, in the optimal run, find the levels of the rules that its solver starts from.
	ruleCandidates []*execute.Node
	// lender is the fit of another experiment, whose values a replayed rule or schedule takes.
	lender *Fit
}

// A Study is the steps of one study of one run. It has none where the study leaves the run out.
type Study struct {
	Name           string
	Samples, Sobol []*execute.Node
	Bands          *execute.Node
	// Review is nil unless the run is of a replan strategy.
	Review *Review
}

// Nodes lists the study's steps.
func (s Study) Nodes() []*execute.Node {
	if s.Bands == nil {
		return nil
	}
	return slices.Concat(s.Samples, s.Sobol, []*execute.Node{s.Bands})
}

// A role is the steps that serve one purpose in a run.
type role struct {
	label string
	nodes []*execute.Node
}

// roles lists the run's own steps. What they take from other runs is left out.
func (r *Run) roles() (roles []role) {
	add := func(label string, nodes ...*execute.Node) {
		if len(nodes) > 0 && nodes[0] != nil {
			roles = append(roles, role{label: label, nodes: nodes})
		}
	}
	if r.Fit != nil {
		add("estimates", r.Fit.Fit)
		add("observations", r.Fit.Predict)
	}
	name := r.Strategy.Name
	if !r.Strategy.Given() {
		add(name, r.Solve)
	}
	add(name, r.Simulate)
	add("nominal optimum", r.NominalSolve, r.Nominal)
	add("robust objective of "+name, r.RobustObjective)
	add("robust limits of "+name, r.RobustExcesses...)
	add("confidence of "+name, r.Check.nodes()...)
	add("confidence of the nominal optimum", r.NominalCheck.nodes()...)
	for _, study := range r.Studies {
		for _, role := range study.Review.roles(study.Name, name) {
			add(role.label, role.nodes...)
		}
		add(study.Name+" of "+name, study.Nodes()...)
	}
	return roles
}

// Nodes lists all the steps behind the run, each after its inputs.
func (r *Run) Nodes() []*execute.Node { return r.ancestry((*execute.Node).Parents) }

// Needs is Nodes without those behind a candidate, whose failure is none of the run's.
func (r *Run) Needs() []*execute.Node { return r.ancestry((*execute.Node).Needs) }

type lineage func(*execute.Node) iter.Seq[*execute.Node]

func (r *Run) ancestry(parents lineage) (nodes []*execute.Node) {
	for _, role := range r.roles() {
		for _, node := range role.nodes {
			nodes = appendAfterParents(nodes, node, parents)
		}
	}
	return nodes
}

func appendAfterParents(nodes []*execute.Node, node *execute.Node, parents lineage) []*execute.Node {
	for parent := range parents(node) {
		if !slices.Contains(nodes, parent) {
			nodes = appendAfterParents(nodes, parent, parents)
		}
	}
	return append(nodes, node)
}

// Label names a run for a reader: "optimal, case fast, R0 = 3".
func (p *Plan) Label(run *Run) string {
	if point := p.Describe(run.Point); point != "" {
		return run.Strategy.Name + ", " + point
	}
	return run.Strategy.Name
}

// SolveLabel names the first run of the experiment whose own solver a step is.
func (p *Plan) SolveLabel(node *execute.Node) (label string, found bool) {
	for i := range p.Runs {
		switch run := &p.Runs[i]; {
		case run.Solve == node && !run.Strategy.Given():
			return p.Label(run), true
		case run.NominalSolve == node:
			return "nominally " + p.Label(run), true
		}
	}
	return "", false
}

// FitLabel names the first point of the experiment whose fit a step is. The label is empty where there is no other.
func (p *Plan) FitLabel(node *execute.Node) (label string, found bool) {
	for i := range p.Fits {
		if p.Fits[i].Fit == node {
			return p.Describe(p.Fits[i].guess), true
		}
	}
	return "", false
}
