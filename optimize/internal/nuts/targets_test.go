package nuts

import (
	"math"
	"testing"
)

// A known is a target with the means and sds of some quantities.
type known struct {
	name       string
	target     Target
	start      []float64
	covariance []float64
	// quantities turns a draw into them, in place. Without it they are the coordinates.
	quantities func(x []float64)
	means, sds []float64
}

// chained is a normal distribution around 3 sds in which each coordinate has the correlation rho with the next.
func chained(name string, rho float64, sds ...float64) known {
	k := known{name: name, sds: sds}
	for i, sd := range sds {
		k.means, k.start = append(k.means, 3*sd), append(k.start, 3*sd)
		for j, other := range sds {
			k.covariance = append(k.covariance, sd*other*math.Pow(rho, math.Abs(float64(i-j))))
		}
	}
	k.target = func(gradient, x []float64) float64 {
		first := x[0]/sds[0] - 3
		logDensity := -first * first / 2
		gradient[0] = -first / sds[0]
		for i := 1; i < len(x); i++ {
			miss := x[i]/sds[i] - 3 - rho*(x[i-1]/sds[i-1]-3)
			pull := miss / (1 - rho*rho)
			logDensity -= miss * pull / 2
			gradient[i] = -pull / sds[i]
			gradient[i-1] += rho * pull / sds[i-1]
		}
		return logDensity
	}
	return k
}

func (k known) from(name string, covariance []float64) known {
	k.name, k.covariance = name, covariance
	return k
}

var (
	badlyScaled = chained("correlated and badly scaled", 0.9999, 1e-4, 1, 1e4)
	// skewed is gamma distributions of the shapes 0.5, 2 and 9, through their logarithms.
	skewed = known{
		name: "skewed", start: []float64{0, 0, 0},
		target: func(gradient, x []float64) (logDensity float64) {
			for i, shape := range [...]float64{0.5, 2, 9} {
				logDensity += shape*x[i] - math.Exp(x[i])
				gradient[i] = shape - math.Exp(x[i])
			}
			return logDensity
		},
		quantities: func(x []float64) { x[0], x[1], x[2] = math.Exp(x[0]), math.Exp(x[1]), math.Exp(x[2]) },
		means:      []float64{0.5, 2, 9}, sds: []float64{math.Sqrt(0.5), math.Sqrt2, 3},
	}
	// bounded is the beta distributions (1, 1) and (1, 9), through their logits.
	bounded = known{
		name: "bounded", start: []float64{0, 0},
		target: func(gradient, x []float64) (logDensity float64) {
			for i, b := range [...]float64{1, 9} {
				logDensity += x[i] - (1+b)*math.Log1p(math.Exp(x[i]))
				gradient[i] = 1 - (1+b)*logistic(x[i])
			}
			return logDensity
		},
		quantities: func(x []float64) { x[0], x[1] = logistic(x[0]), logistic(x[1]) },
		means:      []float64{0.5, 0.1}, sds: []float64{math.Sqrt(1.0 / 12), math.Sqrt(9.0 / 1100)},
	}
	// heavyTailed is Student's t with 3 degrees of freedom, which its distribution function makes uniform.
	heavyTailed = known{
		name: "heavy-tailed", start: []float64{0},
		target: func(gradient, x []float64) float64 {
			gradient[0] = -4 * x[0] / (3 + x[0]*x[0])
			return -2 * math.Log(3+x[0]*x[0])
		},
		quantities: func(x []float64) {
			u := x[0] / math.Sqrt(3)
			x[0] = 0.5 + (u/(1+u*u)+math.Atan(u))/math.Pi
		},
		means: []float64{0.5}, sds: []float64{math.Sqrt(1.0 / 12)},
	}
	// curved has y = x²/2 + noise of sd 0.5.
	curved = known{
		name: "curved", start: []float64{0, 0}, covariance: []float64{1, 0, 0, 0.25},
		target: func(gradient, x []float64) float64 {
			miss := x[1] - x[0]*x[0]/2
			gradient[0], gradient[1] = -x[0]+4*miss*x[0], -4*miss
			return -x[0]*x[0]/2 - 2*miss*miss
		},
		means: []float64{0, 0.5}, sds: []float64{1, math.Sqrt(0.75)},
	}
	// walled is a half-normal and a uniform distribution, with NaN all around.
	walled = known{
		name: "walled", start: []float64{1, 0.5},
		target: func(gradient, x []float64) float64 {
			if x[0] < 0 || x[1] < 0 || x[1] > 1 {
				return math.NaN()
			}
			gradient[0], gradient[1] = -x[0], 0
			return -x[0] * x[0] / 2
		},
		means: []float64{math.Sqrt(2 / math.Pi), 0.5}, sds: []float64{math.Sqrt(1 - 2/math.Pi), math.Sqrt(1.0 / 12)},
	}
)

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// funnel is Neal's: the first coordinate is the logarithm of the others' variance.
func funnel(gradient, x []float64) float64 {
	logDensity, precision := -x[0]*x[0]/18, math.Exp(-x[0])
	gradient[0] = -x[0] / 9
	for i := 1; i < len(x); i++ {
		logDensity -= (x[i]*x[i]*precision + x[0]) / 2
		gradient[0] += (x[i]*x[i]*precision - 1) / 2
		gradient[i] = -x[i] * precision
	}
	return logDensity
}

// run makes four chains, and returns the draws by quantity and chain, and the sums of the chains' counts.
func (k known) run(t testing.TB, settings Settings) (draws [][][]float64, total Chain) {
	t.Helper()
	n := len(k.start)
	draws = make([][][]float64, n)
	settings.Start, settings.Covariance = k.start, k.covariance
	for c := range 4 {
		settings.Seed[1] = uint64(c)
		chain, err := Sample(t.Context(), k.target, settings)
		if err != nil {
			t.Fatal(err)
		}
		for i := range draws {
			draws[i] = append(draws[i], nil)
		}
		for rest := chain.Draws; len(rest) > 0; rest = rest[n:] {
			if k.quantities != nil {
				k.quantities(rest)
			}
			for i := range draws {
				draws[i][c] = append(draws[i][c], rest[i])
			}
		}
		total.Gradients += chain.Gradients
		total.Transitions += chain.Transitions
		total.Divergent += chain.Divergent
		total.Saturated += chain.Saturated
	}
	return draws, total
}
