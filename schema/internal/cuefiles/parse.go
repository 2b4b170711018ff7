package cuefiles

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"cuelang.org/go/cue/ast"
	"cuelang.org/go/cue/parser"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// admit reads a CUE file, and counts it against the limits.
func (p *Package) admit(name string) (*text.File, error) {
	if err := p.budget.spend(budget{files: 1}); err != nil {
		return nil, err
	}
	source, err := p.disk.Read(name)
	if err != nil {
		return nil, err
	}
	if err := p.budget.spend(budget{bytes: len(source.Text)}); err != nil {
		return nil, err
	}
	p.texts[name] = source
	return source, nil
}

func (p *Package) parse(name string) {
	source, err := p.admit(name)
	if err != nil {
		p.fault(text.Whole(name), "cannot read the file: "+err.Error(), sizeHint(err))
		return
	}
	if !utf8.ValidString(source.Text) {
		at := text.Span{File: source, Offset: strings.IndexRune(source.Text, utf8.RuneError), Length: 1}
		p.fault(at, "this character is not in UTF-8, and the file does not say which code page it uses",
			"save the file as UTF-8")
		return
	}
	if fault := p.depthFault(source); fault != nil {
		p.Faults = append(p.Faults, *fault)
		return
	}
	file, err := parser.ParseFile(name, source.Text)
	if dates := p.unquotedDates(file); dates != nil {
		p.Faults = append(p.Faults, dates...)
		return // CUE's own errors would be about the digits of these
	}
	if err != nil {
		p.report(err)
		return
	}
	p.checkDecimalCommas(file)
	if attr := attribute(file, "ignore"); attr != nil {
		p.warn(p.span(attr), "skipped, as the file is marked @ignore", "")
	} else if attr := attribute(file, "if"); attr != nil {
		p.fault(p.span(attr), "Cordon sets no build tags, so it cannot honour @if",
			"remove it, and name the files that you want on the command line")
	} else {
		p.files = append(p.files, file)
	}
}

func attribute(file *ast.File, key string) *ast.Attribute {
	for _, decl := range file.Decls {
		if attr, ok := decl.(*ast.Attribute); ok && attr.Name() == key {
			return attr
		}
	}
	return nil
}

func packageName(file *ast.File) string {
	if name := file.PackageName(); name != "_" {
		return name
	}
	return ""
}

// checkPackageNames refuses the files that CUE would leave out of the commonest package.
func (p *Package) checkPackageNames(folder bool) {
	commonest := p.commonestPackage()
	skipped := func(at text.Span, reason string) {
		p.fault(at, fmt.Sprintf("CUE skips this file: %s, and the project is package %s", reason, commonest),
			fmt.Sprintf("begin the file with `package %s`, or move it away", commonest))
	}
	for _, file := range p.files {
		switch name := packageName(file); {
		case name == commonest:
		case name != "":
			for _, decl := range file.Decls {
				if is[*ast.Package](decl) {
					skipped(p.span(decl), "it is in package "+name)
				}
			}
		case folder:
			skipped(text.Whole(file.Filename), "it has no package clause")
		}
	}
}

func (p *Package) commonestPackage() (commonest string) {
	counts := map[string]int{}
	for _, file := range p.files {
		name := packageName(file)
		if name == "" {
			continue
		}
		counts[name]++
		if counts[name] > counts[commonest] {
			commonest = name
		}
	}
	return commonest
}
