// Package userspace is the engine that shapes links in this process. Packet
// sockets in the hidden namespace take frames off the wire, package model says
// what becomes of each, and an event loop puts them back when they are due.
//
// Arrivals are timed by the kernel and departures by the model's schedule, so a
// late wake-up delays packets but costs the link none of its capacity.
package userspace
