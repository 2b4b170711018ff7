package descent

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

var tight = Settings{Iterations: 2000, Tolerance: func(float64) float64 { return 1e-16 }}

func cube(n int, low, high float64) *Minimizer {
	return New(slices.Repeat([]float64{low}, n), slices.Repeat([]float64{high}, n))
}

func normals(random *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = random.NormFloat64()
	}
	return v
}

func positiveDefinite(random *rand.Rand, n int) *mat.Dense {
	root := mat.NewDense(n, n, normals(random, n*n))
	var a mat.Dense
	a.Mul(root.T(), root)
	for i := range n {
		a.Set(i, i, a.At(i, i)+1)
	}
	return &a
}

func times(a mat.Matrix, x []float64) []float64 {
	var product mat.VecDense
	product.MulVec(a, mat.NewVecDense(len(x), x))
	return product.RawVector().Data
}

// quadratic is x·Ax/2 - b·x.
func quadratic(a mat.Matrix, b []float64) Func {
	return func(gradient, x []float64, _ float64) float64 {
		ax := times(a, x)
		floats.SubTo(gradient, ax, b)
		return floats.Dot(x, ax)/2 - floats.Dot(b, x)
	}
}

func rosenbrock(gradient, x []float64, _ float64) float64 {
	valley := x[1] - x[0]*x[0]
	gradient[0] = -400*x[0]*valley - 2*(1-x[0])
	gradient[1] = 200 * valley
	return 100*valley*valley + (1-x[0])*(1-x[0])
}

func TestQuadraticInsideTheBox(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	a, want := positiveDefinite(random, 12), normals(random, 12)
	x := make([]float64, 12)
	_, stop := cube(12, -10, 10).Minimize(quadratic(a, times(a, want)), x, tight)
	if stop != Converged || !floats.EqualApprox(x, want, 1e-6) {
		t.Errorf("stop %d at %v, want %v", stop, x, want)
	}
}

// For a convex function, the KKT conditions are sufficient: a projected gradient step goes nowhere.
func TestKKTConditionsAtBounds(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	const n = 10
	atBounds := 0
	for trial := range 30 {
		a := positiveDefinite(random, n)
		f := quadratic(a, times(a, normals(random, n)))
		inBox := func(gradient, x []float64, _ float64) float64 {
			if floats.Min(x) < 0 || floats.Max(x) > 1 {
				t.Fatalf("trial %d evaluates %v", trial, x)
			}
			return f(gradient, x, math.Inf(1))
		}
		x, gradient := slices.Repeat([]float64{0.5}, n), make([]float64, n)
		value, _ := cube(n, 0, 1).Minimize(inBox, x, tight)
		if value != f(gradient, x, math.Inf(1)) {
			t.Errorf("trial %d: the value is not that at x", trial)
		}
		for i := range x {
			if math.Abs(max(0, min(1, x[i]-gradient[i]))-x[i]) > 1e-5 {
				t.Errorf("trial %d: variable %d is %g, with the slope %g", trial, i, x[i], gradient[i])
			}
			if x[i] == 0 || x[i] == 1 {
				atBounds++
			}
		}
	}
	if atBounds < 50 {
		t.Errorf("only %d variables ended at a bound", atBounds)
	}
}

func TestRosenbrock(t *testing.T) {
	for high, want := range map[float64][]float64{2: {1, 1}, 0.5: {0.5, 0.25}} {
		x := []float64{-1.2, 1}
		New([]float64{-2, -2}, []float64{high, 2}).Minimize(rosenbrock, x, tight)
		if !floats.EqualApprox(x, want, 1e-6) {
			t.Errorf("below %g: %v, want %v", high, x, want)
		}
	}
}

func TestLinearCostReachesItsCornerInOneIteration(t *testing.T) {
	f := func(gradient, x []float64, _ float64) float64 {
		copy(gradient, []float64{1, -0.01})
		return floats.Dot(gradient, x)
	}
	x := []float64{0.5, 0.5}
	cube(2, 0, 1).Minimize(f, x, Settings{Iterations: 1, Tolerance: tight.Tolerance})
	if !slices.Equal(x, []float64{0, 1}) {
		t.Error(x)
	}
}

