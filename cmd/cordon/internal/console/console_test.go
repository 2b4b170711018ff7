package console

import (
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"
	"unicode/utf8"
)

func TestOnlyPaintReachesTheTerminal(t *testing.T) {
	var out strings.Builder
	c := &Console{w: &out, colour: true}
	c.Line("%s %s %s", c.Paint(Red, "a\nb"), "\x1b[2J\u202e", errors.New("one\n\ttwo\r"))
	if want := "\x1b[1;31ma\\nb\x1b[0m \\x1b[2J\\u202e one\n\ttwo\\r\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}

func TestALogGetsFewPlainLines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		m := New(&out).StartMeter()
		m.Set(Reading{Total: 9, Cached: 2, Computed: 1})
		time.Sleep(5050 * time.Millisecond)
		m.Note("submitted")
		m.Set(Reading{Total: 9, Cached: 2, Computed: 6, Failed: 1, Writing: true})
		m.Stop()
		want := "[0:01] 3/9 steps, 2 cached\n[0:02] 3/9 steps, 2 cached\n[0:04] 3/9 steps, 2 cached\n" +
			"submitted\n[0:05] 9/9 steps, 2 cached, 1 failed\n"
		if out.String() != want {
			t.Errorf("got %q, want %q", out.String(), want)
		}
	})
}

func TestATerminalGetsABarThatIsErased(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		m := (&Console{w: &out, width: func() int { return 37 }}).StartMeter()
		m.Set(Reading{Total: 4, Computed: 2})
		time.Sleep(150 * time.Millisecond)
		m.Stop()
		if want := "\r█████░░░░░ 0:00  2/4 steps, 0 cached\r" + strings.Repeat(" ", 36) + "\r"; out.String() != want {
			t.Errorf("got %q, want %q", out.String(), want)
		}
	})
}

func TestTheBarFitsAnyWidth(t *testing.T) {
	for room := range 120 {
		if line := bar(Reading{Total: 756, Computed: 800, Writing: true}, time.Hour, room); utf8.RuneCountInString(line) > room {
			t.Errorf("%q is wider than %d", line, room)
		}
	}
}

func TestASolveShowsOnOneLine(t *testing.T) {
	reading := Reading{Total: 2, Solving: "best 3 (東京\x1b: optimal)"}
	if want := `0/2 steps, 0 cached; best 3 (東京\x1b: optimal)`; reading.String() != want {
		t.Errorf("got %q, want %q", reading, want)
	}
	for room := range 120 {
		line := bar(reading, time.Hour, room)
		wide := strings.Count(line, "東") + strings.Count(line, "京")
		if !utf8.ValidString(line) || utf8.RuneCountInString(line)+wide > room {
			t.Errorf("%q does not fit in %d columns", line, room)
		}
	}
}
