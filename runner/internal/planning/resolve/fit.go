package resolve

import (
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/schema"
)

// A Fit is a vetted fit entry, with its subscripts spelled out and numbers for its dates.
type Fit struct {
	// Estimate has the prior of each parameter, also of one that some points hold.
	Estimate map[string]schema.Range
	// Observations are in the natural order of their names.
	Observations []Observation
	// Until is the time after which rows are not fitted.
	Until float64
	// Draws is 0 unless the posterior is asked for.
	Draws int
	Seed  int64
}

// An Observation has canonical expressions, and every usable row from time 0 to the horizon, in order of time.
type Observation struct {
	optimize.Observation
	// Fitted counts the first rows, which end by Fit.Until. The others are only scored.
	Fitted int
	// File and Lines say where the rows were read.
	File  string
	Lines []int
	// Period is how much time a row of an integral covers by default, and else the smallest spacing of the rows.
	Period float64
	// Rows are left out that have no value, that reach outside the horizon, or in which a cumulative count falls.
	Missing, Outside, Falls int
	// Label and Unit are the user's, and may be empty.
	Label, Unit string
}
