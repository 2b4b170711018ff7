//go:build !amd64

package descent

// Without wide passes, nothing calls the functions below.
var hasWide = false

const noWide = "descent: this processor has no wide passes"

func addScaledThenDotWide(int, *float64, float64, *float64, *float64, *partial) { panic(noWide) }

func setPairWide(_ int, _, _, _, _, _, _ *float64, _ *mask, _, _ *partial) { panic(noWide) }

func projectWide(_ int, _, _, _ *float64, _ float64, _, _, _, _ *float64, _ *partial) { panic(noWide) }

func markActiveWide(_ int, _ *mask, _ *float64, _ *mask, _, _, _, _ *float64) bool { panic(noWide) }

func largestSizesWide(int, *float64, *partial) { panic(noWide) }
