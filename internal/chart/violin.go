package chart

import (
	"html/template"
	"slices"
)

// Violin is the spread of one set of values.
type Violin struct {
	Name   string
	Colour Colour
	// Density is sampled at even steps from Min to Max, on any scale.
	Density                  []float64
	Min, Q1, Median, Q3, Max float64
}

// Violins sets spreads side by side. Each has a bar between its quartiles and a
// dot at its median.
type Violins struct {
	Title         string
	Width, Height float64
	Violins       []Violin
	Rule          Rule
	// Format writes the medians.
	Format func(float64) string
}

// SVG draws the chart.
func (v Violins) SVG() template.HTML {
	var c canvas
	top := c.heading(v.Title, nil, v.Width) + 6
	bottom := top + v.Height
	var e extent
	e.add(0)
	v.Rule.widen(&e)
	for _, one := range v.Violins {
		e.add(one.Min, one.Max)
	}
	y := linearAxis(e, 5, 0)
	y.fromPx, y.toPx = bottom, top
	left := widest(y.labels) + 10
	y.up(&c, left, v.Width)
	slotPx := (v.Width - left) / float64(len(v.Violins))
	for i, one := range v.Violins {
		x := left + slotPx*(float64(i)+0.5)
		if outline := one.outline(&y, x, min(0.4*slotPx, 50)); outline != nil {
			c.path("violin", one.Colour, outline, "")
		}
		c.line("axis", x, y.at(one.Min), x, y.at(one.Max))
		c.line("quartiles", x, y.at(one.Q1), x, y.at(one.Q3))
		c.dot("median", one.Colour, x, y.at(one.Median), 4, "quartiles "+v.Format(one.Q1)+" and "+v.Format(one.Q3))
		c.text("label", middle, x, bottom+12, shorten(one.Name, slotPx))
		c.text("tick", middle, x, bottom+27, "median "+v.Format(one.Median))
	}
	v.Rule.level(&c, &y, left, v.Width)
	return c.svg(v.Title, v.Width, bottom+38)
}

// outline returns the closed shape about x, or nil if there is no spread.
func (v Violin) outline(y *axis, x, halfWidthPx float64) [][2]float64 {
	if len(v.Density) < 2 || slices.Max(v.Density) <= 0 {
		return nil
	}
	scale, n := halfWidthPx/slices.Max(v.Density), len(v.Density)
	points := make([][2]float64, 2*n+1)
	for i, density := range v.Density {
		level := y.at(v.Min + (v.Max-v.Min)*float64(i)/float64(n-1))
		points[i] = [2]float64{x - scale*density, level}
		points[2*n-1-i] = [2]float64{x + scale*density, level}
	}
	points[2*n] = points[0]
	return points
}
