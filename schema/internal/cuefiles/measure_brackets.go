package cuefiles

import (
	"strings"

	"cuelang.org/go/cue/build"
)

// measureBrackets measures JSON, TOML or Protocol Buffers by their brackets, strings and words.
func measureBrackets(source string, encoding build.Encoding) (size extent) {
	// dots counts those in one key: a.b.c nests in TOML as brackets do.
	depth, dots := 0, 0
	for source != "" {
		length := 1
		switch first := source[0]; {
		case first == '#' && encoding == build.TOML, strings.HasPrefix(source, "//"):
			length = lengthBefore(source, "\n")
		case strings.HasPrefix(source, "/*"):
			length = lengthBefore(source, "*/")
		case strings.IndexByte(",:=;\n", first) >= 0:
			dots = 0
		case strings.IndexByte(" \t\r", first) >= 0:
		case strings.IndexByte("]})", first) >= 0:
			depth = max(depth-1, 0)
		case strings.IndexByte("[{(", first) >= 0:
			depth++
			size.items++
		case first == '"', first == '\'':
			length = stringLength(source, encoding)
			size.items++
		default:
			length = wordLength(source)
			dots += strings.Count(source[:length], ".")
			size.items += wordItems(source[:length])
		}
		size.depth = max(size.depth, depth+max(dots-1, 0))
		source = source[length:]
	}
	return size
}

func lengthBefore(source, end string) int {
	before, _, _ := strings.Cut(source[1:], end)
	return 1 + len(before)
}

func wordLength(source string) int {
	if end := strings.IndexAny(source[1:], ",:=; \t\r\n[]{}()\"'#/"); end >= 0 {
		return 1 + end
	}
	return len(source)
}

// wordItems is 1 for a number such as -1.5e-3. It is more for a dotted key, or a sum, which CUE would parse in JSON.
func wordItems(word string) int {
	const signsInNumber = 3
	signs := 0
	for _, r := range word {
		if strings.ContainsRune(".+-*&|<>!?", r) {
			signs++
		}
	}
	if signs <= signsInNumber && strings.IndexAny(word, "+-0123456789") == 0 {
		return 1
	}
	return 1 + signs
}

// stringLength is that of the quoted string with which source begins.
func stringLength(source string, encoding build.Encoding) int {
	quote := source[:1]
	if triple := strings.Repeat(quote, len(`"""`)); strings.HasPrefix(source, triple) {
		quote = triple
	}
	escapes := quote[0] == '"' || encoding != build.TOML
	for i := len(quote); i < len(source); i++ {
		switch {
		case strings.HasPrefix(source[i:], quote):
			// The text of a TOML string in three quotes may itself end in a quote.
			return len(source) - len(strings.TrimLeft(source[i:], quote))
		case source[i] == '\n' && len(quote) == 1:
			return i
		case source[i] == '\\' && escapes:
			i++
		}
	}
	return len(source)
}
