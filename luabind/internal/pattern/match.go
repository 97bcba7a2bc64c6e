package pattern

import "strings"

// workPerPoll is about how many bytes are looked at between two polls.
const workPerPoll = 1 << 14

// Find returns the first match that starts at or after from.
func (p *Pattern) Find(subject string, from int) (start, end int, found bool) {
	p.subject = subject
	for start = from; start <= len(subject); start++ {
		if end = p.match(p.items, start); end >= 0 {
			return start, end, true
		}
		if p.Anchored {
			break
		}
	}
	return 0, 0, false
}

func (p *Pattern) spend(work int) {
	if p.work += work; p.work > workPerPoll {
		p.work = 0
		p.poll()
	}
}

func (p *Pattern) accepts(next *item, at int) bool {
	return at < len(p.subject) && next.bytes.has(p.subject[at])
}

// match returns where items end if they match at this place, or else -1. A path
// that fails need not undo its captures, as one that succeeds sets them all.
func (p *Pattern) match(items []item, at int) int {
	for ; len(items) > 0 && at >= 0; items = items[1:] {
		p.spend(1)
		switch next := &items[0]; next.kind {
		case one:
			if !p.accepts(next, at) {
				return -1
			}
			at++
		case optional, longest:
			return p.matchLongest(next, items[1:], at)
		case shortest:
			for ; ; at++ {
				if end := p.match(items[1:], at); end >= 0 || !p.accepts(next, at) {
					return end
				}
			}
		case openCapture, position:
			p.Captures[next.capture].Start = at
		case closeCapture:
			p.Captures[next.capture].End = at
		case reference:
			at = p.skipCopy(p.Captures[next.capture], at)
		case balanced:
			at = p.skipBalanced(next, at)
		case frontier:
			if next.bytes.has(p.byteAt(at-1)) || !next.bytes.has(p.byteAt(at)) {
				return -1
			}
		case atEnd:
			if at != len(p.subject) {
				return -1
			}
		}
	}
	return at
}

func (p *Pattern) matchLongest(repeated *item, rest []item, at int) int {
	stop := at
	for p.accepts(repeated, stop) && (repeated.kind == longest || stop == at) {
		stop++
	}
	p.spend(stop - at)
	for ; stop >= at; stop-- {
		if end := p.match(rest, stop); end >= 0 {
			return end
		}
	}
	return -1
}

// byteAt is 0 outside the subject.
func (p *Pattern) byteAt(at int) byte {
	if at < 0 || at >= len(p.subject) {
		return 0
	}
	return p.subject[at]
}

func (p *Pattern) skipCopy(capture Capture, at int) int {
	if capture.IsPosition {
		return -1
	}
	text := p.subject[capture.Start:capture.End]
	if p.spend(len(text)); !strings.HasPrefix(p.subject[at:], text) {
		return -1
	}
	return at + len(text)
}

func (p *Pattern) skipBalanced(pair *item, at int) int {
	if at == len(p.subject) || p.subject[at] != pair.open {
		return -1
	}
	for depth := 1; at+1 < len(p.subject); {
		p.spend(1)
		switch at++; p.subject[at] {
		case pair.close:
			if depth--; depth == 0 {
				return at + 1
			}
		case pair.open:
			depth++
		}
	}
	return -1
}

// Size is about how many bytes p takes.
func (p *Pattern) Size() int { return 128 + 40*cap(p.items) + 24*cap(p.Captures) }
