package datafile

import (
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // for systems that have no zones of their own

	flatbuffers "github.com/google/flatbuffers/go"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A speller turns a value that is not null into a field.
type speller = func(parquet.Value) field

// spellerOf words its error to follow the name of the column.
func spellerOf(stored parquet.Type, zone string) (speller, error) {
	var logical format.LogicalTypeValue
	if annotation := stored.LogicalType(); annotation != nil {
		logical = annotation.Value
	}
	switch logical := logical.(type) {
	case *format.DateType:
		return func(v parquet.Value) field { return dateField(time.Unix(int64(v.Int32())*secondsInDay, 0).UTC()) }, nil
	case *format.TimestampType:
		return timestampSpeller(logical.Unit.Value.Duration(), zone)
	case *format.DecimalType:
		return func(v parquet.Value) field { return decimalField(v, logical.Scale) }, nil
	case *format.IntType:
		if !logical.IsSigned {
			return unsignedField, nil
		}
	case *format.TimeType:
		return nil, errors.New("holds times of day, without dates")
	case nil, *format.StringType, *format.EnumType, *format.NullType:
	default:
		return nil, fmt.Errorf("is of the type %s, which is no number, date or text", stored)
	}
	if stored.Kind() == parquet.Int96 {
		return legacyTimestampSpeller(zone)
	}
	return plainField, nil
}

func plainField(v parquet.Value) field {
	switch v.Kind() {
	case parquet.Boolean:
		return field{raw: strconv.FormatBool(v.Boolean())}
	case parquet.Int32:
		return field{raw: strconv.Itoa(int(v.Int32())), kind: storedNumber}
	case parquet.Int64:
		return field{raw: strconv.FormatInt(v.Int64(), 10), kind: storedNumber}
	case parquet.Float:
		return floatField(float64(v.Float()), 32)
	case parquet.Double:
		return floatField(v.Double(), 64)
	}
	// No name is this long, and the mark keeps it from reading as a number.
	const longest = 1 << 10
	if content := v.ByteArray(); len(content) > longest {
		return field{raw: string(content[:longest]) + "..."}
	}
	return field{raw: string(v.ByteArray())}
}

// floatField takes NaN for an empty cell, as pandas does.
func floatField(x float64, bits int) field {
	if math.IsNaN(x) {
		return field{}
	}
	return numberField(x, bits)
}

func unsignedField(v parquet.Value) field {
	n := v.Uint64()
	if v.Kind() == parquet.Int32 {
		n = uint64(v.Uint32())
	}
	return field{raw: strconv.FormatUint(n, 10), kind: storedNumber}
}

func decimalField(v parquet.Value, scale int32) field {
	// A decimal of 76 digits, the widest in use, has 32 bytes.
	const widest = 32
	digits := plainField(v).raw
	if kind := v.Kind(); kind == parquet.ByteArray || kind == parquet.FixedLenByteArray {
		stored := v.ByteArray()
		if len(stored) > widest {
			return field{raw: "a decimal that is too long"}
		}
		whole := new(big.Int).SetBytes(stored)
		if len(stored) > 0 && stored[0] > math.MaxInt8 { // two's complement
			whole.Sub(whole, new(big.Int).Lsh(big.NewInt(1), uint(8*len(stored))))
		}
		digits = whole.String()
	}
	// Out of range it is infinite, and reads as no number.
	x, _ := strconv.ParseFloat(fmt.Sprintf("%se%d", digits, -int64(scale)), 64)
	return numberField(x, 64)
}

func timestampSpeller(unit time.Duration, zone string) (speller, error) {
	location, err := locationOf(zone)
	perSecond := int64(time.Second / unit)
	return func(v parquet.Value) field {
		return dateField(time.Unix(v.Int64()/perSecond, v.Int64()%perSecond*int64(unit)).In(location))
	}, err
}

// legacyTimestampSpeller reads what Spark and Impala write: nanoseconds of the day, and a Julian day.
func legacyTimestampSpeller(zone string) (speller, error) {
	const julian1970 = 2440588
	location, err := locationOf(zone)
	return func(v parquet.Value) field {
		words := v.Int96()
		nanoseconds := int64(words[1])<<32 | int64(words[0])
		return dateField(time.Unix((int64(words[2])-julian1970)*secondsInDay, nanoseconds).In(location))
	}, err
}

func locationOf(zone string) (*time.Location, error) {
	if offset, err := time.Parse("-07:00", zone); err == nil {
		_, seconds := offset.Zone()
		return time.FixedZone(zone, seconds), nil
	}
	location, err := time.LoadLocation(zone) // an empty one is UTC
	if err != nil || zone == "Local" {
		return nil, fmt.Errorf("has the unknown time zone %s", text.Quote(zone))
	}
	return location, nil
}

// arrowZones finds the time zones of columns in the Arrow schema that pandas, Polars and R store. Parquet itself
// keeps a timestamp in UTC, where midnight in Berlin falls on the day before. It panics on a damaged schema.
func arrowZones(encoded string) map[string]string {
	// These are the places of fields in Arrow's tables Message, Schema, Field and Timestamp.
	const messageHeader, schemaFields, fieldName, fieldTypeTag, fieldType, timestampZone = 2, 1, 0, 2, 3, 1
	const timestampTag = 10
	const wordBytes, continuation = 4, "\xff\xff\xff\xff"
	decoded, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil {
		panic(err)
	}
	message := []byte(strings.TrimPrefix(string(decoded), continuation))[wordBytes:]
	schema := flatTable{flatbuffers.Table{Bytes: message, Pos: flatbuffers.GetUOffsetT(message)}}.child(messageHeader)
	zones := map[string]string{}
	fields := schema.offset(schemaFields)
	for i := range min(schema.VectorLen(fields), maxColumns) {
		item := schema.Vector(fields) + flatbuffers.UOffsetT(i*wordBytes)
		column := flatTable{flatbuffers.Table{Bytes: message, Pos: schema.Indirect(item)}}
		if tag := column.offset(fieldTypeTag); tag != 0 && column.GetByte(column.Pos+tag) == timestampTag {
			zones[column.text(fieldName)] = column.child(fieldType).text(timestampZone)
		}
	}
	return zones
}

type flatTable struct{ flatbuffers.Table }

// offset is 0 for a field that is left out.
func (t flatTable) offset(place int) flatbuffers.UOffsetT {
	slot := (flatbuffers.VtableMetadataFields + place) * flatbuffers.SizeVOffsetT
	return flatbuffers.UOffsetT(t.Offset(flatbuffers.VOffsetT(slot)))
}

func (t flatTable) child(place int) (child flatTable) {
	t.Union(&child.Table, t.offset(place))
	return child
}

func (t flatTable) text(place int) string {
	if t.offset(place) == 0 {
		return ""
	}
	return t.String(t.Pos + t.offset(place))
}
