package report

import (
	"testing"
)

func TestSameInputGivesSameBytes(t *testing.T) {
	if written(t, solved(t, bypass())) != written(t, solved(t, bypass())) {
		t.Error("two reports of one study differ")
	}
}
