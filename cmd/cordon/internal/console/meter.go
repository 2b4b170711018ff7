package console

import (
	"fmt"
	"strings"
	"sync"
	"time"
)

const (
	redrawEvery = 100 * time.Millisecond
	// A log gets its first line after a second, and the rest ever more rarely.
	firstLineAfter = time.Second
	longestSilence = 30 * time.Second
	widestBar      = 30
	narrowestBar   = 8
)

// A Reading is how many steps are done, and how.
type Reading struct {
	Total, Cached, Computed, Failed int
	Writing                         bool
	// Solving says how far a long solve has come. It may hold a user's text.
	Solving string
}

func (r Reading) done() int { return r.Cached + r.Computed + r.Failed }

func (r Reading) String() string {
	text := fmt.Sprintf("%d/%d steps, %d cached", r.done(), r.Total, r.Cached)
	if r.Failed > 0 {
		text += fmt.Sprintf(", %d failed", r.Failed)
	}
	if r.Writing {
		text += "; writing reports"
	}
	if r.Solving != "" {
		text += "; " + OneLine(r.Solving)
	}
	return text
}

// A Meter shows progress: as a bar on a terminal, and as plain lines elsewhere.
type Meter struct {
	console       *Console
	start         time.Time
	stop, stopped chan struct{}

	mu              sync.Mutex
	reading, logged Reading
	nextLine        time.Duration
	// drawn is the width of the bar on the screen.
	drawn int
}

// StartMeter shows progress until Stop. Until then, print through Note alone.
func (c *Console) StartMeter() *Meter {
	m := &Meter{
		console: c, start: time.Now(), nextLine: firstLineAfter,
		stop: make(chan struct{}), stopped: make(chan struct{}),
	}
	go func() {
		defer close(m.stopped)
		ticker := time.NewTicker(redrawEvery)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				m.show(time.Since(m.start))
			case <-m.stop:
				return
			}
		}
	}()
	return m
}

// Set records a reading, which the next redraw shows.
func (m *Meter) Set(reading Reading) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.reading = reading
}

// Note prints a line that stays.
func (m *Meter) Note(text string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.erase()
	m.console.Line("%s", text)
}

// Stop erases the bar, or gives a log its last line.
func (m *Meter) Stop() {
	close(m.stop)
	<-m.stopped
	m.mu.Lock()
	defer m.mu.Unlock()
	m.erase()
	m.reading.Writing = false
	m.reading.Solving = ""
	if m.console.width == nil && m.reading != m.logged {
		m.log(time.Since(m.start))
	}
}

func (m *Meter) show(elapsed time.Duration) {
	m.mu.Lock()
	defer m.mu.Unlock()
	switch {
	case m.reading.Total == 0:
	case m.console.width != nil:
		// Writing in the last column makes some terminals wrap.
		room := m.console.width() - 1
		line := bar(m.reading, elapsed, room)
		width := columns(line)
		m.console.print("\r" + line + strings.Repeat(" ", max(min(m.drawn, room)-width, 0)))
		m.drawn = width
	case elapsed >= m.nextLine:
		m.log(elapsed)
		m.nextLine = elapsed + min(elapsed, longestSilence)
	}
}

func (m *Meter) log(elapsed time.Duration) {
	m.console.Line("[%s] %s", clock(elapsed), m.reading)
	m.logged = m.reading
}

func (m *Meter) erase() {
	if m.drawn > 0 {
		m.console.print("\r" + strings.Repeat(" ", m.drawn) + "\r")
		m.drawn = 0
	}
}

func bar(reading Reading, elapsed time.Duration, room int) string {
	text := clock(elapsed) + "  " + reading.String()
	width := min(room-columns(text)-1, widestBar)
	if width < narrowestBar {
		return cut(text, room)
	}
	filled := min(width*reading.done()/reading.Total, width)
	return strings.Repeat("█", filled) + strings.Repeat("░", width-filled) + " " + text
}

// firstWide is the first character that a terminal may draw two columns wide.
const firstWide = 0x1100

// columns errs on the wide side, since a line that wraps cannot be redrawn.
func columns(text string) (count int) {
	for _, r := range text {
		count++
		if r >= firstWide && r != '█' && r != '░' {
			count++
		}
	}
	return count
}

func cut(text string, room int) string {
	for i, r := range text {
		room -= columns(string(r))
		if room < 0 {
			return text[:i]
		}
	}
	return text
}

func clock(elapsed time.Duration) string {
	seconds := int(elapsed.Seconds())
	return fmt.Sprintf("%d:%02d", seconds/60, seconds%60)
}
