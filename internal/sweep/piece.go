package sweep

// The payload of a piece is its stamp, its survivors, and its tally, in little-endian order. A survivor
// is the number of its section in 32 bits, its literals in 16 bits each, and its line of the result.

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/lemmine/lemmine/internal/sweep/sealed"
	"github.com/lemmine/lemmine/kernels"
)

// A tally counts the work of some pieces. Found counts a survivor each time that it is drawn.
type tally struct{ Candidates, Evaluated, Found, Tautologies uint64 }

// A record is a survivor as a piece has it.
type record struct {
	clause kernels.Clause
	line   []byte
}

func (t *tally) add(other tally) {
	*t = tally{t.Candidates + other.Candidates, t.Evaluated + other.Evaluated, t.Found + other.Found, t.Tautologies + other.Tautologies}
}

// A store is a directory whose plan is known.
type store struct {
	directory
	*plan
	stamp string
}

func newStore(d directory, p *plan) *store { return &store{d, p, p.resultStamp()} }

func (s *store) writePiece(ctx context.Context, held *lock, e *engine, by *scribe, piece int) (done tally, err error) {
	err = held.drafts.Write(s.piecePath(piece), pieceKind, func(w *bufio.Writer) error {
		fmt.Fprint(w, s.pieceStamp(s.stamp, piece))
		from, to := s.bounds(piece)
		done, err = e.search(ctx, by, from, to, func(section int, found record) error {
			head := binary.LittleEndian.AppendUint32(w.AvailableBuffer(), uint32(section))
			for _, literal := range found.clause {
				head = binary.LittleEndian.AppendUint16(head, literal)
			}
			_, err := w.Write(append(head, found.line...))
			return err
		})
		return errors.Join(err, binary.Write(w, binary.LittleEndian, done))
	})
	return done, err
}

// readPiece checks a piece, and unless visit is nil, gives it the survivors of one section.
func (s *store) readPiece(piece, section int, visit func(record) error) (done tally, err error) {
	path, stamp := s.piecePath(piece), s.pieceStamp(s.stamp, piece)
	err = sealed.Read(path, pieceKind, func(payload *io.SectionReader) error {
		found, size := make([]byte, len(stamp)), int64(binary.Size(done))
		if _, err := io.ReadFull(payload, found); err != nil || string(found) != stamp {
			return fmt.Errorf("%s %w: it is of another run", path, sealed.ErrDamaged)
		}
		if err := binary.Read(io.NewSectionReader(payload, payload.Size()-size, size), binary.LittleEndian, &done); err != nil || visit == nil {
			return err
		}
		in := bufio.NewReaderSize(payload, 1<<16)
		for range done.Found {
			index, found, err := s.readRecord(in)
			switch {
			case err != nil:
				return fmt.Errorf("cannot read %s: %w", path, err)
			case index > section:
				return nil
			case index == section:
				if err := visit(found); err != nil {
					return err
				}
			}
		}
		return nil
	})
	return done, err
}

func (s *store) readRecord(in *bufio.Reader) (section int, found record, err error) {
	var index uint32
	if err := binary.Read(in, binary.LittleEndian, &index); err != nil {
		return 0, found, err
	}
	if int64(index) >= int64(len(s.Sections)) {
		return 0, found, fmt.Errorf("the plan has no section %d", index)
	}
	found.clause = make(kernels.Clause, s.Sections[index].Length)
	if err = binary.Read(in, binary.LittleEndian, []kernels.Literal(found.clause)); err == nil {
		found.line, err = in.ReadBytes('\n')
	}
	return int(index), found, err
}

// A survey is the state of some pieces.
type survey struct {
	done tally
	// missing are the pieces that are absent or damaged, and damaged the second kind.
	missing, damaged []int
}

func (s *store) survey(ctx context.Context, shard Shard) (found survey, err error) {
	for piece := range s.pieces() {
		if !shard.owns(piece) {
			continue
		}
		done, err := s.readPiece(piece, 0, nil)
		switch {
		case ctx.Err() != nil:
			return found, ctx.Err()
		case err == nil:
			found.done.add(done)
		case errors.Is(err, sealed.ErrDamaged):
			found.missing, found.damaged = append(found.missing, piece), append(found.damaged, piece)
		case errors.Is(err, fs.ErrNotExist):
			found.missing = append(found.missing, piece)
		default:
			return found, err
		}
	}
	return found, nil
}

// incomplete returns an error that names what is missing, or nil.
func (s *store) incomplete(found survey) error {
	if len(found.missing) == 0 {
		return nil
	}
	what := fmt.Sprintf("%d of %d pieces are missing", len(found.missing), s.pieces())
	if len(found.damaged) > 0 {
		what += fmt.Sprintf(" or damaged (%d)", len(found.damaged))
	}
	if count := s.shardCount(); count > 0 {
		what += fmt.Sprintf(", in shards %s of %d", Ranges(shardsOf(found.missing, count)), count)
	}
	return fmt.Errorf("the sweep in %s is not finished: %s; run its command again to resume it", s.directory, what)
}
