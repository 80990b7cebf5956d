package table

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/divert-gis/divert/internal/problem"
)

// marks is a set of decimal marks.
type marks uint8

const (
	pointMark marks = 1 << iota
	commaMark
	bothMarks = pointMark | commaMark
)

// reading is a cell's value under each decimal mark that makes it a number.
type reading struct {
	point, comma float64
	valid        marks
}

func (r reading) ambiguous() bool { return r.valid == bothMarks && r.point != r.comma }

// Digits may be grouped in threes, or in the Indian way, and then never start with 0.
var (
	pointForm = regexp.MustCompile(`^[+-]?(?:\d*|[1-9]\d{0,2}(?:(?:[, ]\d{3})*|(?:,\d\d)*)[, ]\d{3})(?:\.\d*)?(?:[eE][+-]?\d+)?$`)
	commaForm = regexp.MustCompile(`^[+-]?(?:\d*|[1-9]\d{0,2}(?:[. ]\d{3})+)(?:,\d*)?(?:[eE][+-]?\d+)?$`)

	fromPointForm = strings.NewReplacer(",", "", " ", "")
	fromCommaForm = strings.NewReplacer(".", "", " ", "", ",", ".")
)

func readNumber(s string) reading {
	if r, ok := readUngrouped(s); ok {
		return r
	}
	s = strings.TrimSpace(strings.Map(plainRune, s))
	var r reading
	var err error
	if pointForm.MatchString(s) {
		if r.point, err = strconv.ParseFloat(fromPointForm.Replace(s), 64); err == nil {
			r.valid |= pointMark
		}
	}
	if commaForm.MatchString(s) {
		if r.comma, err = strconv.ParseFloat(fromCommaForm.Replace(s), 64); err == nil {
			r.valid |= commaMark
		}
	}
	return r
}

// readUngrouped is the quick way for up to 15 digits with at most one mark. Both
// the digits and the power of ten are exact, so their quotient is rounded right.
func readUngrouped(s string) (reading, bool) {
	digits, scale, markAt := 0.0, 1.0, -1
	if s == "" || len(s) > 15 || !isDigit(s[0]) {
		return readPlain(s)
	}
	for i := range len(s) {
		switch b := s[i]; {
		case isDigit(b):
			digits = digits*10 + float64(b-'0')
			if markAt >= 0 {
				scale *= 10
			}
		case markAt < 0 && (b == '.' || b == ','):
			markAt = i
		default:
			return readPlain(s)
		}
	}
	r := reading{point: digits, comma: digits}
	if markAt < 0 || markAt <= 3 && scale == 1000 && s[0] != '0' {
		r.valid = bothMarks
	}
	switch {
	case markAt < 0:
	case s[markAt] == '.':
		r.point, r.valid = digits/scale, r.valid|pointMark
	default:
		r.comma, r.valid = digits/scale, r.valid|commaMark
	}
	return r, true
}

// readPlain reads numbers at full precision, whose point cannot be a separator.
func readPlain(s string) (reading, bool) {
	point := strings.IndexByte(s, '.')
	if point < 0 || len(s) < point+5 || !isDigit(s[point+3]) || !isDigit(s[point+4]) || strings.ContainsAny(s, "xX_") {
		return reading{}, false
	}
	v, err := strconv.ParseFloat(s, 64)
	return reading{point: v, valid: pointMark}, err == nil
}

// plainRune undoes the typography of formatted numbers.
func plainRune(r rune) rune {
	switch {
	case r == '−' || r == '－':
		return '-'
	case r == '\'' || r == '’' || unicode.IsSpace(r):
		return ' '
	case r == '．':
		return '.'
	case '０' <= r && r <= '９':
		return r - '０' + '0'
	case unicode.Is(unicode.Sc, r):
		return -1
	}
	return r
}

// IsNumber reports whether text is a finite number under either decimal mark.
func IsNumber(text string) bool { return readNumber(text).valid != 0 }

func isPlainNumber(s string) bool {
	_, err := strconv.ParseFloat(s, 64)
	return err == nil && IsNumber(s)
}

// Numbers reads cells that share a decimal mark.
type Numbers struct {
	grid    *Grid
	rows    []int32
	columns []int
	wider   *Numbers

	shown    marks
	surveyed bool
}

// Numbers returns a reader for the given cells. It settles a value such as 1,234
// by the decimal mark that the others show.
func (g *Grid) Numbers(rows []int32, columns []int) *Numbers {
	return &Numbers{grid: g, rows: rows, columns: columns}
}

// Or makes n ask other cells when its own do not show their mark. It returns n.
func (n *Numbers) Or(wider *Numbers) *Numbers {
	n.wider = wider
	return n
}

// evidence returns the marks under which alone some cell is a number.
func (n *Numbers) evidence() marks {
	if n.surveyed {
		return n.shown
	}
	n.surveyed = true
	for _, row := range n.rows {
		for _, column := range n.columns {
			if cell := n.grid.Cell(int(row), column); strings.ContainsAny(cell, ".,") {
				if valid := readNumber(cell).valid; valid != bothMarks {
					n.shown |= valid
				}
			}
		}
	}
	if n.shown == 0 && n.wider != nil {
		n.shown = n.wider.evidence()
	}
	return n.shown
}

// Parse returns the value of a cell's text, or a problem that lacks only its place.
func (n *Numbers) Parse(text string) (float64, *problem.Problem) {
	r := readNumber(text)
	mark := r.valid
	switch {
	case r.valid == 0:
		return 0, n.fault(fmt.Sprintf("%.60q is not a finite number", text), "write a number, with no unit")
	case n.grid.IsSheet() && r.valid == pointMark: // as every numeric cell is stored
	case r.ambiguous():
		if mark = n.settle(text); mark != pointMark && mark != commaMark {
			return 0, n.ambiguity(text, r)
		}
	case n.grid.declared != 0 && r.valid&n.grid.declared == 0:
		return 0, n.fault(fmt.Sprintf("%q does not have the decimal mark that the path declares", text), "correct the cell, or #decimal= in the path")
	}
	if mark == commaMark {
		return r.comma, nil
	}
	return r.point, nil
}

// settle returns the decimal mark of an ambiguous number, if it can be known.
func (n *Numbers) settle(text string) marks {
	g, hasComma := n.grid, strings.Contains(text, ",")
	switch {
	case g.IsSheet() && !hasComma:
		if n.evidence()&commaMark != 0 {
			return 0 // it may be text, like its neighbours
		}
		return pointMark
	case g.declared != 0:
		return g.declared
	case g.IsSheet():
		return n.evidence() & commaMark // numeric cells say nothing about text
	case n.evidence() == 0 && !hasComma && (g.delimiter == ',' || g.delimiter == ' '):
		return pointMark
	}
	return n.evidence()
}

func (n *Numbers) ambiguity(text string, r reading) *problem.Problem {
	what := fmt.Sprintf("%q is ambiguous: it is %v with a decimal point and %v with a decimal comma, and the other numbers do not settle which", text, r.point, r.comma)
	if n.grid.IsSheet() {
		return n.fault(what, "store the sheet's numbers as numbers, not as text")
	}
	return n.fault(what, "add #decimal=point or #decimal=comma to the file's path, or save it without thousands separators")
}

func (n *Numbers) fault(what, remedy string) *problem.Problem {
	return &problem.Problem{File: n.grid.File, What: what, Remedy: remedy}
}
