package rows

import (
	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
)

// reviewsIn returns a function that gives a run's row the reviews and the hindsight of one of its samples.
func (t *Table) reviewsIn(row *Row) (moveTo func(sample int), err error) {
	if !t.Report.Reviewed {
		return func(int) {}, nil
	}
	worlds := t.Reviews.Worlds(row.Run.Number, row.Study)
	hindsight, err := t.Reviews.Hindsight(row.Run.Number, row.Study)
	return func(sample int) {
		if worlds != nil {
			copy(row.values[query.AtReviews:], results.CountCells(results.CountOf(worlds[sample])))
		}
		if hindsight != nil {
			row.values[query.AtHindsight] = hindsight[sample]
		}
	}, err
}
