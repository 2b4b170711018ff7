package graph

import "math"

// Interval arithmetic over a Program: bounds on its outputs while one cell runs through a range.
//
// Invariants:
//   - The bounds hold but for rounding, and may be wide where the cell is read more than once.
//   - What has no value anywhere in the range is NaN. What has one in part of it is bounded there.

// An Interval is the numbers from Low to High. A condition is within 0 to 1.
type Interval struct{ Low, High float64 }

// Width is NaN or infinite where the interval is no finite one.
func (x Interval) Width() float64 { return x.High - x.Low }

// Hull is the least interval that holds both.
func (x Interval) Hull(y Interval) Interval {
	switch {
	case math.IsNaN(x.Low):
		return y
	case math.IsNaN(y.Low):
		return x
	}
	return Interval{min(x.Low, y.Low), max(x.High, y.High)}
}

func (x Interval) holds(value float64) bool { return x.Low <= value && value <= x.High }
func (x Interval) isPoint() bool            { return x.Low == x.High }

var (
	everything = Interval{math.Inf(-1), math.Inf(1)}
	undecided  = Interval{0, 1}
	// Nothing is the interval of what has no value.
	Nothing = Interval{math.NaN(), math.NaN()}
)

// Enclose writes bounds on the outputs to dst, for the cell moving anywhere within span.
func (p *Program) Enclose(dst []Interval, cells []float64, moving int, span Interval) {
	const short = 32
	values := make([]Interval, 0, short)
	var matrices spectra
	for i, n := range p.code {
		switch {
		case n.Op.ofMatrix():
			value := matrices.evaluate(p.code, ID(i), func(at ID) float64 { return values[at].Low })
			values = append(values, Interval{value, value})
		case n.Op == Constant:
			values = append(values, Interval{n.Value(), n.Value()})
		case n.Op == Cell && n.Cell() == moving:
			values = append(values, span)
		case n.Op == Cell:
			values = append(values, Interval{cells[n.Cell()], cells[n.Cell()]})
		case n.Op == Mul && n.Args[0] == n.Args[1]:
			size := values[n.Args[0]].abs()
			values = append(values, Interval{size.Low * size.Low, size.High * size.High})
		default:
			values = append(values, enclose(n.Op, values[n.Args[0]], values[n.Args[1]], values[n.Args[2]]))
		}
	}
	for i, at := range p.outputs {
		dst[i] = values[at]
	}
}

func enclose(op Op, a, b, c Interval) Interval {
	switch op {
	case Add, Min, Max, Exp, Tanh, Floor:
		return Interval{Evaluate(op, a.Low, b.Low, 0), Evaluate(op, a.High, b.High, 0)}
	case Sub:
		return Interval{a.Low - b.High, a.High - b.Low}
	case Neg:
		return Interval{-a.High, -a.Low}
	case Mul:
		return corners(Mul, a, b)
	case Div:
		if b.holds(0) {
			return everything
		}
		return corners(Div, a, b)
	case Abs:
		return a.abs()
	case Sqrt, Log:
		if a.High < 0 {
			return Nothing
		}
		return Interval{Evaluate(op, max(a.Low, 0), 0, 0), Evaluate(op, a.High, 0, 0)}
	case Pow:
		return a.pow(b)
	case Sin:
		return a.cos(math.Pi / 2)
	case Cos:
		return a.cos(0)
	case If:
		return choose(a, b, c)
	}
	return encloseCondition(op, a, b)
}

// corners serves an operation that is monotone in each operand.
func corners(op Op, a, b Interval) Interval {
	result := Nothing
	for _, x := range [...]float64{a.Low, a.High} {
		for _, y := range [...]float64{b.Low, b.High} {
			value := Evaluate(op, x, y, 0)
			result = result.Hull(Interval{value, value})
		}
	}
	return result
}

func (x Interval) abs() Interval {
	high := max(math.Abs(x.Low), math.Abs(x.High))
	if x.holds(0) {
		return Interval{0, high}
	}
	return Interval{min(math.Abs(x.Low), math.Abs(x.High)), high}
}

// pow is monotone on either side of a base of 0, and below it has a value only for a whole exponent.
func (x Interval) pow(exponent Interval) Interval {
	result := Nothing
	if x.High >= 0 {
		result = corners(Pow, Interval{max(x.Low, 0), x.High}, exponent)
	}
	if x.Low < 0 && exponent.isPoint() {
		result = result.Hull(corners(Pow, Interval{x.Low, min(x.High, math.Copysign(0, -1))}, exponent))
	}
	return result
}

// cos bounds cos(x - phase).
func (x Interval) cos(phase float64) Interval {
	atLow, atHigh := math.Cos(x.Low-phase), math.Cos(x.High-phase)
	result := Interval{min(atLow, atHigh), max(atLow, atHigh)}
	reaches := func(angle float64) bool {
		return math.Floor((x.High-angle)/(2*math.Pi)) >= math.Ceil((x.Low-angle)/(2*math.Pi))
	}
	if reaches(phase) {
		result.High = 1
	}
	if reaches(phase + math.Pi) {
		result.Low = -1
	}
	return result
}

func choose(condition, then, otherwise Interval) Interval {
	switch {
	case condition.Low != 0:
		return then
	case condition.High == 0:
		return otherwise
	}
	return then.Hull(otherwise)
}

func encloseCondition(op Op, a, b Interval) Interval {
	switch op {
	case Less, AtMost:
		return Interval{Evaluate(op, a.High, b.Low, 0), Evaluate(op, a.Low, b.High, 0)}
	case And, Or:
		return Interval{Evaluate(op, a.Low, b.Low, 0), Evaluate(op, a.High, b.High, 0)}
	}
	return undecided
}
