package phrase

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Count writes a number and a noun that takes an s in the plural.
func Count(n float64, noun string) string {
	number := Number(n)
	if number == "1" {
		return number + " " + noun
	}
	return number + " " + noun + "s"
}

// List joins items as "a, b and c".
func List(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	last := len(items) - 1
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

// Few is a [List] of at most limit items that counts the rest.
func Few(items []string, limit int) string {
	if len(items) <= limit {
		return List(items)
	}
	return fmt.Sprintf("%s and %s more", strings.Join(items[:limit], ", "), Fixed(float64(len(items)-limit), 0))
}

// Capital starts text with a capital letter.
func Capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return text
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// Quote puts a user's name for something in quotation marks.
func Quote(name string) string { return "“" + name + "”" }
