// Package acceptance tests flowbed as a whole, on real namespaces: through the
// Go API, and as the built command.
package acceptance
