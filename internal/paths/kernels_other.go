//go:build !amd64 || purego

package paths

func shortcut(byUpper []edgeCost, upper []int32, edges []edgeCost) { shortcutGo(byUpper, upper, edges) }

func climb(labels []Label, from *Label, upper []int32, edges []edgeCost) {
	climbGo(labels, from, upper, edges)
}

func descend(labels []Label, isClimbed []bool, first, upper []int32, edges []edgeCost) {
	descendGo(labels, isClimbed, first, upper, edges)
}
