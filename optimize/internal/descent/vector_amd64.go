package descent

import "golang.org/x/sys/cpu"

var hasWide = cpu.X86.HasAVX

// Each of these does, for the first n variables, what its namesake in vector.go does.
// n is a positive multiple of lanes.

//go:noescape
func addScaledThenDotWide(n int, v *float64, factor float64, x, y *float64, dot *partial)

//go:noescape
func setPairWide(n int, s, y, fromX, toX, fromGradient, toGradient *float64, masks *mask, sy, yy *partial)

//go:noescape
func projectWide(
	n int, dst, displacement, x *float64, length float64, direction, low, high, gradient *float64, change *partial,
)

//go:noescape
func markActiveWide(n int, masks *mask, direction *float64, before *mask, x, gradient, low, high *float64) (grown bool)

//go:noescape
func largestSizesWide(n int, v *float64, sizes *partial)
