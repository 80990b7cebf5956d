package table

import (
	"archive/zip"
	"bufio"
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/divert-gis/divert/internal/problem"
)

// Workbook is an open xlsx file.
type Workbook struct {
	file *File
	book *excelize.File
	// uncalculated tells that some formula was saved without its result.
	uncalculated bool
}

// Workbook opens the file as xlsx. It holds nothing that needs closing.
func (f *File) Workbook() (w *Workbook, err error) {
	defer f.survive(&err)
	archive, err := zip.NewReader(bytes.NewReader(f.Data), int64(len(f.Data)))
	if err != nil {
		return nil, f.damaged(err)
	}
	// archive/zip fails on a member that runs past its stated size, so the stated
	// sizes can be trusted as a bound.
	size, isXLSX := uint64(0), false
	for _, member := range archive.File {
		if size += min(member.UncompressedSize64, MaxBytes+1); size > MaxBytes {
			return nil, tooLarge(f.Path)
		}
		isXLSX = isXLSX || strings.HasSuffix(strings.ToLower(member.Name), "workbook.xml")
	}
	if !isXLSX {
		return nil, problem.New(f.Path, "", "is a zip archive, an ods or an xlsb file, not an xlsx workbook", "unpack it, or save it as xlsx or CSV")
	}
	w = &Workbook{file: f, uncalculated: slices.ContainsFunc(archive.File, hasUncalculated)}
	// Equal limits keep excelize from writing temporary files.
	w.book, err = excelize.OpenReader(bytes.NewReader(f.Data), excelize.Options{RawCellValue: true, UnzipSizeLimit: MaxBytes, UnzipXMLSizeLimit: MaxBytes})
	if err != nil {
		return nil, f.damaged(err)
	}
	return w, nil
}

func (f *File) damaged(cause any) error {
	return problem.New(f.Path, "", fmt.Sprintf("is not a sound xlsx workbook (%v)", cause), "open it in a spreadsheet program and save it again")
}

// survive turns a panic of excelize on a damaged workbook into an error.
func (f *File) survive(err *error) {
	if cause := recover(); cause != nil {
		*err = f.damaged(cause)
	}
}

var (
	formulaTag = regexp.MustCompile(`<f[ >]`)
	resultTag  = regexp.MustCompile(`<v[^>/]*>[^<]|t="str"[^>]*>.*<v`)
)

// hasUncalculated reports whether a sheet has a formula but not its result, as
// programs other than spreadsheets write them. Such a cell would read as blank.
func hasUncalculated(member *zip.File) bool {
	if !strings.Contains(member.Name, "worksheets/") {
		return false
	}
	r, err := member.Open()
	if err != nil {
		return false // excelize reports it
	}
	defer r.Close()
	cells := bufio.NewScanner(r)
	cells.Buffer(nil, 1<<24)
	cells.Split(func(data []byte, _ bool) (int, []byte, error) {
		if end := bytes.Index(data, []byte("</c>")); end >= 0 {
			return end + len("</c>"), data[:end], nil
		}
		return 0, nil, nil
	})
	for cells.Scan() {
		if cell := cells.Bytes(); bytes.Contains(cell, []byte("<f")) && formulaTag.Match(cell) && !resultTag.Match(cell) {
			return true
		}
	}
	return false
}

// Sheets lists the sheets that are not hidden.
func (w *Workbook) Sheets() []string {
	return slices.DeleteFunc(w.book.GetSheetList(), func(sheet string) bool {
		visible, err := w.book.GetSheetVisible(sheet)
		return err == nil && !visible
	})
}

// Find returns the workbook's spelling of a sheet's name, or "" if it has none such.
func (w *Workbook) Find(name string) string {
	for _, sheet := range w.book.GetSheetList() {
		if strings.EqualFold(strings.TrimSpace(sheet), strings.TrimSpace(name)) {
			return sheet
		}
	}
	return ""
}

// Grid returns a sheet's cells at their stored precision, whatever their format.
func (w *Workbook) Grid(name string) (g *Grid, err error) {
	defer w.file.survive(&err)
	sheet := w.Find(name)
	if sheet == "" {
		return nil, problem.New(w.file.Path, "", fmt.Sprintf("has no sheet %q", name), "its sheets are "+problem.Some(w.Sheets()))
	}
	rows, err := w.book.Rows(sheet)
	if err != nil {
		return nil, w.file.damaged(err)
	}
	defer rows.Close()
	g = &Grid{File: w.file.Path + "#" + sheet, declared: w.file.hints.decimal}
	for line := 1; rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, w.file.damaged(err)
		}
		if line > excelize.TotalRows {
			return nil, w.file.damaged(excelize.ErrMaxRows)
		}
		if w.uncalculated {
			w.showFormulas(sheet, line, cells)
		}
		if err := g.addRow(line, cells); err != nil {
			return nil, err
		}
	}
	if err := rows.Error(); err != nil {
		return nil, w.file.damaged(err)
	}
	return g, nil
}

// showFormulas puts each formula that has no result in its cell, where it will be
// refused if a number is wanted.
func (w *Workbook) showFormulas(sheet string, line int, cells []string) {
	for column, cell := range cells {
		name, err := excelize.CoordinatesToCellName(column+1, line)
		if cell != "" || err != nil {
			continue
		}
		if formula, err := w.book.GetCellFormula(sheet, name); err == nil && formula != "" {
			cells[column] = "=" + strings.TrimPrefix(formula, "=")
		}
	}
}

// Only returns the one visible sheet that fits, or else the first that has cells,
// so that the caller can say what is wrong with it.
func (w *Workbook) Only(fits func(*Grid) bool) (*Grid, error) {
	var first, found *Grid
	var fitting []string
	for _, sheet := range w.Sheets() {
		g, err := w.Grid(sheet)
		if err != nil {
			return nil, err
		}
		if first == nil || first.Len() == 0 {
			first = g
		}
		if g.Len() > 0 && fits(g) {
			found, fitting = g, append(fitting, sheet)
		}
	}
	switch {
	case len(fitting) > 1:
		return nil, problem.New(w.file.Path, "", "several sheets could be meant: "+problem.Some(fitting), fmt.Sprintf("name one after the path, as in #%s", fitting[0]))
	case found != nil:
		return found, nil
	case first == nil:
		return nil, problem.New(w.file.Path, "", "has no visible sheet", "name a sheet after the path, as in #Sheet1")
	}
	return first, nil
}
