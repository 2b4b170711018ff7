// Package noise says how reported values scatter around a model's values: the likelihood of a series, with its
// derivatives, and the distribution of one row.
//
// A likelihood of counts is the sum of its saturated value, where the model meets every row, and of terms that are
// small near there (Loader 2000, "Fast and accurate computation of binomial probabilities"). The textbook form
// subtracts numbers of the size y log y, and their rounding would stall a line search.
package noise

// A Kind is a family of distributions around the model's value m.
type Kind string

// The values of Kind.
const (
	Poisson Kind = "poisson"
	// NegativeBinomial has the variance m + m²/spread.
	NegativeBinomial Kind = "negative_binomial"
	// Normal has the spread as its sd.
	Normal Kind = "normal"
	// LogNormal has m as its median, and the spread as the sd of the logarithm.
	LogNormal Kind = "lognormal"
	// Binomial has m as the probability of each trial.
	Binomial Kind = "binomial"
)

// HasSpread reports whether the kind has a size or an sd.
func (k Kind) HasSpread() bool { return k == NegativeBinomial || k == Normal || k == LogNormal }

func (k Kind) counts() bool { return k == Poisson || k == NegativeBinomial || k == Binomial }

func (k Kind) known() bool { return k.counts() || k.HasSpread() }
