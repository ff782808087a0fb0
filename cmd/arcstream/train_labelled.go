package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/model"
)

// readLabelled reads what --labelled names.
func (j *trainJob) readLabelled(ctx context.Context) (*model.Labelled, error) {
	labelled := new(model.Labelled)
	for _, path := range j.labelled {
		files, err := filesIn(path, ".conllu")
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			if err := cmp.Or(j.addLabelled(labelled, file), ctx.Err()); err != nil {
				return nil, err
			}
		}
	}
	return labelled, nil
}

// filesIn returns a file's own path, or those of a folder's files in the order of their
// names. They must have one of the extensions, perhaps before ".gz".
func filesIn(path string, extensions ...string) (files []string, err error) {
	info, err := os.Stat(path)
	if err != nil || !info.IsDir() {
		return []string{path}, err
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if slices.Contains(extensions, filepath.Ext(strings.TrimSuffix(entry.Name(), ".gz"))) {
			files = append(files, filepath.Join(path, entry.Name()))
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s holds no %s file, gzipped or not", path, strings.Join(extensions, " or "))
	}
	return files, nil
}

func (j *trainJob) addLabelled(labelled *model.Labelled, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	source, report, err := labelled.Read(path, file)
	if err != nil {
		return err
	}
	j.report(path, report.Repaired)
	return j.reportBroken(path, report.Broken, source.Sentences)
}
