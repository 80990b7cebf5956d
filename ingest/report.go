// Package ingest holds what the readers of outside files share. Each format has
// a subpackage that turns its files into values of package graph.
package ingest

import "fmt"

// Report tells the user what a reader did.
type Report struct {
	// Notes say what was read, and what was assumed.
	Notes []string
	// Warnings are findings that the user should act on or accept.
	Warnings []string
}

// Notef adds a note.
func (r *Report) Notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// Warnf adds a warning.
func (r *Report) Warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// Add appends another report's lines.
func (r *Report) Add(other Report) {
	r.Notes = append(r.Notes, other.Notes...)
	r.Warnings = append(r.Warnings, other.Warnings...)
}
