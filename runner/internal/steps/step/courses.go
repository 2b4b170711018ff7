package step

import (
	"encoding/binary"

	"github.com/cordon-sim/cordon/model"
)

// CoursesInput names each input that holds what planners did in some worlds of a study.
const CoursesInput = "courses"

// A Course is what was done in one world, or else why nothing could be.
type Course struct {
	Strategy model.Strategy
	Failure  string
}

// CoursesValue encodes the courses of consecutive worlds, from the one with the number first.
func CoursesValue(first int, courses []Course) Value {
	data := binary.LittleEndian.AppendUint32(nil, uint32(first))
	for _, course := range courses {
		data = appendBytes(data, []byte(course.Failure))
		data = appendBytes(data, StrategyValue(course.Strategy).data)
	}
	return NewValue(data)
}

// Courses decodes every CoursesInput, by the number of the world. Several planners may each have one there.
func (inputs Inputs) Courses() map[int][]Course {
	courses := map[int][]Course{}
	for _, input := range inputs {
		if input.Name != CoursesInput {
			continue
		}
		world := int(binary.LittleEndian.Uint32(input.Value.data))
		for data := input.Value.data[countBytes:]; len(data) > 0; world++ {
			failure, rest := cutBytes(data)
			strategy, rest := cutBytes(rest)
			courses[world] = append(courses[world], Course{decodeStrategies(strategy)[0], string(failure)})
			data = rest
		}
	}
	return courses
}

func appendBytes(data, part []byte) []byte {
	return append(binary.LittleEndian.AppendUint32(data, uint32(len(part))), part...)
}

func cutBytes(data []byte) (part, rest []byte) {
	end := countBytes + int(binary.LittleEndian.Uint32(data))
	return data[countBytes:end], data[end:]
}
