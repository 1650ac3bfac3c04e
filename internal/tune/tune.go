// Package tune is scratch.
package tune

import (
	"os"
	"strconv"
)

// Int is scratch.
func Int(name string, d int) int {
	if v, err := strconv.Atoi(os.Getenv("T_" + name)); err == nil {
		return v
	}
	return d
}
