//go:build !purego

package paths

import "golang.org/x/sys/cpu"

func shortcut(byUpper []edgeCost, upper []int32, edges []edgeCost) {
	if cpu.X86.HasAVX {
		shortcutAVX(byUpper, upper, edges)
	} else {
		shortcutGo(byUpper, upper, edges)
	}
}

func climb(labels []Label, from *Label, upper []int32, edges []edgeCost) {
	if cpu.X86.HasAVX {
		climbAVX(labels, from, upper, edges)
	} else {
		climbGo(labels, from, upper, edges)
	}
}

func descend(labels []Label, isClimbed []bool, first, upper []int32, edges []edgeCost) {
	if cpu.X86.HasAVX {
		descendAVX(labels, isClimbed, first, upper, edges)
	} else {
		descendGo(labels, isClimbed, first, upper, edges)
	}
}

//go:noescape
func shortcutAVX(byUpper []edgeCost, upper []int32, edges []edgeCost)

//go:noescape
func climbAVX(labels []Label, from *Label, upper []int32, edges []edgeCost)

//go:noescape
func descendAVX(labels []Label, isClimbed []bool, first, upper []int32, edges []edgeCost)
