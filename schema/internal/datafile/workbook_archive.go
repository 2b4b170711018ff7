package datafile

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"path"
	"strings"
)

// A workbookArchive is the zip file of a workbook, once its sizes are known to be within the limits.
type workbookArchive struct {
	// parts are by their names in lower case.
	parts map[string]*zip.File
	// essentials is a zip file of the parts that values depend on, without pictures, pivot tables and the like.
	essentials []byte
	// targets has the part for each identifier in the workbook.
	targets map[string]string
}

const workbookRelations = "xl/_rels/workbook.xml.rels"

func isSheetPart(name string) bool { return path.Dir(name) == "xl/worksheets" }

func isEssentialPart(name string) bool {
	switch name {
	case "[content_types].xml", "_rels/.rels", "xl/workbook.xml", workbookRelations,
		"xl/styles.xml", "xl/sharedstrings.xml":
		return true
	}
	return isSheetPart(name)
}

func openArchive(source Source) (*workbookArchive, error) {
	if source.Content.Size() > maxWorkbookBytes {
		return nil, errWorkbookSize
	}
	reader, err := zip.NewReader(source.Content, source.Content.Size())
	if err != nil {
		return nil, errDamagedWorkbook
	}
	a := &workbookArchive{parts: map[string]*zip.File{}, targets: map[string]string{}}
	var essentials []*zip.File
	for _, part := range reader.File {
		name := strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))
		if a.parts[name] != nil {
			return nil, errDamagedWorkbook
		}
		if isEssentialPart(name) {
			a.parts[name] = part
			essentials = append(essentials, part)
		}
	}
	if a.parts["xl/workbook.xml"] == nil || a.parts[workbookRelations] == nil {
		return nil, advised{"file", source.Name + " is a zip file, but not an .xlsx workbook",
			"unpack it or, if it is another kind of spreadsheet, save it as .xlsx or CSV"}
	}
	if err := a.checkSizes(); err != nil {
		return nil, err
	}
	if a.repack(essentials) != nil || a.readTargets() != nil {
		return nil, errDamagedWorkbook
	}
	return a, nil
}

var errWorkbookSize = fmt.Errorf("the workbook unpacks to more than the limit of %d MiB", maxWorkbookBytes>>20)

// checkSizes can trust the sizes that are declared, since archive/zip reads no further.
func (a *workbookArchive) checkSizes() error {
	var unpacked, packed uint64
	for _, part := range a.parts {
		unpacked += min(part.UncompressedSize64, maxWorkbookBytes+1)
		packed += min(part.CompressedSize64, maxWorkbookBytes+1)
	}
	if max(unpacked, packed) > maxWorkbookBytes {
		return errWorkbookSize
	}
	var tags tagCounter
	for name, part := range a.parts {
		content, err := part.Open()
		if err != nil {
			return errDamagedWorkbook
		}
		// Reading a sheet to its end checks its sum, which excelize does not.
		sink := io.Discard
		if !isSheetPart(name) {
			sink = &tags
		}
		if _, err := io.Copy(sink, content); err != nil {
			return errDamagedWorkbook
		}
	}
	if tags > maxWorkbookTags {
		return fmt.Errorf("the workbook's texts and styles have more than the limit of %d XML tags", maxWorkbookTags)
	}
	return nil
}

type tagCounter int

func (c *tagCounter) Write(p []byte) (int, error) {
	*c += tagCounter(bytes.Count(p, []byte("<")))
	return len(p), nil
}

func (a *workbookArchive) repack(parts []*zip.File) error {
	var packed bytes.Buffer
	writer := zip.NewWriter(&packed)
	for _, part := range parts {
		if err := writer.Copy(part); err != nil {
			return err
		}
	}
	err := writer.Close()
	a.essentials = packed.Bytes()
	return err
}

func (a *workbookArchive) readTargets() error {
	content, err := a.parts[workbookRelations].Open()
	if err != nil {
		return err
	}
	var relations struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:",attr"`
		}
	}
	err = xml.NewDecoder(content).Decode(&relations)
	for _, relation := range relations.Relationship {
		target, isAbsolute := strings.CutPrefix(strings.ToLower(strings.ReplaceAll(relation.Target, `\`, "/")), "/")
		if !isAbsolute {
			target = path.Join("xl", target)
		}
		a.targets[relation.ID] = target
	}
	return err
}

func (a *workbookArchive) isChart(id string) bool { return path.Dir(a.targets[id]) == "xl/chartsheets" }
