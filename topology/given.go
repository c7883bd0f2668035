package topology

import (
	"reflect"
	"strings"
	"sync"
)

// given is a value with the place that gave it.
type given[T any] struct {
	v T
	mark
}

// mark says whether and where a value was given.
type mark struct {
	at    *node // nil if it was left out
	ok    bool  // it is there and well formed; otherwise any fault is already noted
	swept bool  // a variable gave it
}

func (m mark) present() bool { return m.at != nil }

// wrong reports a value that is there but could not be read. Checks that rest
// on it are left out, so that one slip gives one error.
func (m mark) wrong() bool { return m.present() && !m.ok }

func (g given[T]) or(otherwise T) T {
	if g.ok {
		return g.v
	}
	return otherwise
}

func (g given[T]) store(in *T) { *in = g.or(*in) }

// slot is a given of any type.
type slot interface {
	parts() (*mark, any)
}

func (g *given[T]) parts() (*mark, any) { return &g.mark, &g.v }

// raw is a value of any shape, left unread.
type raw struct{ *node }

// named is a map whose keys the user chooses, in the file's order.
type named[T any] []namedValue[T]

type namedValue[T any] struct {
	key *node
	given[T]
}

type namedSlots interface {
	add(key *node) slot
}

func (n *named[T]) add(key *node) slot {
	*n = append(*n, namedValue[T]{key: key})
	return &(*n)[len(*n)-1].given
}

// shortened is a map that may be written as the value of one key. With two
// keys, the first takes numbers and the second words.
type shortened interface {
	shortKeys() []string
}

// specField is a key of a map in the file.
type specField struct {
	key      string
	required bool
	index    []int
	tag      reflect.StructTag
	holds    reflect.Type // a given
}

func (f specField) words(tag string) []string { return strings.Fields(f.tag.Get(tag)) }

func (f specField) in(spec reflect.Value) slot {
	return spec.FieldByIndex(f.index).Addr().Interface().(slot)
}

var specFields sync.Map // of []specField, by reflect.Type

func fieldsOf(spec reflect.Type) []specField {
	if known, ok := specFields.Load(spec); ok {
		return known.([]specField)
	}
	var fields []specField
	for _, f := range reflect.VisibleFields(spec) {
		if tag, ok := f.Tag.Lookup("key"); ok {
			key, required := strings.CutSuffix(tag, ",required")
			fields = append(fields, specField{key, required, f.Index, f.Tag, f.Type})
		}
	}
	specFields.Store(spec, fields)
	return fields
}

// eachGiven visits the keys that the file gave in the spec that is pointed at.
func eachGiven(spec any, visit func(specField, mark)) {
	v := reflect.ValueOf(spec).Elem()
	for _, f := range fieldsOf(v.Type()) {
		if m, _ := f.in(v).parts(); m.present() {
			visit(f, *m)
		}
	}
}

// givenKeys returns the keys that the file gave in the spec that is pointed at.
func givenKeys(spec any) (keys []string) {
	eachGiven(spec, func(f specField, _ mark) { keys = append(keys, f.key) })
	return keys
}

// forget makes a key of the spec that is pointed at count as left out.
func forget(spec any, f specField) {
	m, _ := f.in(reflect.ValueOf(spec).Elem()).parts()
	*m = mark{}
}
