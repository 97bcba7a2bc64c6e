package checkpoint

import (
	"errors"
	"hash"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// draftMark, after a checkpoint's name, marks a file that is being written to replace it.
const draftMark = ".saving-"

// Save adds a search to the file, or replaces it, and keeps the others. A
// complete and synced copy takes the file's place in one step, so a kill or an
// error at any moment leaves the last good file.
func (f *File) Save(key Key, lasting, tuning func(*Codec)) error {
	folder, prefix := filepath.Dir(f.path), filepath.Base(f.path)+draftMark
	removeDrafts(folder, prefix)
	draft, err := os.CreateTemp(folder, prefix+"*")
	if err != nil {
		return err
	}
	entries, err := f.write(draft, key, lasting, tuning)
	if err == nil && f.info != nil {
		err = draft.Chmod(f.info.Mode().Perm())
	}
	if err == nil {
		err = draft.Sync()
	}
	if err = errors.Join(err, draft.Close()); err == nil {
		err = os.Rename(draft.Name(), f.path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(draft.Name()))
	}
	syncFolder(folder)
	info, err := os.Stat(f.path)
	if err == nil {
		f.info, f.entries = info, entries
	}
	return err
}

// removeDrafts clears away what killed runs left. Failing to is harmless.
func removeDrafts(folder, prefix string) {
	files, _ := os.ReadDir(folder)
	for _, file := range files {
		if serial, found := strings.CutPrefix(file.Name(), prefix); found && serial != "" && strings.Trim(serial, "0123456789") == "" {
			_ = os.Remove(filepath.Join(folder, file.Name()))
		}
	}
}

// syncFolder makes a renaming durable, on the systems that allow it.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}

// tally counts and checksums what passes through it.
type tally struct {
	to   io.Writer
	sum  hash.Hash32
	size int64
}

func (t *tally) Write(data []byte) (int, error) {
	t.size += int64(len(data))
	t.sum.Write(data)
	return t.to.Write(data)
}

// section writes one, and returns its size.
func (t *tally) section(contents func(*Codec)) (int64, error) {
	start, c := t.size, NewWriter(t)
	contents(c)
	err := c.Close()
	return t.size - start, err
}

func (f *File) write(to io.Writer, key Key, lasting, tuning func(*Codec)) (entries []entry, err error) {
	out := &tally{to: to, sum: crc32.NewIEEE()}
	if _, err = out.Write(append([]byte(magic), version, 0, 0, 0, 0, 0, 0, 0)); err != nil {
		return nil, err
	}
	if entries, err = f.copyOthers(out, key); err != nil {
		return nil, err
	}
	e := entry{Key: key, offset: out.size}
	if e.lasting, err = out.section(lasting); err != nil {
		return nil, err
	}
	if e.tuning, err = out.section(tuning); err != nil {
		return nil, err
	}
	entries = append(entries, e)
	if _, err = out.section(func(c *Codec) {
		for _, e := range entries {
			e.transfer(c)
		}
		c.Count(len(entries), 1)
	}); err != nil {
		return nil, err
	}
	sum := uint64(out.sum.Sum32())
	_, err = out.section(func(c *Codec) { c.Word(&sum) })
	return entries, err
}

// copyOthers carries over the other searches, unless the file has been deleted.
func (f *File) copyOthers(out *tally, key Key) (entries []entry, err error) {
	if f.info == nil {
		return nil, nil
	}
	err = f.read(func(data io.ReaderAt) error {
		for _, e := range f.entries {
			if e.Key == key {
				continue
			}
			contents := io.NewSectionReader(data, e.offset, e.lasting+e.tuning)
			e.offset = out.size
			entries = append(entries, e)
			if _, err := io.Copy(out, contents); err != nil {
				return err
			}
		}
		return nil
	})
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return entries, err
}
