package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"
)

const tntpGap = "1e-10"

// network is a pair of TNTP files, with the weights that its published solution has.
type network struct {
	folder, stem               string
	tollWeight, distanceWeight float64
}

var berlin = network{folder: "Berlin-Center", stem: "berlin-center"}

var networks = []network{
	{folder: "SiouxFalls", stem: "SiouxFalls"},
	{folder: "Anaheim", stem: "Anaheim"},
	{folder: "Winnipeg", stem: "Winnipeg"},
	{folder: "Chicago-Sketch", stem: "ChicagoSketch", tollWeight: 0.02, distanceWeight: 0.04},
	berlin,
}

// assignment is the part of what divert assign prints that the tables show.
type assignment struct {
	Iterations     int
	Gap, Objective float64
	Converged      bool
}

// peerPatience is the time after which the peer gets no further run on a network.
const peerPatience = time.Minute

func (b *bench) file(n network, kind string) string {
	return filepath.Join(b.data, n.folder, n.stem+"_"+kind+".tntp")
}

func (b *bench) assign(ctx context.Context, n network, args ...string) (usage, assignment, error) {
	var a assignment
	u, err := timeProcess(ctx, "", &a, b.divert, append([]string{
		"assign", "--json", "--net", b.file(n, "net"), "--trips", b.file(n, "trips"),
		"--toll-weight", fmt.Sprint(n.tollWeight), "--distance-weight", fmt.Sprint(n.distanceWeight),
	}, args...)...)
	return u, a, err
}

func (b *bench) tntpTable(ctx context.Context) error {
	fmt.Printf("\nWhole process, to a gap of %s, flows written:\n\n", tntpGap)
	heading, rule := "| network | iterations | objective | memory, MB | divert, s |", "| --- | --: | --: | --: | --: |"
	if b.tapb != "" {
		heading, rule = heading+" TAP-B, s | ratio |", rule+" --: | --: |"
	}
	fmt.Printf("%s\n%s\n", heading, rule)
	dir, err := os.MkdirTemp("", "divert-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	for _, n := range networks {
		if err := b.tntpRow(ctx, n, dir); err != nil {
			return err
		}
	}
	return nil
}

// tntpRow runs the two solvers in turn, so that both meet the same machine.
func (b *bench) tntpRow(ctx context.Context, n network, dir string) error {
	var (
		own, peer []time.Duration
		peerTotal time.Duration
		row       string
	)
	for range b.runs {
		u, a, err := b.assign(ctx, n, "--gap", tntpGap, "--flows", filepath.Join(dir, "flows.tntp"))
		if err != nil {
			return err
		}
		if !a.Converged {
			return fmt.Errorf("%s stopped at a gap of %g", n.folder, a.Gap)
		}
		own, row = append(own, u.wall), fmt.Sprintf("| %s | %d | %.4f | %.0f |", n.folder, a.Iterations, a.Objective, u.peakMB)
		if b.tapb != "" && peerTotal < peerPatience {
			if u, err = b.runPeer(ctx, n, dir); err != nil {
				return err
			}
			peer, peerTotal = append(peer, u.wall), peerTotal+u.wall
		}
	}
	row += fmt.Sprintf(" %.3f |", median(own).Seconds())
	if peer != nil {
		row += fmt.Sprintf(" %.3f | %.1f |", median(peer).Seconds(), float64(median(peer))/float64(median(own)))
	}
	fmt.Println(row)
	return nil
}

// runPeer gives TAP-B copies of the files, since it reads the weights from a header.
func (b *bench) runPeer(ctx context.Context, n network, dir string) (usage, error) {
	net, err := os.ReadFile(b.file(n, "net"))
	if err != nil {
		return usage{}, err
	}
	trips, err := os.ReadFile(b.file(n, "trips"))
	if err != nil {
		return usage{}, err
	}
	for name, data := range map[string][]byte{
		"net.txt":        fmt.Appendf(nil, "<TOLL FACTOR> %v\n<DISTANCE FACTOR> %v\n%s", n.tollWeight, n.distanceWeight, net),
		"trips.txt":      trips,
		"parameters.txt": fmt.Appendf(nil, "<NETWORK FILE> net.txt\n<TRIPS FILE> trips.txt\n<FILE PATH> ./\n<CONVERGENCE GAP> %s\n", tntpGap),
	} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			return usage{}, err
		}
	}
	binary, err := filepath.Abs(b.tapb)
	if err != nil {
		return usage{}, err
	}
	return timeProcess(ctx, dir, nil, binary, "parameters.txt")
}

// msaTable times an iteration as the difference between a long solve and a short one.
func (b *bench) msaTable(ctx context.Context) error {
	const few, many = 1, 51
	times := map[int][]time.Duration{}
	for range b.runs {
		for _, iterations := range []int{few, many} {
			u, _, err := b.assign(ctx, berlin, "--algorithm", "msa", "--gap", tntpGap, "--max-iterations", strconv.Itoa(iterations))
			if err != nil {
				return err
			}
			times[iterations] = append(times[iterations], u.wall)
		}
	}
	each := (median(times[many]) - median(times[few])) / (many - few)
	fmt.Printf("\nAn iteration of msa on %s, mean of iterations %d to %d: %.4f s\n", berlin.folder, few+1, many, each.Seconds())
	return nil
}
