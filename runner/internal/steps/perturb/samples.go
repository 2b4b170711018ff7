package perturb

import (
	"context"
	"slices"
)

// batchRows is how many samples go to the model at once: enough to hide the cost of a
// call, and few enough that their parameters stay in the processor's cache.
const batchRows = 512

func (t trial) samplePoints() []float64 {
	axes := len(t.Variation.Axes)
	points := make([]float64, t.Count*axes)
	for i := range t.Count {
		t.pointAt(points[i*axes:], t.First+i)
	}
	return points
}

func (t trial) samples(ctx context.Context) (*Result, error) {
	points := t.samplePoints()
	result, err := t.measure(ctx, points, t.Count)
	if err != nil {
		return nil, err
	}
	result.Points = points
	return result, nil
}

func (t trial) sobol(ctx context.Context) (*Result, error) {
	return t.measure(ctx, t.sobolPoints(), t.Count*(len(t.Variation.Axes)+2))
}

// sobolPoints are, for each sample, the points A and B, and then A with each coordinate from B.
func (t trial) sobolPoints() []float64 {
	axes := len(t.Variation.Axes)
	pointAt := t.design().Points()
	partnerAt := t.design().Partner()
	a, b := make([]float64, axes), make([]float64, axes)
	points := make([]float64, 0, t.Count*(axes+2)*axes)
	for i := range t.Count {
		pointAt(a, t.First+i)
		partnerAt(b, t.First+i)
		points = append(points, a...)
		points = append(points, b...)
		for axis := range axes {
			points = append(points, a...)
			points[len(points)-axes+axis] = b[axis]
		}
	}
	return points
}

// measure returns the metrics at each of count points. A point that fails is listed, and stops no other.
func (t trial) measure(ctx context.Context, points []float64, count int) (*Result, error) {
	if t.Reviewed {
		return t.measureCourses(ctx, points, count)
	}
	axes := len(t.Variation.Axes)
	width := len(t.model.Parameters())
	metrics := len(t.model.Metrics())
	result := newResult()
	result.Samples = make([]float64, count*metrics)
	parameters := make([]float64, min(count, batchRows)*width)
	earliest := count
	for from := 0; from < count; from += batchRows {
		rows := min(batchRows, count-from)
		for i := range rows {
			t.follow(parameters[i*width:(i+1)*width], points[(from+i)*axes:(from+i+1)*axes])
		}
		failed := func(sample int, err error) {
			result.FailedSamples = append(result.FailedSamples, from+sample)
			if from+sample < earliest {
				earliest = from + sample
				result.Reason = err.Error()
			}
		}
		dst := result.Samples[from*metrics : (from+rows)*metrics]
		if err := t.model.Sample(ctx, t.grid, t.strategy, dst, parameters[:rows*width], rows, failed); err != nil {
			return nil, err
		}
	}
	slices.Sort(result.FailedSamples)
	return result, nil
}
