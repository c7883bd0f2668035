package guest

import "time"

// SetPatience shortens the patience once a guest has booted.
func (im *Image) SetPatience(d time.Duration) { im.config.Patience = d }

// Ended reports whether QEMU has been reaped.
func (g *Guest) Ended() bool {
	select {
	case <-g.ended:
		return true
	default:
		return false
	}
}
