package value

// Restrict returns the part of a function at the given keys. It returns v itself if there are no keys,
// or if v is not a function.
func (v Value) Restrict(keys []Value) Value {
	if len(keys) == 0 || v.Kind() != KindFunction {
		return v
	}
	var present, entries []Value
	for _, key := range keys {
		if entry, found := v.Apply(key); found {
			present, entries = append(present, key), append(entries, entry)
		}
	}
	return Function(present, entries)
}
