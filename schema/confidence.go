package schema

import (
	"fmt"

	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// checkConfidence checks what a confidence needs, and what needs one.
func (l *loader) checkConfidence(optimize *tree.Node) {
	robust := optimize.Get("robust")
	confidence, posterior := robust.Get("confidence"), robust.Get("posterior")
	switch {
	case posterior.True() && confidence == nil:
		l.found.Name(posterior,
			"no limit can hold in every draw of a posterior, so "+robust.Place()+` needs "confidence"`,
			"add confidence: 0.95, to keep the limits in 19 of 20 draws")
	case posterior.Is(tree.Bool) && !posterior.True() && robust.Get("ranges") == nil:
		l.found.Value(posterior, robust.Place()+` needs "ranges"`, "add them, or set posterior: true")
	}
	if !confidence.Is(tree.Number) {
		return
	}
	if share := confidence.Number; share <= 0 || share >= 1 {
		message := fmt.Sprintf("%s must be above 0 and below 1, not %s", confidence.Place(), confidence.Describe())
		l.found.Value(confidence, message, shareHint(share))
	}
	if limits := optimize.Get("limits"); len(limits.All()) == 0 && !limits.Is(tree.Broken) {
		l.found.Name(confidence, "a confidence says how often the limits hold, but "+optimize.Place()+" has none",
			"add limits, or leave confidence out")
	}
	if objective := robust.Get("objective"); objective.Text() == "worst" {
		l.found.Value(objective, `the objective "worst" does not go with a confidence, whose draws have no worst`,
			"leave objective out, for the mean; or leave confidence out, for the worst over bounded ranges")
	}
}

func shareHint(share float64) string {
	switch {
	case share == 1 || share == 100:
		return "for limits that always hold, leave confidence out, and give bounded ranges"
	case share > 1 && share < 100:
		return fmt.Sprintf("it is a share: for %g%%, write %.10g", share, share/100)
	}
	return "0.95 keeps the limits in 19 of 20 draws"
}
