package reports

// A Study is strategies tried under other parameter values.
type Study struct {
	Name string
	// Design reads like "a 50 × 50 grid" or "1000 space-filling samples, seed 1".
	Design string
	Ranges []Range
	// BandSamples is how many of the Samples the bands over time come from.
	Samples, BandSamples int
	// Sampled says that it takes draws of the posterior, which differ between processors.
	Sampled  bool
	Outcomes []Outcome
	// Appraisals has one for each case and sweep point at which a replan strategy was studied.
	Appraisals []Appraisal
}

// An Outcome is what a study found for one run.
type Outcome struct {
	// Run is a Run.Number.
	Run int
	// Failed counts the samples that could not be integrated, and Reason explains the
	// first. Where the study could not run at all, Spreads is nil and Reason says why.
	Failed int
	Reason string
	// Spreads are in the order of Experiment.Metrics.
	Spreads []Spread
	// Never has, in the same order, the share of samples in which a time never comes. Spreads leave those out.
	Never []float64
	// Worst is the worst sample for each limit, or else for the objective, or else each metric's highest.
	Worst       []WorstSample
	Breaches    []Breach
	Sensitivity []Sensitivity
}

// A Spread summarises a metric over the samples that did not fail.
type Spread struct{ Min, P5, P25, Median, P75, P95, Max, Mean float64 }

// A WorstSample is where a metric, or "objective", is at its worst.
type WorstSample struct {
	Metric string
	Sample int
	Value  float64
	// Parameters are in the order of Study.Ranges.
	Parameters []float64
}

// A Breach is the share of samples that break a limit, such as "deaths ≤ tolerance".
type Breach struct {
	Limit string
	Share float64
	// Member is the one that breaks a limit on several most often. Share counts the samples in which any does.
	Member string
}

// Sensitivity holds the Sobol indices of one metric for one parameter, with 95% confidence intervals.
type Sensitivity struct {
	Metric, Parameter          string
	First, FirstLow, FirstHigh float64
	Total, TotalLow, TotalHigh float64
}
