package compat

import (
	"go/types"
	"iter"
	"slices"
	"strings"
)

// same is types.Identical for the types of two versions: where the old one has a
// named type of the module, the current one must have its successor.
func (c *comparison) same(old, current types.Type) bool {
	current = types.Unalias(current)
	switch was := types.Unalias(old).(type) {
	case *types.Basic:
		is, ok := current.(*types.Basic)
		return ok && was.Kind() == is.Kind()
	case *types.Pointer:
		is, ok := current.(*types.Pointer)
		return ok && c.same(was.Elem(), is.Elem())
	case *types.Slice:
		is, ok := current.(*types.Slice)
		return ok && c.same(was.Elem(), is.Elem())
	case *types.Array:
		is, ok := current.(*types.Array)
		return ok && was.Len() == is.Len() && c.same(was.Elem(), is.Elem())
	case *types.Map:
		is, ok := current.(*types.Map)
		return ok && c.same(was.Key(), is.Key()) && c.same(was.Elem(), is.Elem())
	case *types.Chan:
		is, ok := current.(*types.Chan)
		return ok && was.Dir() == is.Dir() && c.same(was.Elem(), is.Elem())
	case *types.Signature:
		is, ok := current.(*types.Signature)
		return ok && c.sameSignature(was, is)
	case *types.Struct:
		is, ok := current.(*types.Struct)
		return ok && pairwise(was.Fields(), is.Fields(), func(a, b *types.Var) bool {
			return a.Name() == b.Name() && a.Embedded() == b.Embedded() && c.same(a.Type(), b.Type())
		})
	case *types.Interface:
		is, ok := current.(*types.Interface)
		return ok && c.sameInterface(was, is)
	case *types.Union:
		is, ok := current.(*types.Union)
		return ok && pairwise(was.Terms(), is.Terms(), func(a, b *types.Term) bool {
			return a.Tilde() == b.Tilde() && c.same(a.Type(), b.Type())
		})
	case *types.TypeParam:
		is, ok := current.(*types.TypeParam)
		return ok && was.Index() == is.Index()
	case *types.Named:
		is, ok := current.(*types.Named)
		return ok && c.succeeds(was.Origin(), is.Origin()) &&
			slices.EqualFunc(typeArguments(was), typeArguments(is), c.same)
	}
	return false
}

// typeArguments takes a generic type for an instance with its own parameters, which is how an alias names it.
func typeArguments(named *types.Named) []types.Type {
	arguments := slices.Collect(named.TypeArgs().Types())
	for i := len(arguments); i < named.TypeParams().Len(); i++ {
		arguments = append(arguments, named.TypeParams().At(i))
	}
	return arguments
}

func pairwise[T any](a, b iter.Seq[T], same func(T, T) bool) bool {
	return slices.EqualFunc(slices.Collect(a), slices.Collect(b), same)
}

func (c *comparison) sameSignature(old, current *types.Signature) bool {
	sameType := func(a, b *types.Var) bool { return c.same(a.Type(), b.Type()) }
	return old.Variadic() == current.Variadic() &&
		c.sameParameters(old.TypeParams(), current.TypeParams()) &&
		pairwise(old.Params().Variables(), current.Params().Variables(), sameType) &&
		pairwise(old.Results().Variables(), current.Results().Variables(), sameType)
}

func (c *comparison) sameParameters(old, current *types.TypeParamList) bool {
	return pairwise(old.TypeParams(), current.TypeParams(), func(a, b *types.TypeParam) bool {
		return c.same(a.Constraint(), b.Constraint())
	})
}

func (c *comparison) sameInterface(old, current *types.Interface) bool {
	sameMethods := pairwise(old.Methods(), current.Methods(), func(a, b *types.Func) bool {
		return a.Name() == b.Name() && c.same(a.Type(), b.Type())
	})
	if old.IsMethodSet() && current.IsMethodSet() {
		return sameMethods
	}
	return sameMethods && pairwise(old.EmbeddedTypes(), current.EmbeddedTypes(), c.same) // a constraint's types
}

// succeeds reports whether a named type takes the place of an old one. For a type
// of the module, the first that is found in its place does, and then no other.
func (c *comparison) succeeds(old, current *types.Named) bool {
	pkg := old.Obj().Pkg()
	if pkg == nil || !strings.HasPrefix(pkg.Path()+"/", module+"/") {
		return types.TypeString(old, nil) == types.TypeString(current, nil)
	}
	if c.successors[old.Obj()] == nil {
		c.successors[old.Obj()] = current
		c.reached = append(c.reached, old)
	}
	return c.successors[old.Obj()].Obj() == current.Obj()
}
