// Package pattern matches Lua 5.1's string patterns. Unlike gopher-lua's
// matcher it knows %f, and it can be interrupted.
package pattern

import (
	"errors"
	"fmt"
	"strings"
)

const (
	// MaxLength bounds a pattern, and with it the depth of the search.
	MaxLength   = 10_000
	maxCaptures = 32
)

// set is a set of bytes.
type set [4]uint64

func (s *set) has(b byte) bool { return s[b>>6]>>(b&63)&1 != 0 }

func (s *set) addRange(first, last byte) {
	for b := int(first); b <= int(last); b++ {
		s[b>>6] |= 1 << (b & 63)
	}
}

func (s *set) add(other set, inverted bool) {
	for i, bits := range other {
		if inverted {
			bits = ^bits
		}
		s[i] |= bits
	}
}

// classRanges gives the class %letter as pairs of first and last bytes, or "".
func classRanges(letter byte) string {
	switch letter {
	case 'a':
		return "azAZ"
	case 'c':
		return "\x00\x1f\x7f\x7f"
	case 'd':
		return "09"
	case 'l':
		return "az"
	case 'p':
		return "!/:@[`{~"
	case 's':
		return "\t\r  "
	case 'u':
		return "AZ"
	case 'w':
		return "azAZ09"
	case 'x':
		return "09afAF"
	case 'z':
		return "\x00\x00"
	}
	return ""
}

// addEscaped adds what %b stands for: a class, its complement, or b itself.
func (s *set) addEscaped(b byte) {
	ranges := classRanges(b | 0x20)
	if ranges == "" {
		s.addRange(b, b)
		return
	}
	var class set
	for i := 0; i < len(ranges); i += 2 {
		class.addRange(ranges[i], ranges[i+1])
	}
	s.add(class, b&0x20 == 0)
}

type kind byte

const (
	one      kind = iota // a byte of the set
	optional             // ?
	longest              // *
	shortest             // -
	openCapture
	closeCapture
	position  // ()
	reference // %1
	balanced  // %bxy
	frontier  // %f[set]
	atEnd     // $
)

type item struct {
	bytes       set
	kind        kind
	capture     uint8
	open, close byte
}

// Pattern is a compiled pattern, with the captures of its latest match.
type Pattern struct {
	Anchored bool // it began with ^
	Captures []Capture

	items   []item
	subject string
	poll    func()
	work    int
}

// Capture is subject[Start:End], or for "()" just the place Start.
type Capture struct {
	Start, End int
	IsPosition bool
}

// IsPlain reports whether text matches only itself.
func IsPlain(text string) bool { return !strings.ContainsAny(text, "^$*+?.([%-") }

// Compile reads a pattern. Matching calls poll now and then, which may panic.
func Compile(text string, poll func()) (*Pattern, error) {
	if len(text) > MaxLength {
		return nil, fmt.Errorf("the pattern is longer than the limit of %d bytes", MaxLength)
	}
	p := &Pattern{poll: poll, items: make([]item, 0, min(len(text), 8))}
	text, p.Anchored = strings.CutPrefix(text, "^")
	var open []uint8
	for text != "" {
		var err error
		switch {
		case text[0] == '(':
			if len(p.Captures) == maxCaptures {
				return nil, errors.New("too many captures")
			}
			next := item{kind: openCapture, capture: uint8(len(p.Captures))}
			if text = text[1:]; strings.HasPrefix(text, ")") {
				next.kind, text = position, text[1:]
			} else {
				open = append(open, next.capture)
			}
			p.items = append(p.items, next)
			p.Captures = append(p.Captures, Capture{IsPosition: next.kind == position})
		case text[0] == ')':
			if len(open) == 0 {
				return nil, errors.New("invalid pattern capture")
			}
			p.items = append(p.items, item{kind: closeCapture, capture: open[len(open)-1]})
			open, text = open[:len(open)-1], text[1:]
		case text == "$":
			p.items, text = append(p.items, item{kind: atEnd}), ""
		case len(text) > 1 && text[0] == '%' && strings.IndexByte("bf0123456789", text[1]) >= 0:
			text, err = p.addSpecial(text[1], text[2:], open)
		default:
			text, err = p.addRepeated(text)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(open) > 0 {
		return nil, errors.New("unfinished capture")
	}
	return p, nil
}

// addSpecial reads what follows %b, %f or %digit, and returns the rest of text.
func (p *Pattern) addSpecial(letter byte, text string, open []uint8) (string, error) {
	switch letter {
	case 'b':
		if len(text) < 2 {
			return "", errors.New("unbalanced pattern")
		}
		p.items = append(p.items, item{kind: balanced, open: text[0], close: text[1]})
		return text[2:], nil
	case 'f':
		if !strings.HasPrefix(text, "[") {
			return "", errors.New("missing '[' after '%f' in pattern")
		}
		bytes, rest, err := readSet(text)
		p.items = append(p.items, item{kind: frontier, bytes: bytes})
		return rest, err
	}
	capture := letter - '1'
	if int(capture) >= len(p.Captures) || strings.IndexByte(string(open), capture) >= 0 {
		return "", errors.New("invalid capture index")
	}
	p.items = append(p.items, item{kind: reference, capture: capture})
	return text, nil
}

// addRepeated reads a set and the ?, *, + or - after it.
func (p *Pattern) addRepeated(text string) (string, error) {
	bytes, rest, err := readSet(text)
	next := item{bytes: bytes}
	if rest != "" {
		switch rest[0] {
		case '?':
			next.kind = optional
		case '-':
			next.kind = shortest
		case '*':
			next.kind = longest
		case '+':
			p.items = append(p.items, next)
			next.kind = longest
		}
		if next.kind != one {
			rest = rest[1:]
		}
	}
	p.items = append(p.items, next)
	return rest, err
}

func readSet(text string) (bytes set, rest string, err error) {
	switch text[0] {
	case '.':
		bytes.add(set{}, true)
	case '%':
		if len(text) < 2 {
			return bytes, "", errors.New("malformed pattern (ends with '%')")
		}
		bytes.addEscaped(text[1])
		return bytes, text[2:], nil
	case '[':
		return readBrackets(text[1:])
	default:
		bytes.addRange(text[0], text[0])
	}
	return bytes, text[1:], nil
}

func readBrackets(text string) (bytes set, rest string, err error) {
	text, inverted := strings.CutPrefix(text, "^")
	var listed set
	for i := 0; i < len(text); i++ {
		switch {
		case text[i] == ']' && i > 0:
			bytes.add(listed, inverted)
			return bytes, text[i+1:], nil
		case text[i] == '%' && i+1 < len(text):
			i++
			listed.addEscaped(text[i])
		case i+2 < len(text) && text[i+1] == '-' && text[i+2] != ']':
			listed.addRange(text[i], text[i+2])
			i += 2
		default:
			listed.addRange(text[i], text[i])
		}
	}
	return bytes, "", errors.New("malformed pattern (missing ']')")
}
