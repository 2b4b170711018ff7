package results

import (
	"fmt"
	"strings"
	"testing"
)

func TestReasonsOverManyMembersAreCondensed(t *testing.T) {
	var limits, times []string
	for i, closest := range []int{3, 9, 4, 5, 6} {
		limits = append(limits, fmt.Sprintf("top[a and %d] ≤ 2 (the closest reached is %d)", i, closest))
		times = append(times, fmt.Sprintf("in which end[%d] happens", i))
	}
	const lead, plain = "no strategy was found ", "cost = 1 (the closest reached is 2)"
	few := lead + "that meets " + plain + " and " + strings.Join(limits[:4], " and ") + " and " + times[0]
	for reason, want := range map[string]string{
		few: few,
		lead + "that meets " + plain + " and " + strings.Join(limits, " and ") + " together with the other limits": lead + "that meets " + plain +
			" and top[a and 1] ≤ 2 (the closest reached is 9) and the limits on 4 more members together with the other limits",
		lead + strings.Join(times, " and "):                    lead + "in which end[0] happens and the limits on 4 more members",
		"the objective log(x[1] + x[2]), or a limit, is not a": "the objective, or a limit, is not a",
		"the objective log(x), or a limit, is not a":           "the objective log(x), or a limit, is not a",
	} {
		if got := condensed(reason); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