// The first step lands at the same height on the far side of a parabola, whose minimum interpolation then hits.
func TestAStepWithoutDecreaseIsRefused(t *testing.T) {
	f := quadratic(mat.NewDense(1, 1, []float64{1}), []float64{0})
	x := []float64{steepestStep / 2}
	cube(1, -1, 1).Minimize(f, x, Settings{Iterations: 1, Tolerance: tight.Tolerance})
	if math.Abs(x[0]) > 1e-12 {
		t.Error(x)
	}
}

func TestUndefinedPointsAreAvoided(t *testing.T) {
	f := func(gradient, x []float64, _ float64) float64 {
		gradient[0] = 100 - 1/x[0]
		return 100*x[0] - math.Log(x[0])
	}
	x := []float64{0.9}
	cube(1, -1, 1).Minimize(f, x, tight)
	if math.Abs(x[0]-0.01) > 1e-8 {
		t.Error(x)
	}
	_, stop := cube(1, -1, 1).Minimize(f, []float64{-0.5}, tight)
	if stop != Undefined {
		t.Errorf("stop %d from an undefined start", stop)
	}
}

func TestReasonsToStop(t *testing.T) {
	for want, settings := range map[Stop]Settings{
		Converged:      tight,
		IterationLimit: {Iterations: 3, Tolerance: tight.Tolerance},
		Abandoned:      {Iterations: 99, Tolerance: tight.Tolerance, Abandon: func(_ []float64, value, _ float64) bool { return value < 1 }},
	} {
		_, stop := cube(2, -2, 2).Minimize(rosenbrock, []float64{-1.2, 1}, settings)
		if stop != want {
			t.Errorf("stop %d, want %d", stop, want)
		}
	}
}

// denseBFGS applies H ← (I - ρsyᵀ) H (I - ρysᵀ) + ρssᵀ for each pair, to the identity scaled by the last.
func denseBFGS(steps, changes [][]float64) *mat.Dense {
	n, last := len(steps[0]), len(steps)-1
	identity := mat.NewDiagDense(n, slices.Repeat([]float64{1}, n))
	var h mat.Dense
	h.Scale(floats.Dot(steps[last], changes[last])/floats.Dot(changes[last], changes[last]), identity)
	for i := range steps {
		s, y := mat.NewVecDense(n, steps[i]), mat.NewVecDense(n, changes[i])
		rho := 1 / mat.Dot(s, y)
		var v, product mat.Dense
		v.RankOne(identity, -rho, s, y)
		product.Product(&v, &h, v.T())
		h.RankOne(&product, rho, s, s)
	}
	return &h
}

func TestTwoLoopRecursionIsDenseBFGS(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	const n = 8
	a := positiveDefinite(random, n)
	origin := point{x: make([]float64, n), gradient: make([]float64, n)}
	var h inverseHessian
	var steps, changes [][]float64
	compare := func(when string) {
		v := normals(random, n)
		oldest := max(0, len(steps)-minPairs)
		want := times(denseBFGS(steps[oldest:], changes[oldest:]), v)
		h.apply(v)
		if !floats.EqualApprox(v, want, 1e-10) {
			t.Errorf("%s: %v, want %v", when, v, want)
		}
	}
	for range minPairs + 2 {
		s := normals(random, n)
		steps, changes = append(steps, s), append(changes, times(a, s))
		h.update(origin, point{x: s, gradient: times(a, s)}, make([]mask, n))
		compare("after an update")
	}

	negated := floats.ScaleTo(make([]float64, n), -1, steps[0])
	h.update(origin, point{x: steps[0], gradient: negated}, make([]mask, n))
	compare("after a step of negative curvature")

	h.removeVariable(3)
	for i := range steps {
		steps[i][3], changes[i][3] = 0, 0
	}
	compare("without a variable")
}

func TestDirectionLeavesActiveVariablesAlone(t *testing.T) {
	m := cube(2, 0, 1)
	origin := point{x: []float64{0, 0}, gradient: []float64{0, 0}}
	m.hessian.update(origin, point{x: []float64{1, 1}, gradient: []float64{3, 2}}, m.masks)
	copy(m.gradient, []float64{1, 1})
	m.projectGradient([]float64{0, 0.5})
	m.hessian.apply(m.direction)
	// What is left of the pair is a curvature of 2 in the free variable.
	if !slices.Equal(m.direction, []float64{0, -0.5}) {
		t.Error(m.direction)
	}
}
