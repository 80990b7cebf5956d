// Package graph holds a road network, its zones, vehicle classes and demand as
// plain data, lays roadworks over them, and finds least-cost routes. It does no
// I/O.
//
// Lengths are kilometres, times are hours, flows are per hour and costs are
// money. Parallel links, loops and links of zero time are all legal.
package graph
