package graph

import "math"

// A Program interprets a graph. It computes what is needed once per
// trajectory, and is the plain twin that tests compare kernels with.
// It is safe for concurrent use.
type Program struct {
	// In code, Args are positions in code.
	code    []Node
	outputs []ID
}

// Program returns the evaluator of these nodes.
func (g *Graph) Program(outputs ...ID) *Program {
	p := &Program{}
	position := make([]ID, len(g.nodes))
	for i, id := range g.Needed(outputs, nil) {
		n := g.nodes[id]
		for j, arg := range n.Args {
			n.Args[j] = position[arg]
		}
		position[id] = ID(i)
		p.code = append(p.code, n)
	}
	for _, id := range outputs {
		p.outputs = append(p.outputs, position[id])
	}
	return p
}

// Run writes the outputs to dst. It reads cell i from cells[i*stride].
func (p *Program) Run(dst, cells []float64, stride int) {
	// Clearing the stack costs as much as a short program, so there are two sizes.
	const short, long = 16, 256
	switch n := len(p.code); {
	case n <= short:
		var values [short]float64
		p.run(dst, cells, stride, values[:])
	case n <= long:
		var values [long]float64
		p.run(dst, cells, stride, values[:])
	default:
		p.run(dst, cells, stride, make([]float64, n))
	}
}

func (p *Program) run(dst, cells []float64, stride int, values []float64) {
	var matrices spectra
	for i := range p.code {
		switch n := &p.code[i]; n.Op {
		case Constant:
			values[i] = n.Value()
		case Cell:
			values[i] = cells[n.Cell()*stride]
		case Entry, Radius, RadiusSlope:
			values[i] = matrices.evaluate(p.code, ID(i), func(at ID) float64 { return values[at] })
		default:
			values[i] = Evaluate(n.Op, values[n.Args[0]], values[n.Args[1]], values[n.Args[2]])
		}
	}
	for i, at := range p.outputs {
		dst[i] = values[at]
	}
}

// Evaluate applies op to numbers. It ignores the operands that op does not take.
func Evaluate(op Op, a, b, c float64) float64 {
	switch op {
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Div:
		return a / b
	case Neg:
		return -a
	case Abs:
		return math.Abs(a)
	case Sqrt:
		return math.Sqrt(a)
	case Min:
		return min(a, b)
	case Max:
		return max(a, b)
	case Exp:
		return math.Exp(a)
	case Log:
		return math.Log(a)
	case Pow:
		if isSmallPower(b) {
			return power(a, int(b), func(x, y float64) float64 { return x * y })
		}
		return math.Pow(a, b)
	case Sin:
		return math.Sin(a)
	case Cos:
		return math.Cos(a)
	case Tanh:
		return math.Tanh(a)
	case Floor:
		return math.Floor(a)
	case Less:
		return truth(a < b)
	case AtMost:
		return truth(a <= b)
	case Equal:
		return truth(a == b)
	case Unequal:
		return truth(a != b)
	case And:
		return truth(a != 0 && b != 0)
	case Or:
		return truth(a != 0 || b != 0)
	case If:
		if a != 0 {
			return b
		}
		return c
	case Bump:
		if b > 0 {
			return a + float64(b*c*b)
		}
		return a
	case Nearest:
		return math.RoundToEven(a)
	default:
		panic("graph: a kernel's operation in a plain program")
	}
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func isSmallPower(exponent float64) bool {
	// Multiplying is far quicker than exp and log, but its rounding error grows with the exponent.
	const maxExponent = 16
	return 1 <= exponent && exponent <= maxExponent && exponent == math.Trunc(exponent)
}

// power squares and multiplies in one order for numbers and for nodes, so both give the same bits.
func power[T float64 | ID](base T, exponent int, times func(T, T) T) T {
	if exponent == 1 {
		return base
	}
	half := power(base, exponent/2, times)
	if exponent%2 == 0 {
		return times(half, half)
	}
	return times(times(half, half), base)
}
