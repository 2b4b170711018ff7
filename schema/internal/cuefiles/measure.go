package cuefiles

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"cuelang.org/go/cue/build"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// An extent is what an embedded file grows to when CUE decodes it.
type extent struct {
	// items counts names and values.
	items, bytes, depth int
}

// encodingOf takes the type argument of @embed, such as "jsonschema+yaml", before the file's extension.
func encodingOf(name, declaredType string) build.Encoding {
	tags := strings.Split(declaredType, "+")
	// A type such as jsonschema makes JSON even of a .txt file.
	if extension := strings.TrimPrefix(filepath.Ext(name), "."); declaredType == "" || extension != "txt" {
		tags = append(tags, extension)
	}
	for _, tag := range tags {
		switch tag {
		case "text", "txt", "binary", "wasm":
			return build.Text
		case "yml":
			return build.YAML
		case "ndjson", "ldjson":
			return build.JSONL
		case "json", "jsonl", "yaml", "toml", "xml", "proto", "textproto", "textpb", "cue":
			return build.Encoding(tag)
		}
	}
	return build.JSON // as for a JSON Schema; CUE refuses a type that it does not know
}

// measure takes a small part of the memory that decoding would. It leaves errors of syntax to CUE.
func measure(data []byte, encoding build.Encoding) (extent, error) {
	if encoding == build.Text {
		return extent{items: 1}, nil
	}
	// CUE decodes in this way, so a file in UTF-16 is measured as it will be parsed.
	data, _, err := transform.Bytes(unicode.BOMOverride(unicode.UTF8.NewDecoder()), data)
	var size extent
	switch {
	case err != nil:
	case encoding == build.YAML:
		size, err = measureYAML(data)
	case encoding == build.XML:
		size = measureXML(data)
	case encoding == build.JSON, encoding == build.TOML, encoding == build.Protobuf:
		size = measureBrackets(string(data), encoding)
	default:
		err = fmt.Errorf("CUE embeds no file of the type %s: use JSON, YAML or TOML, or type=text", encoding)
	}
	if err == nil && size.depth > maxNesting {
		err = errNesting
	}
	return size, err
}

func measureXML(data []byte) (size extent) {
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for depth := 0; size.items <= maxEmbeddedItems && size.depth <= maxNesting; {
		token, err := decoder.RawToken()
		if err != nil {
			break
		}
		switch token := token.(type) {
		case xml.StartElement:
			depth++
			size.depth = max(size.depth, depth)
			size.items += 2 * (1 + len(token.Attr)) // a name and a value for each
		case xml.EndElement:
			depth = max(depth-1, 0)
		}
	}
	return size
}
