package reports

// A ReviewCount counts the times that a plan was made. It is not meant for callers.
type ReviewCount struct {
	// Of those Made, the Infeasible ones found no plan within the limits, and followed the closest.
	Made, Infeasible, NotConverged int
}

// An Appraisal sets the reviewed plans of one case and sweep point between the fixed plan and hindsight,
// over the samples of a study. It is not meant for callers.
type Appraisal struct {
	Fixed, Hindsight Performance
	Reviewed         []Reviewed
}

// A Performance is how a way to plan does in the samples that did not fail. It is not meant for callers.
type Performance struct {
	Objective Spread
	// Breaks is the share that break any limit, and NaN without limits.
	Breaks float64
	// Overshoot is the most by which a sample passes a limit, as a share of the bound. It is +Inf past a bound of 0.
	Overshoot float64
}

// Reviewed is the Performance of a replan strategy. It is not meant for callers.
type Reviewed struct {
	Performance
	// Run is a Run.Number.
	Run     int
	Reviews ReviewCount
	// Compared counts the samples in which it, the fixed plan and hindsight all keep the limits.
	Compared int
	// Over those, it removes these shares of the gap between the other two: of its mean, and of its
	// largest value in any sample. They are NaN where there is no gap.
	MeanRemoved, WidestRemoved float64
}
