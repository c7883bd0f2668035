package measure

import (
	"bufio"
	"os"
	"strconv"
	"strings"
)

// leastTicks is the fewest clock ticks from which a share means anything.
const leastTicks = 50

// cpuTicks is how all processors have spent their time. It is zero on a system
// without /proc/stat.
type cpuTicks struct{ total, idle, steal uint64 }

func readCPUTicks() cpuTicks {
	f, err := os.Open("/proc/stat")
	if err != nil {
		return cpuTicks{}
	}
	defer func() { _ = f.Close() }()
	line, _ := bufio.NewReader(f).ReadString('\n') // a cut line does not parse
	return parseCPUTicks(line)
}

// parseCPUTicks reads "cpu user nice system idle iowait irq softirq steal".
func parseCPUTicks(line string) cpuTicks {
	var n [8]uint64
	fields := strings.Fields(line)
	if len(fields) <= len(n) || fields[0] != "cpu" {
		return cpuTicks{}
	}
	var t cpuTicks
	for i := range n {
		var err error
		if n[i], err = strconv.ParseUint(fields[i+1], 10, 64); err != nil {
			return cpuTicks{}
		}
		t.total += n[i]
	}
	t.idle, t.steal = n[3]+n[4], n[7]
	return t
}

func (t cpuTicks) sharesSince(before cpuTicks) (steal, idle *float64) {
	if before.total == 0 || t.total < before.total+leastTicks {
		return nil, nil
	}
	// The kernel lets some of these counts step back a little.
	share := func(now, then uint64) *float64 {
		return new(min(float64(now-min(now, then))/float64(t.total-before.total), 1))
	}
	return share(t.steal, before.steal), share(t.idle, before.idle)
}
