package fitting

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
)

// explain adds what a simulation says of a point.
func (l *likelihood) explain(ctx context.Context, x []float64, what string) error {
	if err := l.Observer.Diagnose(ctx, x); err != nil {
		return fmt.Errorf("%s; with %s: %w", what, l.describe(x), err)
	}
	if !l.Observer.Forward(l.values, x, 1) {
		return fmt.Errorf("%s; with %s, an observed quantity or its noise is no finite number, "+
			"or the model takes too long", what, l.describe(x))
	}
	for i, at := range l.places {
		if spread := at.spreadIn(l.values); at.spread >= 0 && !(spread > 0) {
			return fmt.Errorf("%s; with %s, the size or sd of %s is %g", what, l.describe(x), l.Series[i].Name, spread)
		}
	}
	return errors.New(what)
}

func (l *likelihood) describe(x []float64) string {
	const mostNamed = 12
	var parts []string
	for i, a := range l.Unknowns[:min(len(x), mostNamed)] {
		parts = append(parts, fmt.Sprintf("%s = %.6g", a.Name, x[i]))
	}
	if len(x) > mostNamed {
		parts = append(parts, "…")
	}
	return cmp.Or(strings.Join(parts, ", "), "the given parameters")
}
