package sampling

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

func TestQuantilesAreSciPys(t *testing.T) {
	levels := [...]float64{0x1p-40, 0.025, 0.5, 0.8, 1 - 0x1p-40}
	for _, c := range []struct {
		d    Distribution
		want [len(levels)]float64
	}{
		{Distribution{Kind: LogUniform, Min: 0.001, Max: 70}, [...]float64{0.00100000000001015, 0.00132168344745556, 0.264575131106459, 7.51758646650046, 69.9999999992897}},
		{Distribution{Kind: Exponential, Mean: 0.2}, [...]float64{1.81898940354668e-13, 0.00506356159685798, 0.138629436111989, 0.32188758248682, 5.54517744447956}},
		{Distribution{Kind: Gamma, Shape: 0.001, Mean: 1}, [...]float64{0, 0, 5.24420640827497e-299, 6.91293435418466e-95, 17885.7932547564}},
		{Distribution{Kind: Gamma, Shape: 0.1, Mean: 3}, [...]float64{7.05553139602514e-120, 1.73751307365644e-15, 0.0178017331338069, 2.0816964971992, 678.851847206165}},
		{Distribution{Kind: Gamma, Shape: 1, Mean: 2}, [...]float64{1.81898940354668e-12, 0.0506356159685798, 1.38629436111989, 3.2188758248682, 55.4517744447956}},
		{Distribution{Kind: Gamma, Shape: 4.5, Mean: 7}, [...]float64{0.00791467792689135, 2.10030294442917, 6.4888698717523, 9.52166869876994, 59.2777885473835}},
		{Distribution{Kind: Gamma, Shape: 900, Mean: 2}, [...]float64{1.56556237487064, 1.87145308554113, 1.9992593080521, 2.05588116079995, 2.5064943226941}},
		{Distribution{Kind: Gamma, Shape: 1e5, Mean: 5}, [...]float64{4.88937591700839, 4.96905763318724, 4.99998333334321, 5.01330231564699, 5.11224640940828}},
		{Distribution{Kind: Beta, A: 0.01, B: 1}, [...]float64{0, 6.22301527786118e-161, 7.8886090522101e-31, 2.0370359763345e-10, 0.999999999909051}},
		{Distribution{Kind: Beta, A: 0.5, B: 0.5}, [...]float64{2.04098635353729e-24, 0.00154133313343601, 0.5, 0.904508497187474, 1}},
		{Distribution{Kind: Beta, A: 2, B: 5}, [...]float64{2.46237730520494e-07, 0.0432718682927417, 0.26444998329566, 0.422447524846272, 0.997268962339654}},
		{Distribution{Kind: Beta, A: 500, B: 2}, [...]float64{0.939569402532494, 0.988929562823385, 0.996652272927206, 0.998354225238661, 0.999999997305294}},
		{Distribution{Kind: Beta, A: 3, B: 0.05}, [...]float64{0.000370090474729995, 0.800559680784755, 0.999999780650333, 0.999999999999998, 1}},
		{Distribution{Kind: Beta, A: 40, B: 1e+07}, [...]float64{1.00709460293094e-06, 2.85764898867199e-06, 3.9667008986132e-06, 4.52024839575997e-06, 1.01903951225041e-05}},
		{Distribution{Kind: Beta, A: 1e5, B: 1e5}, [...]float64{0.49212091092127, 0.497808701431692, 0.5, 0.500940961487853, 0.50787908907873}},
		{Distribution{Kind: Beta, A: 1e5, B: 1e9}, [...]float64{9.77778487726917e-05, 9.93712463373772e-05, 9.99896677667473e-05, 0.00010025600742562, 0.000102234590022712}},
	} {
		for i, p := range levels {
			near(t, fmt.Sprint(c.d, p), c.d.Quantile(p), c.want[i], 1e-8*c.want[i]+1e-300)
		}
	}
}

func TestQuantilesRiseForEveryShape(t *testing.T) {
	shapes := []float64{leastShape, 0.01, 1, 30, narrowestShape, greatestShape}
	for _, a := range shapes {
		for _, b := range shapes {
			for _, d := range []Distribution{{Kind: Gamma, Shape: a, Mean: b}, {Kind: Beta, A: a, B: b}} {
				previous := 0.0
				for _, p := range []float64{1e-300, 1e-15, 1e-3, 0.3, 0.49, 0.51, 0.9, 1 - 1e-9, 1 - 1e-15} {
					x := d.Quantile(p)
					if d.Validate() == nil && !(x >= previous-1e-300 && x < math.Inf(1)) {
						t.Errorf("%v at %g: %g follows %g", d, p, x, previous)
					}
					previous = x
				}
			}
		}
	}
}

func TestQuadratureCopesWithPolesAndDecades(t *testing.T) {
	for _, c := range []struct {
		d      Distribution
		moment func(k float64) float64
	}{
		{Distribution{Kind: Beta, A: 0.1, B: 0.3}, func(k float64) float64 {
			return math.Gamma(0.1+k) / math.Gamma(0.1) * math.Gamma(0.4) / math.Gamma(0.4+k)
		}},
		{Distribution{Kind: Gamma, Shape: 0.2, Mean: 0.2, High: new(200.0)}, func(k float64) float64 { return math.Gamma(0.2+k) / math.Gamma(0.2) }},
		{Distribution{Kind: LogUniform, Min: 1e-30, Max: 1}, func(k float64) float64 { return 1 / (k * 30 * math.Ln10) }},
	} {
		points, weights := Quadrature([]Distribution{c.d})
		for k := 1.0; k <= 3; k++ {
			sum := 0.0
			for i, point := range points {
				sum += weights[i] * math.Pow(point[0], k)
			}
			near(t, fmt.Sprint(c.d, k), sum/c.moment(k), 1, 1e-7)
		}
	}
}

func TestALogGridIsEvenInTheLogarithm(t *testing.T) {
	axis := Distribution{Kind: LogUniform, Min: 1e-4, Max: 1000, Low: new(0.1)}
	for _, want := range [][]float64{{10}, {0.1, 1000}, {0.1, 1, 10, 100, 1000}} {
		point, got := Design{Axes: []Distribution{axis}, Grid: len(want)}.Points(), make([]float64, len(want))
		for i := range got {
			point(got[i:], i)
		}
		if !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestGammaAndBetaPointsAllocateNothing(t *testing.T) {
	point, dst := Design{Axes: []Distribution{bounded["gamma"], bounded["beta"]}}.Points(), make([]float64, 2)
	if n := testing.AllocsPerRun(10, func() { point(dst, 5) }); n > 0 {
		t.Errorf("%g allocations", n)
	}
}
