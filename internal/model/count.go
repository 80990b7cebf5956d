package model

import "github.com/divert-gis/divert/ingest/counts"

// Count is an observed flow. Its links, class and period are indices into the model's.
type Count = counts.Count
