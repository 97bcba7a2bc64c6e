// Package checkpoint is the file that holds saved searches. It knows nothing of
// what they contain. docs/long-searches.md gives the format.
package checkpoint

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

const (
	magic      = "ivlua checkpoint"
	version    = 1
	headerSize = int64(len(magic) + word)
	entrySize  = 10 * word
	footerSize = 2 * word // the number of entries, and the checksum
)

// Key names a search.
type Key struct {
	Problem          [4]uint64 // a hash
	Tol, XTol, EqTol float64
	One              bool
}

// entry is a search in the file: a lasting section, and then a tuning section.
type entry struct {
	Key
	offset, lasting, tuning int64
}

func (e *entry) transfer(c *Codec) {
	for i := range e.Problem {
		c.Word(&e.Problem[i])
	}
	c.Floats(&e.Tol, &e.XTol, &e.EqTol)
	c.Bools(&e.One)
	Ints(c, &e.lasting, &e.tuning)
}

// File is a checkpoint file, which need not exist yet. It holds nothing open between calls.
type File struct {
	path    string
	info    fs.FileInfo // as last read or written; nil if there is no file
	entries []entry
}

// Open checks the whole of a file, if there is one. It never changes it.
func Open(path string) (*File, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	f := &File{path: path}
	switch f.info, err = os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return nil, errors.New("its folder does not exist")
		}
		return f, nil
	case err != nil:
		return nil, err
	case !f.info.Mode().IsRegular():
		return nil, errors.New("it is not a regular file")
	}
	if f.path, err = filepath.EvalSymlinks(path); err != nil {
		return nil, err
	}
	return f, f.read(func(data io.ReaderAt) (err error) {
		f.entries, err = readIndex(data, f.info.Size())
		return err
	})
}

func (f *File) read(use func(io.ReaderAt) error) error {
	file, err := os.Open(f.path)
	if err != nil {
		return err
	}
	info, err := file.Stat()
	switch {
	case err != nil:
	case info.Size() != f.info.Size() || !info.ModTime().Equal(f.info.ModTime()):
		err = errors.New("another program has changed it")
	default:
		err = use(file)
	}
	return errors.Join(err, file.Close())
}

func readIndex(data io.ReaderAt, size int64) ([]entry, error) {
	var header [headerSize]byte
	var footer [footerSize]byte
	count, _ := data.ReadAt(header[:], 0) // a short read is dealt with below
	if start := min(count, len(magic)); count == 0 || string(header[:start]) != magic[:start] {
		return nil, errors.New("it is not an ivlua checkpoint")
	}
	damaged := errors.New("it is damaged or cut short: the checksum does not match")
	if size < headerSize+footerSize {
		return nil, damaged
	}
	if found := binary.LittleEndian.Uint64(header[len(magic):]); found > version {
		return nil, fmt.Errorf("it has version %d, and this ivlua reads up to version %d", found, version)
	}
	if _, err := data.ReadAt(footer[:], size-footerSize); err != nil {
		return nil, err
	}
	sum := crc32.NewIEEE()
	if _, err := io.Copy(sum, io.NewSectionReader(data, 0, size-word)); err != nil {
		return nil, err
	}
	if uint64(sum.Sum32()) != binary.LittleEndian.Uint64(footer[word:]) {
		return nil, damaged
	}
	listed := binary.LittleEndian.Uint64(footer[:])
	if listed > uint64(size-headerSize-footerSize)/entrySize {
		return nil, ErrMalformed
	}
	indexSize := int64(listed) * entrySize
	offset, end := headerSize, size-footerSize-indexSize
	index, entries := section(data, end, indexSize), make([]entry, listed)
	for k := range entries {
		e := &entries[k]
		e.transfer(index)
		index.Require(e.lasting >= 0 && e.tuning >= 0 && max(e.lasting, e.tuning) <= size)
		e.offset, offset = offset, offset+e.lasting+e.tuning
	}
	index.Require(offset == end)
	return entries, index.Close()
}

func section(data io.ReaderAt, offset, size int64) *Codec {
	return NewReader(io.NewSectionReader(data, offset, size), size)
}

// Keys lists the searches in the file.
func (f *File) Keys() []Key {
	keys := make([]Key, len(f.entries))
	for k, e := range f.entries {
		keys[k] = e.Key
	}
	return keys
}

// Load gives restore the two sections of a search that is in the file.
func (f *File) Load(key Key, restore func(lasting, tuning *Codec) error) error {
	e := f.entries[slices.Index(f.Keys(), key)]
	return f.read(func(data io.ReaderAt) error {
		return restore(section(data, e.offset, e.lasting), section(data, e.offset+e.lasting, e.tuning))
	})
}
