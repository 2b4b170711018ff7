package golden

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

const italysSeries = "dpc-covid19-ita-andamento-nazionale.csv"

func readsItalysSeries(b block) bool {
	return b.language == "cue" && strings.Contains(b.text, italysSeries)
}

// TestThePageOnItalyVets uses invented rows in the layout of the published file, on which .ci/run runs the page.
func TestThePageOnItalyVets(t *testing.T) {
	t.Parallel()
	const days = 20
	var rows strings.Builder
	rows.WriteString("data,stato,terapia_intensiva,deceduti,note\n")
	first := time.Date(2020, time.February, 24, 18, 0, 0, 0, time.UTC)
	for day := range days {
		fmt.Fprintf(&rows, "%s,ITA,%d,%d,\n", first.AddDate(0, 0, day).Format("2006-01-02T15:04:05"), 20+10*day, day*day)
	}

	blocks := readPage(filepath.Join(root, "docs", "italy.md")).blocks
	example := slices.IndexFunc(blocks, readsItalysSeries)
	if example < 0 {
		t.Fatalf("docs/italy.md has no example that reads %s", italysSeries)
	}
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, italysSeries), rows.String())
	writeFile(t, filepath.Join(dir, "italy.cue"), blocks[example].text)
	cordon(t, dir, "vet", "italy.cue").exits(t, 0)
}
