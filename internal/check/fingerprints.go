package check

import "github.com/lemmine/lemmine/internal/tla/value"

// combine returns a hash of two hashes. Their order matters.
func combine(first, second uint64) uint64 {
	return value.Int(int64(first*0x9e3779b97f4a7c15 + second)).Hash()
}

// A fingerprintSet is an open-addressed set. The zero value is empty. Any number of goroutines may read
// it while none adds.
type fingerprintSet struct {
	// slots holds 0 where it is free, so the fingerprint 0 is kept as 1.
	slots []uint64
	count int
}

func (s *fingerprintSet) slot(fingerprint uint64) *uint64 {
	mask := uint64(len(s.slots) - 1)
	for i := fingerprint & mask; ; i = (i + 1) & mask {
		if slot := &s.slots[i]; *slot == fingerprint || *slot == 0 {
			return slot
		}
	}
}

func (s *fingerprintSet) has(fingerprint uint64) bool {
	return s.count > 0 && *s.slot(max(fingerprint, 1)) != 0
}

// add reports whether fingerprint is new.
func (s *fingerprintSet) add(fingerprint uint64) bool {
	if 5*s.count >= 3*len(s.slots) {
		old := s.slots
		s.slots = make([]uint64, max(16, 2*len(old)))
		for _, kept := range old {
			if kept != 0 {
				*s.slot(kept) = kept
			}
		}
	}
	fingerprint = max(fingerprint, 1)
	slot := s.slot(fingerprint)
	if *slot != 0 {
		return false
	}
	*slot = fingerprint
	s.count++
	return true
}

// clear empties the set, in time proportional to what it held.
func (s *fingerprintSet) clear() {
	if len(s.slots) > 64+16*s.count {
		s.slots = nil
	}
	clear(s.slots)
	s.count = 0
}
