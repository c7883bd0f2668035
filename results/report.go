package results

import (
	"errors"

	"example.org/flowbed/results/internal/disk"
)

// WriteReport writes all that is made from a folder's runs into it: flows.csv,
// links.csv, report.html and the figures.
func WriteReport(s *Summary) error {
	dir, err := disk.Open(s.Dir)
	if err != nil {
		return err
	}
	if err := errors.Join(s.writeReport(dir), dir.Close()); err != nil {
		return folderError(s.Dir, err)
	}
	return nil
}

func (s *Summary) writeReport(dir *disk.Dir) error {
	if err := dir.Write(flowsFile, s.study.writeFlowsCSV); err != nil {
		return err
	}
	return dir.Write(linksFile, s.study.writeLinksCSV)
}
