package query

// The columns that an experiment has only with a replan strategy.
const (
	// Reviews counts the times that a planner solved, in a run or a sample. It is null for any other strategy.
	Reviews = "cordon_reviews"
	// InfeasibleReviews found no plan within the limits.
	InfeasibleReviews  = "cordon_infeasible_reviews"
	UnconvergedReviews = "cordon_unconverged_reviews"
	// Hindsight is the objective of a sample's own optimum. It is null unless the study covers a replan strategy.
	Hindsight = "cordon_hindsight"
)

// ReviewCounts are the columns that runs and samples both have.
var ReviewCounts = []string{Reviews, InfeasibleReviews, UnconvergedReviews}

// ofReviews lists those columns, if the experiment has them.
func (o Outline) ofReviews() []string {
	if !o.Reviewed {
		return nil
	}
	return []string{Reviews, InfeasibleReviews, UnconvergedReviews, Hindsight}
}
