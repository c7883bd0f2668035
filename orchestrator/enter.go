package orchestrator

// Enter must be the first call in main, or in TestMain, of a program that runs
// testbeds in guests, after it has registered its own senders. A guest's init
// is a copy of the program: there Enter does the runs and never returns.
// Anywhere else it does nothing.
func Enter() { enter() }

// Unshare returns nil at once if this process may build networks. If it may
// not, Unshare runs the whole program again in a user namespace, passes signals
// on, and exits with that copy's status; call it before doing anything that
// must not be done twice. The copy has no route out. If the machine allows no
// user namespace, the error is a *nodes.LackError.
//
// A program that only runs testbeds in guests needs no privilege, and should
// not call Unshare: fetching a kernel needs the network.
func Unshare() error { return unshare() }
