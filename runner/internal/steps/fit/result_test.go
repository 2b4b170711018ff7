package fit

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// fill gives every field a value of its own, so that one which is not stored shows.
func fill(value reflect.Value, next *int) {
	*next++
	switch value.Kind() {
	case reflect.Struct:
		for _, field := range value.Fields() {
			fill(field, next)
		}
	case reflect.Pointer:
		value.Set(reflect.New(value.Type().Elem()))
		fill(value.Elem(), next)
	case reflect.Slice:
		value.Set(reflect.MakeSlice(value.Type(), 2, 2))
		fill(value.Index(0), next)
		fill(value.Index(1), next)
	case reflect.Float64:
		value.SetFloat(float64(*next) / 3)
	case reflect.Int:
		value.SetInt(int64(*next))
	case reflect.Bool:
		value.SetBool(true)
	default:
		value.SetString(fmt.Sprint(*next))
	}
}

func spelled(found optimize.FitResult) string {
	posterior := found.Posterior
	found.Posterior = nil
	return fmt.Sprintf("%+v %+v", found, posterior)
}

func TestAFitIsStoredWhole(t *testing.T) {
	var full optimize.FitResult
	fill(reflect.ValueOf(&full).Elem(), new(int))
	full.Estimates[0].Low, full.Posterior.Marginals[1].RHat = math.NaN(), math.Inf(1)
	for _, found := range []optimize.FitResult{full, {Status: optimize.OK, LogLikelihood: math.Inf(-1)}} {
		payload, err := step.Encode(stored(found))
		if err != nil {
			t.Fatal(err)
		}
		read, err := Kind.Decode(payload, true)
		if err != nil {
			t.Fatal(err)
		}
		if got, want := spelled(read.(*Result).Fitted()), spelled(found); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
