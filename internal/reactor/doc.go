// Package reactor runs the few event loops that all runs in a process share.
//
// Go's own timers are good to about a millisecond, which is longer than a
// packet takes on any link above 12 Mbit/s. A loop here is a thread that sleeps
// in the kernel until a descriptor is readable or its earliest timer is due,
// and it allocates nothing per event.
//
// Everything that a loop calls runs on that loop, one call at a time, and so
// needs no lock. Such a call must not block or take long: other runs wait.
package reactor
