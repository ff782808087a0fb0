package compat

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// A type may move to another package and leave an alias behind, and no program
// notices. apidiff knows a type by its package, so it reports every use of such a
// type as changed, and no longer looks at its fields and methods. This comparison
// knows a type by the names that lead to it.

// comparison holds one version of a module to an older one.
type comparison struct {
	// successors says what has become of each old type of the module that a program can reach.
	successors map[*types.TypeName]*types.Named
	// reached lists those types, in the order in which they were found.
	reached []*types.Named
	changes []string
}

// breakingChanges lists what could keep a program for the old API from compiling with the new.
func breakingChanges(old, current api) []string {
	c := &comparison{successors: map[*types.TypeName]*types.Named{}}
	var kept [][2]types.Object
	for _, path := range slices.Sorted(maps.Keys(old)) {
		if current[path] == nil {
			c.report(old[path].Name(), "removed")
			continue
		}
		for _, name := range old[path].Scope().Names() {
			was, is := old[path].Scope().Lookup(name), current[path].Scope().Lookup(name)
			switch {
			case !was.Exported():
			case is == nil:
				c.report(nameOf(was), "removed")
			default:
				kept = append(kept, [2]types.Object{was, is})
			}
		}
	}
	// A type's name settles what has become of it, before any use of it is looked at.
	for _, pair := range kept {
		if _, isType := pair[0].(*types.TypeName); isType {
			c.compareObjects(pair[0], pair[1])
		}
	}
	for _, pair := range kept {
		if _, isType := pair[0].(*types.TypeName); !isType {
			c.compareObjects(pair[0], pair[1])
		}
	}
	for i := 0; i < len(c.reached); i++ { // a field or a method may reach further types
		c.compareDefinitions(c.reached[i], c.successors[c.reached[i].Obj()])
	}
	c.compareImplementations()
	return c.changes
}

func (c *comparison) report(name, format string, args ...any) {
	c.changes = append(c.changes, name+": "+fmt.Sprintf(format, args...))
}

func nameOf(object types.Object) string { return object.Pkg().Name() + "." + object.Name() }

// kindOf returns the keyword of a declaration.
func kindOf(object types.Object) string {
	kind, _, _ := strings.Cut(types.ObjectString(object, nil), " ")
	return kind
}

func (c *comparison) compareObjects(old, current types.Object) {
	name, was, is := nameOf(old), kindOf(old), kindOf(current)
	if was != is && (was != "func" || is != "var") { // a variable is called as a function is
		c.report(name, "changed from a %s to a %s", was, is)
		return
	}
	if !c.expectSame(name, old.Type(), current.Type()) {
		return
	}
	if old, isConstant := old.(*types.Const); isConstant {
		value := current.(*types.Const).Val()
		if !constant.Compare(old.Val(), token.EQL, value) {
			c.report(name, "value changed from %s to %s", old.Val(), value)
		}
	}
}

func (c *comparison) expectSame(name string, old, current types.Type) bool {
	same := c.same(old, current)
	if !same {
		short := (*types.Package).Name
		c.report(name, "changed from %s to %s", types.TypeString(old, short), types.TypeString(current, short))
	}
	return same
}

// compareDefinitions looks into a named type, which may gain fields and methods, and lose none.
func (c *comparison) compareDefinitions(old, current *types.Named) {
	name := nameOf(old.Obj())
	if !c.sameParameters(old.TypeParams(), current.TypeParams()) {
		c.report(name, "its type parameters changed")
	}
	oldStruct, wasStruct := old.Underlying().(*types.Struct)
	_, isStruct := current.Underlying().(*types.Struct)
	switch {
	case wasStruct && isStruct:
		c.compareFields(old, current, fieldNames(oldStruct, map[*types.Struct]bool{}))
	case types.IsInterface(old) && types.IsInterface(current):
		c.compareInterfaces(old, current)
	default:
		c.expectSame(name, old.Underlying(), current.Underlying())
	}
	if types.Comparable(old) && !types.Comparable(current) {
		c.report(name, "no longer comparable")
	}
	c.compareMethods(old, current)
}

// fieldNames lists a struct's exported fields, with those that it gets by embedding.
func fieldNames(s *types.Struct, seen map[*types.Struct]bool) (names []string) {
	seen[s] = true
	for field := range s.Fields() {
		if field.Exported() {
			names = append(names, field.Name())
		}
		inner := field.Type().Underlying()
		if pointer, isPointer := inner.(*types.Pointer); isPointer {
			inner = pointer.Elem().Underlying()
		}
		if inner, isStruct := inner.(*types.Struct); isStruct && field.Embedded() && !seen[inner] {
			names = append(names, fieldNames(inner, seen)...)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (c *comparison) compareFields(old, current *types.Named, fields []string) {
	for _, field := range fields {
		was, oldPath, _ := types.LookupFieldOrMethod(old, true, nil, field)
		is, path, _ := types.LookupFieldOrMethod(current, true, nil, field)
		_, wasField := was.(*types.Var)
		_, isField := is.(*types.Var)
		name := nameOf(old.Obj()) + "." + field
		switch {
		case !wasField: // it was ambiguous, or hidden by a method
		case !isField:
			c.report(name, "removed")
		case len(oldPath) == 1 && len(path) > 1:
			c.report(name, "moved into an embedded struct, where a literal cannot set it")
		default:
			c.expectSame(name, was.Type(), is.Type())
		}
	}
}

// compareInterfaces refuses a new method, which a program's own implementation would lack.
func (c *comparison) compareInterfaces(old, current *types.Named) {
	had := map[string]bool{}
	for method := range old.Underlying().(*types.Interface).Methods() {
		if !method.Exported() {
			return // no program could implement it
		}
		had[method.Name()] = true
	}
	for method := range current.Underlying().(*types.Interface).Methods() {
		if !had[method.Name()] {
			c.report(nameOf(old.Obj())+"."+method.Name(), "added to an interface")
		}
	}
}

// withPointer returns the type that has all the methods of a named type.
func withPointer(named *types.Named) types.Type {
	if types.IsInterface(named) {
		return named
	}
	return types.NewPointer(named)
}

func (c *comparison) compareMethods(old, current *types.Named) {
	methods := types.NewMethodSet(withPointer(current))
	oldOfValue, ofValue := types.NewMethodSet(old), types.NewMethodSet(current)
	for selection := range types.NewMethodSet(withPointer(old)).Methods() {
		method := selection.Obj().Name()
		name := nameOf(old.Obj()) + "." + method
		switch {
		case !selection.Obj().Exported():
		case methods.Lookup(nil, method) == nil:
			c.report(name, "removed")
		case oldOfValue.Lookup(nil, method) != nil && ofValue.Lookup(nil, method) == nil:
			c.report(name, "now needs a pointer")
		default:
			c.expectSame(name, selection.Obj().Type(), methods.Lookup(nil, method).Obj().Type())
		}
	}
}

// compareImplementations covers what compareMethods cannot see: an interface with an unexported method.
func (c *comparison) compareImplementations() {
	for _, contract := range c.reached {
		was, wasInterface := contract.Underlying().(*types.Interface)
		is, isInterface := c.successors[contract.Obj()].Underlying().(*types.Interface)
		if !wasInterface || !isInterface {
			continue
		}
		for _, old := range c.reached {
			current := c.successors[old.Obj()]
			lost := types.Implements(old, was) && !types.Implements(current, is)
			if lost || types.Implements(withPointer(old), was) && !types.Implements(withPointer(current), is) {
				c.report(nameOf(old.Obj()), "no longer implements %s", nameOf(contract.Obj()))
			}
		}
	}
}
