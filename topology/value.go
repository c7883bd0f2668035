package topology

// Value is a sweep value as typed: a scalar, a list or a map. In JSON it is a
// string, an array or an object.
type Value struct {
	Text   string
	Items  []Value
	Fields Assignment
}

// Binding gives a name a value.
type Binding struct {
	Name  string
	Value Value
}

// Assignment is bindings in the file's order. In JSON it is an object.
type Assignment []Binding
