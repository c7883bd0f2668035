package reactor

import (
	"runtime"
	"sync"
)

// Cores returns how many processors the process may keep busy, which heeds a
// container's limit. GOMAXPROCS says so only until the first loop has started.
var Cores = sync.OnceValue(func() int { return min(runtime.GOMAXPROCS(0), runtime.NumCPU()) })
