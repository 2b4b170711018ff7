package cuefiles

import (
	"bytes"

	"go.yaml.in/yaml/v3"
)

// measureYAML counts each alias as all that it stands for. CUE's own limit misses merge keys and long strings.
func measureYAML(data []byte) (size extent, err error) {
	// Parsing takes memory too, so the signs that begin an item are counted first.
	signs := 0
	for _, sign := range []string{",", "[", "{", ": ", ":\n", ":\r", ":\t", "- ", "-\n", "-\r", "-\t", "? ", "?\n"} {
		signs += bytes.Count(data, []byte(sign))
	}
	if signs > maxEmbeddedItems {
		return size, errEmbeddedItems
	}
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	anchors := anchorExtents{}
	for {
		var document yaml.Node
		if decoder.Decode(&document) != nil {
			return size, nil // the end, or an error at which CUE stops too
		}
		size = size.plus(anchors.measure(&document))
	}
}

// anchorExtents remembers each anchor, so that measuring is linear where expanding is not.
type anchorExtents map[*yaml.Node]extent

func (a anchorExtents) measure(node *yaml.Node) extent {
	if node.Kind == yaml.AliasNode {
		size, complete := a[node.Alias]
		if !complete {
			return extent{depth: maxNesting + 1} // the anchor holds itself
		}
		return size
	}
	size := extent{items: 1, bytes: len(node.Value)}
	for _, child := range node.Content {
		size = size.plus(a.measure(child))
	}
	if node.Kind == yaml.MappingNode || node.Kind == yaml.SequenceNode {
		size.depth++
	}
	if node.Anchor != "" {
		a[node] = size
	}
	return size
}

// plus stops just past each limit, so that no count overflows.
func (e extent) plus(other extent) extent {
	return extent{
		items: min(e.items+other.items, maxEmbeddedItems+1),
		bytes: min(e.bytes+other.bytes, maxTotalSize+1),
		depth: max(e.depth, other.depth),
	}
}
